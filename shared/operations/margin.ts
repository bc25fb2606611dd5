import * as v from 'valibot';
import { shapeOf } from '../geometry/shape';
import { message } from '../messages/message';
import { grownMask, rimOf } from '../segmenting/ball';
import { defineMaskOperation, TARGET } from './mask-operation';
import { between } from './operation';

export const MAX_MARGIN_MM = 100;

export const margin = defineMaskOperation({
  label: 'margin',
  parameters: v.object({ ...TARGET, marginMm: between(-MAX_MARGIN_MM, MAX_MARGIN_MM) }),
  propose({ marginMm }, { segment: { mask }, grid, note }) {
    const { distanceMm } = shapeOf(grid.stack);
    if (grid.frameCount > 1 && Math.abs(marginMm) < distanceMm - 1e-3)
      note(message('segment.marginWithinSlices', { distanceMm }));
    return marginMm < 0 ? { erase: rimOf(mask, grid, -marginMm) } : { add: grownMask(mask, grid, marginMm) };
  },
});
