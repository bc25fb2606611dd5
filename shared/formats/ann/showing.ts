// The focal planes and optical paths in which a group and its shapes show (PS3.3 C.37.1.2).
import { countOfShapes, type GroupDescription, type Shapes, type Space } from '../../slide/annotation-model';
import { type Belonging, nearestDepth } from '../../slide/focus';

export function belongingOf({ opticalPathIds, commonZ, isOnAllPlanes }: GroupDescription, space: Space): Belonging {
  return { opticalPathIds, depthsUm: isOnAllPlanes ? [] : (commonZ?.map((mm) => 1000 * mm) ?? space.depthsUm) };
}

/** The least and greatest Z of one shape, in millimetres. */
export function reachOf({ z, starts }: Shapes, index: number): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let at = starts[index]!; at < starts[index + 1]!; at++) {
    low = Math.min(low, z![at]!);
    high = Math.max(high, z![at]!);
  }
  return [low, high];
}

/** A shape with a Z for each point shows in the planes nearest to its ends, and in all between them. */
export const reaches = ([lowMm, highMm]: readonly [number, number], depthsUm: readonly number[], depthUm: number) =>
  nearestDepth(depthsUm, 1000 * lowMm) <= depthUm && depthUm <= nearestDepth(depthsUm, 1000 * highMm);

export function shapesOutOfFocus(shapes: Shapes, depthsUm: readonly number[], depthUm: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index < countOfShapes(shapes); index++)
    if (!reaches(reachOf(shapes, index), depthsUm, depthUm)) indices.push(index);
  return indices;
}
