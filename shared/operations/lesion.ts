import * as v from 'valibot';
import { message } from '../messages/message';
import { lesionMask } from '../segmenting/lesion';
import { defineMaskOperation, TARGET } from './mask-operation';
import { between, endsSchema, normalSchema } from './operation';

export const lesion = defineMaskOperation({
  label: 'one-drag lesion',
  parameters: v.object({ ...TARGET, ends: endsSchema, normal: normalSchema, tightness: v.optional(between(-1, 1)) }),
  propose: async ({ ends, normal, tightness = 0 }, { grid, readFrame, note }) => {
    const { mask, edgeShare } = await lesionMask(grid, readFrame, { ends, normal, tightness });
    if (edgeShare < 0.5) note(message('segment.weakEdge'));
    return { add: mask };
  },
});
