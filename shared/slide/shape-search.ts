// Finds annotations by place. One pass over a million boxes takes a few milliseconds, so no tree is built.
import { distanceToSegment, type Vec2 } from '../geometry/vector';
import { countOfShapes, type GraphicType, isClosed, pointsOf, type Shapes } from './annotation-model';
import { boundsOf, ellipseRing, type Flat, insideTest, spansAt } from './rings';

export interface BoxedShapes {
  readonly graphicType: GraphicType;
  readonly shapes: Shapes;
  /** Left, top, right and bottom of each; NaN for one that is left out. */
  readonly boxes: Float32Array;
}

export function outlineAt({ graphicType, shapes }: Omit<BoxedShapes, 'boxes'>, index: number, corners?: number): Flat {
  const points = pointsOf(shapes, index);
  return graphicType === 'ELLIPSE' ? ellipseRing(points, corners) : points;
}

function ellipseBox([ax, ay, bx, by, cx, cy, dx, dy]: readonly number[]): number[] {
  const [x, y] = [(ax! + bx!) / 2, (ay! + by!) / 2];
  const [across, down] = [Math.hypot(bx! - ax!, dx! - cx!) / 2, Math.hypot(by! - ay!, dy! - cy!) / 2];
  return [x - across, y - down, x + across, y + down];
}

export function withBoxes(graphicType: GraphicType, shapes: Shapes): BoxedShapes {
  const [{ coordinates, starts }, count] = [shapes, countOfShapes(shapes)];
  const boxes = new Float32Array(4 * count);
  for (let index = 0; index < count; index++) {
    if (graphicType === 'ELLIPSE') {
      boxes.set(ellipseBox([...pointsOf(shapes, index)]), 4 * index);
      continue;
    }
    let left = Infinity;
    let top = Infinity;
    let right = -Infinity;
    let bottom = -Infinity;
    for (let at = 2 * starts[index]!, end = 2 * starts[index + 1]!; at < end; at += 2) {
      const x = coordinates[at]!;
      const y = coordinates[at + 1]!;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < top) top = y;
      if (y > bottom) bottom = y;
    }
    boxes[4 * index] = left;
    boxes[4 * index + 1] = top;
    boxes[4 * index + 2] = right;
    boxes[4 * index + 3] = bottom;
  }
  return { graphicType, shapes, boxes };
}

export function leavingOut(all: BoxedShapes, indices: readonly number[]): BoxedShapes {
  if (indices.length === 0) return all;
  const boxes = all.boxes.slice();
  for (const index of indices) boxes.fill(NaN, 4 * index, 4 * index + 4);
  return { ...all, boxes };
}

export interface Hit {
  readonly index: number;
  /** From the point to its line. */
  readonly away: number;
  readonly isInside: boolean;
  /** The longer side of its box. */
  readonly size: number;
}

function distanceToLine(line: Flat, closed: boolean, point: Vec2): number {
  let least = Math.hypot(line[0]! - point[0], line[1]! - point[1]);
  for (let at = 0; at < line.length - (closed ? 0 : 2); at += 2) {
    const next = (at + 2) % line.length;
    least = Math.min(least, distanceToSegment(point, [line[at]!, line[at + 1]!], [line[next]!, line[next + 1]!]));
  }
  return least;
}

/** The lowest is the one that a click means: a cell under the pointer, then one beside it, then the region around. */
export const rankOf = ({ away, isInside, size }: Hit, reach: number): number =>
  Math.max(size / reach, 8) + (isInside ? 0 : 8 + away / reach);

/** The annotation that holds the point, or has its line within reach. */
export function pickAt(all: BoxedShapes, point: Vec2, reach: number): Hit | undefined {
  const { boxes, graphicType } = all;
  const [x, y] = point;
  let best: Hit | undefined;
  for (let at = 0; at < boxes.length; at += 4) {
    // Rarely true and without a branch, which on scattered boxes is several times quicker.
    const isNear = +(boxes[at]! <= x + reach) & +(boxes[at + 2]! >= x - reach);
    if (!isNear || boxes[at + 1]! > y + reach || boxes[at + 3]! < y - reach) continue;
    const [line, closed] = [outlineAt(all, at / 4), isClosed(graphicType)];
    const hit = {
      index: at / 4,
      away: distanceToLine(line, closed, point),
      isInside: closed && spansAt(line, y).some(([from, to]) => x >= from && x <= to),
      size: Math.max(boxes[at + 2]! - boxes[at]!, boxes[at + 3]! - boxes[at + 1]!),
    };
    if ((hit.isInside || hit.away <= reach) && (!best || rankOf(hit, reach) < rankOf(best, reach))) best = hit;
  }
  return best;
}

/** An annotation is where the middle of its box is, so that neighbouring regions never count it twice. */
export function countInside({ boxes }: BoxedShapes, ring: Flat): number {
  const [holds, [left, top, right, bottom]] = [insideTest(ring), boundsOf(ring)];
  let count = 0;
  for (let at = 0; at < boxes.length; at += 4) {
    const x = (boxes[at]! + boxes[at + 2]!) / 2;
    const y = (boxes[at + 1]! + boxes[at + 3]!) / 2;
    if (x >= left && x <= right && y >= top && y <= bottom && holds(x, y)) count++;
  }
  return count;
}
