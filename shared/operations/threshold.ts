import * as v from 'valibot';
import { subtractMask } from '../mask/runs';
import { thresholdMask } from '../segmenting/threshold';
import { limitingSegment } from './limits';
import { defineMaskOperation, TARGET } from './mask-operation';
import { between } from './operation';

const methodSchema = v.variant('kind', [
  v.object({ kind: v.literal('range'), low: v.number(), high: v.optional(v.number(), Infinity) }),
  v.object({ kind: v.literal('otsu'), above: v.boolean() }),
  v.object({ kind: v.literal('percent'), percent: between(0, 100) }),
]);

export const threshold = defineMaskOperation({
  label: 'threshold',
  parameters: v.object({ ...TARGET, method: methodSchema, scope: v.picklist(['volume', 'segment']) }),
  async propose({ method, scope, limits }, context) {
    const { document, image, segment } = context;
    if (scope === 'segment')
      return { erase: subtractMask(segment.mask, await thresholdMask(context, method, segment.mask)) };
    const within = limits?.withinId === undefined ? undefined : limitingSegment(document, image.id, limits.withinId);
    return { add: await thresholdMask(context, method, within?.mask) };
  },
});
