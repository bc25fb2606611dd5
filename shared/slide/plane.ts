// A slide on the screen: as it was scanned, with its first pixel at the top left.
import type { Affine } from '../dicom/image/tile-matrix';
import { ViewPlane } from '../geometry/planes';
import { gridOf, type Stack } from '../geometry/stack';

export function slidePlaneOf(stack: Stack): ViewPlane {
  return new ViewPlane(stack, 'axial', 'frame', stack.across, stack.down, gridOf(stack).normal, 1);
}

/** From millimetres on the glass to those of the plane, however that is turned. */
export const slideToPlane = ({ right, down }: ViewPlane): Affine => [right[0], down[0], right[1], down[1], 0, 0];
