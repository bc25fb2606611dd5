// Dragging a markup that is already there.
import type { Markup } from '../../shared/document/markup';
import { pushed, withHandleAt } from '../../shared/geometry/reshape';
import { add, addScaled, dot, subtract, type Vec3 } from '../../shared/geometry/vector';
import { isRegion } from '../../shared/measure/markup';
import { useMarkups } from '../stores/markups';
import { outOfSlab } from './out-of-slab';
import { type Gesture, isDrag, type Pointer, type ToolContext } from './tool';

/** A polygon with more corners is pushed like a line, and shows no handles. */
export const MAX_HANDLES = 24;
const PUSH_PIXELS = 40;

/** On a handle, `index` is its point; on the line, the point before the place where it was taken. */
export interface Grip {
  readonly markup: Markup;
  readonly part: 'handle' | 'line';
  readonly index: number;
}

/** With Alt, a polygon's line gains a corner, a click on a corner takes it away, and a freehand outline moves whole. */
export function beginMarkupEdit({ markup, part, index }: Grip, start: Pointer, context: ToolContext): Gesture {
  const { plane, camera } = context;
  const markups = useMarkups();
  const { id, shape, points } = markup;
  const isFreehand = points.length > MAX_HANDLES;
  const changesCorners = shape === 'polygon' && !isFreehand && start.isAlternate;
  let moved: readonly Vec3[] | undefined;
  markups.select(markup);

  // By the pointer's travel, so that a handle taken at its edge does not jump.
  function follow(shift: Vec3): readonly Vec3[] {
    if (part === 'handle') return withHandleAt(markup, index, add(points[index]!, shift), plane.normal);
    if (isFreehand && !start.isAlternate) return pushed(points, index, shift, PUSH_PIXELS / camera.pixelsPerMm.value);
    if (!changesCorners) return points.map((point) => add(point, shift));
    // A polygon from another program may lie a little off the slice.
    const lift = dot(subtract(points[0]!, start.point), plane.normal);
    const corner = addScaled(add(start.point, shift), plane.normal, lift);
    return [...points.slice(0, index + 1), corner, ...points.slice(index + 1)];
  }

  return {
    move(pointer) {
      if (!moved && !isDrag(start, pointer)) return;
      moved = follow(subtract(pointer.point, start.point));
      markups.draft = { id, shape, points: moved };
    },
    finish() {
      const removesCorner = !moved && changesCorners && part === 'handle' && points.length > 3;
      const result = removesCorner ? points.filter((_, at) => at !== index) : moved;
      if (!result) return undefined;
      const hasValues = isRegion(shape) || shape === 'point';
      const placed = hasValues ? result.map(outOfSlab(context, { shape, points: result })) : result;
      return markups.move({ id, shape, points: placed });
    },
    cancel: () => void (markups.draft = undefined),
  };
}
