// Outlines a plane along its pixels' edges: one ring for each island, with its holes as keyholes (PS3.3 C.8.8.6.3).
import { forEachRun, hasPixel, type MaskPlane } from '../../mask/plane';

export type Ring = readonly (readonly [row: number, column: number])[];

/**
 * Rings keep this far inside the edges, in pixels. Islands that meet at a corner then do not touch, and programs that
 * round each point to a pixel before they fill find the same pixels as those that test centres.
 */
const INSET = 0.005;
/** A keyhole's channel runs down a column of pixels, this far to the left of their centres. */
const CHANNEL_OFFSET = 0.25;

/** From a pixel across its top, right, bottom and left side. */
const OUTWARD = [
  [-1, 0],
  [0, 1],
  [1, 0],
  [0, -1],
] as const;
const TOP = 0;
const BOTTOM = 2;

/** A side of a set pixel that faces an unset one. */
interface Edge {
  readonly row: number;
  readonly column: number;
  readonly side: number;
}

/** Clockwise around the set pixels. Those that touch only at a corner are kept apart. */
function edgeAfter(plane: MaskPlane, { row, column, side }: Edge): Edge {
  const [outRow, outColumn] = OUTWARD[side]!;
  const [onRow, onColumn] = OUTWARD[(side + 1) % 4]!;
  if (!hasPixel(plane, row + onRow, column + onColumn)) return { row, column, side: (side + 1) % 4 };
  if (!hasPixel(plane, row + onRow + outRow, column + onColumn + outColumn))
    return { row: row + onRow, column: column + onColumn, side };
  return { row: row + onRow + outRow, column: column + onColumn + outColumn, side: (side + 3) % 4 };
}

/** Where two edges at right angles meet: one gives the row, and the other the column. */
function cornerOf(a: Edge, b: Edge): [row: number, column: number] {
  const [level, upright] = a.side % 2 === 0 ? [a, b] : [b, a];
  return [
    level.row + OUTWARD[level.side]![0] * (0.5 - INSET),
    upright.column + OUTWARD[upright.side]![1] * (0.5 - INSET),
  ];
}

const mouthOf = ({ row, column, side }: Edge): [row: number, column: number] => [
  row + OUTWARD[side]![0] * (0.5 - INSET),
  column - CHANNEL_OFFSET,
];

export function traceRings(plane: MaskPlane): Ring[] {
  const keyOf = ({ row, column, side }: Edge) => ((row - plane.top) * plane.columns + column - plane.left) * 4 + side;
  const seen = new Set<number>();
  const islands: Edge[] = [];
  /** From each end of a channel to the other. */
  const channels = new Map<number, Edge>();

  function isNewBoundary(start: Edge): boolean {
    if (hasPixel(plane, start.row + OUTWARD[start.side]![0], start.column) || seen.has(keyOf(start))) return false;
    for (let edge = start; !seen.has(keyOf(edge)); edge = edgeAfter(plane, edge)) seen.add(keyOf(edge));
    return true;
  }

  // In reading order, an island is first met at a top side, and a hole at the bottom side of the pixel above it.
  forEachRun(plane, (row, start, end) => {
    for (let column = start; column < end; column++) {
      const top = { row, column, side: TOP };
      if (isNewBoundary(top)) islands.push(top);
      const bottom = { row, column, side: BOTTOM };
      if (!isNewBoundary(bottom)) continue;
      while (hasPixel(plane, top.row - 1, column)) top.row--;
      channels.set(keyOf(bottom), top).set(keyOf(top), bottom);
    }
  });

  return islands.map(({ row, column }) => {
    // The left side of an island's first pixel has no channel.
    const start = { row, column, side: 3 };
    const ring: [number, number][] = [];
    let edge: Edge = start;
    do {
      const beyond = channels.get(keyOf(edge));
      if (beyond) ring.push(mouthOf(edge), mouthOf((edge = beyond)));
      const next = edgeAfter(plane, edge);
      if (next.side !== edge.side) ring.push(cornerOf(edge, next));
      edge = next;
    } while (keyOf(edge) !== keyOf(start));
    return ring;
  });
}
