// The outlines of the cells in a label image, along the edges of their pixels.

export interface LabelImage {
  readonly columns: number;
  readonly rows: number;
  /** Row by row. Zero is the background. */
  readonly values: ArrayLike<number>;
}

/** East, south, west and north. */
const STEP_X = [1, 0, -1, 0];
const STEP_Y = [0, 1, 0, -1];
/** From a corner to the pixel that lies ahead on the right. */
const AHEAD_X = [0, -1, -1, 0];
const AHEAD_Y = [0, 0, -1, -1];

/** Flags of a pixel. */
const TOP_TRACED = 1;
const FILLED = 2;

/** Visits each piece, clockwise, with its holes, anticlockwise. Pixels that touch only at a corner are two pieces. */
export function traceLabels(
  { columns, rows, values }: LabelImage,
  visit: (value: number, outline: number[], holes: number[][]) => void,
): void {
  const flags = new Uint8Array(columns * rows);
  const valueAhead = (cornerX: number, cornerY: number, heading: number) => {
    const x = cornerX + AHEAD_X[heading]!;
    const y = cornerY + AHEAD_Y[heading]!;
    return x < 0 || y < 0 || x >= columns || y >= rows ? 0 : values[y * columns + x];
  };

  function trace(startX: number, startY: number, value: number): number[] {
    const ring: number[] = [];
    let [x, y, heading] = [startX, startY, 0];
    do {
      if (heading === 0) flags[y * columns + x]! |= TOP_TRACED;
      x += STEP_X[heading]!;
      y += STEP_Y[heading]!;
      const leftwards = (heading + 3) % 4;
      const next =
        valueAhead(x, y, heading) !== value
          ? (heading + 1) % 4
          : valueAhead(x, y, leftwards) === value
            ? leftwards
            : heading;
      if (next !== heading) ring.push(x, y);
      heading = next;
    } while (x !== startX || y !== startY || heading !== 0);
    return ring;
  }

  /** Fills a piece whose outline has been traced, row by row. Any top edge that is still untraced is a hole's. */
  function holesOfPiece(first: number, value: number): number[][] {
    const holes: number[][] = [];
    const seeds = [first];
    for (let seed = seeds.pop(); seed !== undefined; seed = seeds.pop()) {
      if (flags[seed]! & FILLED) continue;
      const y = Math.floor(seed / columns);
      const rowStart = y * columns;
      let start = seed;
      while (start > rowStart && values[start - 1] === value) start--;
      let wasAbove = false;
      let wasBelow = false;
      for (let at = start; at < rowStart + columns && values[at] === value; at++) {
        flags[at]! |= FILLED;
        const isAbove = y > 0 && values[at - columns] === value;
        const isBelow = y < rows - 1 && values[at + columns] === value;
        if (isAbove && !wasAbove) seeds.push(at - columns);
        if (isBelow && !wasBelow) seeds.push(at + columns);
        if (!isAbove && !(flags[at]! & TOP_TRACED)) holes.push(trace(at - rowStart, y, value));
        wasAbove = isAbove;
        wasBelow = isBelow;
      }
    }
    return holes;
  }

  for (let y = 0, at = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, at++) {
      const value = values[at]!;
      if (value === 0 || flags[at]! & FILLED) continue;
      const outline = trace(x, y, value);
      visit(value, outline, holesOfPiece(at, value));
    }
  }
}
