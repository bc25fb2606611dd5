// Draws the segments of a tiled SEG at any scale, from their cropped planes.
import type { Tile } from '../dicom/image/tile-map';
import { type Affine, inverse, mappedBounds, scaleOf } from '../dicom/image/tile-matrix';
import type { Seg, SegPlane } from '../formats/seg/model';
import { levelAt } from '../mask/levels';
import { hasPixel } from '../mask/plane';
import { type Belonging, type Focus, focusFor, nearestDepth } from './focus';
import type { Slide } from './slide';

/** A speck stays visible however far out the view is. */
const FAINTEST = 0.35;

export interface OverlayChoice {
  /** Segment numbers. */
  readonly hidden: ReadonlySet<number>;
  readonly slide: Slide;
  readonly focus: Focus;
}

/** A SEG with as many focal planes as the slide has the slide's, whatever spacing it states or leaves out. */
export function belongingOfTiles({ tiles }: Seg, { depthsUm }: Slide): (tile: Tile) => Belonging {
  const own = tiles!.depthsUm.length === depthsUm.length ? tiles!.depthsUm : [];
  return ({ depthUm, statedDepthUm = depthUm, statedPathId }) => ({
    depthsUm: [depthsUm[own.indexOf(statedDepthUm)] ?? nearestDepth(depthsUm, statedDepthUm)],
    opticalPathIds: statedPathId ? [statedPathId] : [],
  });
}

/** `toSeg` leads from the picture's pixels to those of the SEG's matrix. Alpha is the share that is covered. */
export function drawOverlay(
  seg: Seg,
  size: number,
  toSeg: Affine,
  { hidden, slide, focus }: OverlayChoice,
): Uint8Array {
  const rgba = new Uint8Array(4 * size * size);
  const colors = new Map(seg.segments.map(({ number, description }) => [number, description.color]));
  const [toPicture, step] = [inverse(toSeg), scaleOf(toSeg)];
  const [left, top, right, bottom] = mappedBounds(toSeg, [0, 0, size, size]);
  const [a, b, c, d, e, f] = toSeg;
  const { matrix, tileOf } = seg.tiles!;
  const belongingOf = belongingOfTiles(seg, slide);
  const samples = step > 1.5 ? [0.25, 0.75] : [0.5];

  function paint(x: number, y: number, segmentNumber: number, share: number): void {
    const [at, alpha] = [4 * (y * size + x), Math.round(255 * Math.min(1, share))];
    if (x < 0 || y < 0 || x >= size || y >= size || alpha === 0 || alpha < rgba[at + 3]!) return;
    rgba.set(colors.get(segmentNumber)!, at);
    rgba[at + 3] = alpha;
  }

  function draw({ plane, levels, segmentNumber }: SegPlane, tile: Tile): void {
    const { left: tileLeft, top: tileTop } = tile;
    const [x0, y0] = [tileLeft + plane.left, tileTop + plane.top];
    if (x0 >= right || y0 >= bottom || x0 + plane.columns <= left || y0 + plane.rows <= top) return;
    if (focusFor(belongingOf(tile), slide, focus) !== focus) return;
    const box = mappedBounds(toPicture, [x0, y0, x0 + plane.columns, y0 + plane.rows]);
    let isSeen = false;
    for (let y = Math.max(0, Math.floor(box[1])); y < Math.min(size, box[3]); y++) {
      for (let x = Math.max(0, Math.floor(box[0])); x < Math.min(size, box[2]); x++) {
        let [sum, inTile] = [0, 0];
        for (const dy of samples) {
          for (const dx of samples) {
            const column = Math.floor(a * (x + dx) + c * (y + dy) + e) - tileLeft;
            const row = Math.floor(b * (x + dx) + d * (y + dy) + f) - tileTop;
            // Only the samples in this tile count, or every seam would show as a paler line.
            if (column < 0 || row < 0 || column >= seg.columns || row >= seg.rows) continue;
            inTile++;
            if (column + tileLeft >= matrix.columns || row + tileTop >= matrix.rows) continue;
            if (hasPixel(plane, row, column))
              sum += levels ? levelAt(levels, row, column) / seg.fraction!.fullLevel : 1;
          }
        }
        if (sum > 0) paint(x, y, segmentNumber, sum / inTile);
        isSeen ||= sum > 0;
      }
    }
    if (isSeen || Math.max(box[2] - box[0], box[3] - box[1]) > 2) return;
    const [x, y] = [Math.floor((box[0] + box[2]) / 2), Math.floor((box[1] + box[3]) / 2)];
    paint(x, y, segmentNumber, levels ? FAINTEST : Math.max(FAINTEST, plane.count / step ** 2));
  }

  for (const one of seg.planes) if (!hidden.has(one.segmentNumber)) draw(one, tileOf(one.frameIndex));
  return rgba;
}
