// Reads where the tiles of a slide's SEG lie, and joins them.
import { groupBy } from '../../collections';
import type { FrameGeometry } from '../../dicom/frame-header';
import type { Tile, TileMap } from '../../dicom/image/tile-map';
import { mapped, pixelsToSlide } from '../../dicom/image/tile-matrix';
import { InputError } from '../../errors';
import { levelAt, levelsUnder } from '../../mask/levels';
import { forEachRun, PlaneBuilder } from '../../mask/plane';
import type { Seg, SegPlane } from './model';

const MAX_JOINED_PIXELS = 2 ** 28;

/** In millimetres on the slide. */
export function tileGeometry({ matrix }: TileMap, { left, top, depthUm }: Omit<Tile, 'frameIndex' | 'channel'>) {
  const { across, down, rowSpacingMm, columnSpacingMm, thicknessMm, calibrated } = matrix;
  const position = [...mapped(pixelsToSlide(matrix), [left + 0.5, top + 0.5]), depthUm / 1000] as const;
  const calibration = calibrated ? 'patient' : 'pixels';
  const geometry: FrameGeometry = {
    ...{ rowSpacingMm, columnSpacingMm, thicknessMm, calibration },
    placement: { position, across, down },
  };
  return geometry;
}

/** With one frame for each focal plane: its total pixel matrix. Any other SEG comes back as it is. */
export function withTilesJoined(seg: Seg): Seg {
  const { tiles } = seg;
  if (!tiles) return seg;
  const { columns, rows } = tiles.matrix;
  if (columns * rows > MAX_JOINED_PIXELS) {
    throw new InputError(
      `its ${columns} × ${rows} pixels are too many for a label file; "pixels --matrix --region" reads a part`,
    );
  }
  const keyOf = ({ segmentNumber, frameIndex }: SegPlane) => `${segmentNumber} ${tiles.tileOf(frameIndex).depthUm}`;
  const planes = [...groupBy(seg.planes, keyOf).values()].flatMap((parts): SegPlane[] => {
    const values = new Uint8Array(columns * rows);
    const touched = new Set<number>();
    for (const { plane, levels, frameIndex } of parts) {
      const { left, top } = tiles.tileOf(frameIndex);
      forEachRun(plane, (row, start, end) => {
        if (top + row < 0 || top + row >= rows) return;
        touched.add(top + row);
        for (let column = Math.max(start, -left); column < Math.min(end, columns - left); column++)
          values[(top + row) * columns + left + column] = levels ? levelAt(levels, row, column) : 1;
      });
    }
    const builder = new PlaneBuilder();
    for (const row of touched) builder.addWhere(row, 0, columns, (column) => values[row * columns + column] !== 0);
    const plane = builder.build();
    if (!plane) return [];
    const [{ segmentNumber, frameIndex }] = parts;
    const levels = seg.fraction && levelsUnder(plane, (row, column) => values[row * columns + column]!);
    return [{ segmentNumber, frameIndex: tiles.depthsUm.indexOf(tiles.tileOf(frameIndex).depthUm), plane, levels }];
  });
  const frames = tiles.depthsUm.map((depthUm) => ({
    geometry: tileGeometry(tiles, { left: 0, top: 0, depthUm }),
    sources: [],
  }));
  return { ...seg, rows, columns, frames, planes, tiles: undefined };
}
