// Siemens mosaics: the slices of one volume, laid side by side in one square image.
import { addScaled, cross, dot, normalise, scale, type Vec3 } from '../../geometry/vector';
import { message, type Message } from '../../messages/message';
import type { ScalarArray } from '../../scalars';
import type { DataSet } from '../data-set';
import type { FrameHeader } from '../frame-header';
import type { PixelLayout } from '../pixels/layout';
import { positive } from './numbers';
import { readCsaImageHeader, readSliceArray, siemensMrElement } from './siemens';
import { vendorNumbers } from './vendor-elements';

/** The size of one tile. Tiles run row by row. */
export interface Mosaic {
  readonly rows: number;
  readonly columns: number;
}

const MAX_TILES_PER_SIDE = 32;
const PROTOCOL_AXES = ['Sag', 'Cor', 'Tra'];

/** Without a count, the acquisition matrix gives the tiles' size, unless the image was interpolated. */
function tilesPerSideByMatrix(data: DataSet, { rows, columns }: PixelLayout): number | undefined {
  const [frequencyRows = 0, frequencyColumns = 0] = data.numbers('AcquisitionMatrix');
  return positive(Math.max(rows, columns) / (frequencyRows || frequencyColumns));
}

/** Slices are numbered towards the left, back or head, unless the protocol reverses that. */
function directionByProtocol(normal: Vec3, protocol: ReadonlyMap<string, number>): Vec3 {
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const reversed = protocol.get(`ucImageNumb${PROTOCOL_AXES[axis]}`) === 1;
  return scale(normal, Math.sign(normal[axis]!) * (reversed ? -1 : 1));
}

/** One frame for each tile, or undefined if the header does not tell how to cut `whole` apart. */
export function splitMosaic(
  data: DataSet,
  layout: PixelLayout,
  whole: FrameHeader,
): { mosaic: Mosaic; frames: FrameHeader[]; notes: Message[] } | undefined {
  const csa = readCsaImageHeader(data);
  const stated =
    positive(csa.get('NumberOfImagesInMosaic')?.[0]) ?? positive(vendorNumbers(data, siemensMrElement(0x0a, 'US'))[0]);
  const perSide = stated ? Math.ceil(Math.sqrt(stated)) : (tilesPerSideByMatrix(data, layout) ?? NaN);
  const mosaic = { rows: layout.rows / perSide, columns: layout.columns / perSide };
  const count = stated ?? perSide ** 2;
  const distanceMm = positive(Math.abs(data.number('SpacingBetweenSlices') ?? 0)) ?? whole.thicknessMm;
  const divides = [perSide, count, mosaic.rows, mosaic.columns].every(Number.isInteger);
  if (!whole.placement || !distanceMm || !divides || perSide > MAX_TILES_PER_SIDE || layout.frameCount > 1) {
    return undefined;
  }

  const { position, across, down } = whole.placement;
  const normal = normalise(cross(across, down));
  const [x = 0, y = 0, z = 0] = csa.get('SliceNormalVector') ?? [];
  const sense = Math.round(dot(normal, [x, y, z]));
  const protocol = stated && sense ? new Map<string, number>() : readSliceArray(data);
  const direction = sense ? scale(normal, Math.sign(sense)) : directionByProtocol(normal, protocol);
  const notes: Message[] = [];
  if (!stated) {
    const listed = protocol.get('lSize');
    notes.push(message('stack.mosaicCount', { count, listed: Number.isFinite(listed) ? listed : undefined }));
  }
  if (!sense && protocol.size === 0) {
    notes.push(message('stack.mosaicOrder'));
  }

  // The stated position is that of an image as large as the mosaic, centred on the first slice.
  const inset = addScaled(position, across, ((layout.columns - mosaic.columns) / 2) * whole.columnSpacingMm);
  const first = addScaled(inset, down, ((layout.rows - mosaic.rows) / 2) * whole.rowSpacingMm);
  const frames = Array.from({ length: count }, (_, index) => ({
    ...whole,
    placement: { position: addScaled(first, direction, index * distanceMm), across, down },
  }));
  return { mosaic, frames, notes };
}

/** `whole` has `wholeColumns` pixels in a row, and `samples` values for each. */
export function cutTile<Values extends ScalarArray>(
  whole: Values,
  wholeColumns: number,
  { rows, columns }: Mosaic,
  index: number,
  samples = 1,
): Values {
  const perRow = wholeColumns / columns;
  const corner = Math.floor(index / perRow) * rows * wholeColumns + (index % perRow) * columns;
  const tile = whole.slice(0, rows * columns * samples) as Values;
  for (let row = 0; row < rows; row++) {
    const start = (corner + row * wholeColumns) * samples;
    tile.set(whole.subarray(start, start + columns * samples), row * columns * samples);
  }
  return tile;
}
