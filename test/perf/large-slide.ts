// Writes a JPEG slide of 100,000 × 100,000 pixels, and a million polygons on it.
import encodeJpeg from 'jpeg-js/lib/encoder';
import { closeSync, mkdirSync, openSync, writeFileSync, writevSync } from 'node:fs';
import { join } from 'node:path';
import { concatBytes } from '../../shared/bytes';
import { encodeDataSet } from '../../shared/dicom/encode';
import { encodeFileHead } from '../../shared/dicom/write';
import { measurementNamed } from '../../shared/formats/ann/measurement-names';
import { encodeAnnotations } from '../../shared/formats/ann/write';
import { readInherited } from '../../shared/formats/inherited';
import { slideAttributes } from '../../shared/samples/slide/files';
import { drawSection, placeNuclei } from '../../shared/samples/slide/tissue';
import { ANATOMICAL_STRUCTURE, NUCLEUS } from '../../shared/slide/annotation-model';
import { openBytes } from '../support/hand-encoded';

const [SIDE, TILE, CELLS, CORNERS] = [100_000, 256, 1_000_000, 16];
const planOf = (number) => {
  const shrink = 4 ** (number - 1);
  const side = Math.ceil(SIDE / shrink);
  return { name: 'Large', number, flavor: 'VOLUME', columns: side, rows: side, pixelMm: 0.00025 * shrink, tile: TILE };
};

function item(element, bytes = Buffer.alloc(0)) {
  const whole = Buffer.alloc(8 + bytes.length + (bytes.length % 2));
  whole.writeUInt32LE(element * 0x10000 + 0xfffe);
  whole.writeUInt32LE(whole.length - 8, 4);
  whole.set(bytes, 8);
  return whole;
}

/** Nine pieces of the sample's tissue. Every tile is decoded on its own, so that they repeat saves nothing. */
function tissueTiles() {
  const { columns, rgb } = drawSection(placeNuclei());
  return Array.from({ length: 9 }, (_, index) => {
    const data = Buffer.alloc(4 * TILE * TILE);
    for (let at = 0; at < TILE * TILE; at++) {
      const from = 3 * ((900 + Math.floor(at / TILE)) * columns + 300 + index * TILE + (at % TILE));
      data.set(rgb.subarray(from, from + 3), 4 * at);
    }
    return item(0xe000, encodeJpeg({ data, width: TILE, height: TILE }, 60).data);
  });
}

/** Without an offset table, so that the frames have to be found. */
export function writeLargeSlide(folder) {
  mkdirSync(folder, { recursive: true });
  const tiles = tissueTiles();
  for (const number of [1, 2, 3, 4, 5]) {
    const attributes = {
      ...slideAttributes(planOf(number)),
      ...{ PhotometricInterpretation: 'YBR_FULL', LossyImageCompression: '01' },
    };
    const file = openSync(join(folder, `level-${number}.dcm`), 'w');
    const opening = Buffer.from('e07f10004f420000ffffffff', 'hex');
    writevSync(file, [
      encodeFileHead(attributes, '1.2.840.10008.1.2.4.50'),
      encodeDataSet(attributes),
      opening,
      item(0xe000),
    ]);
    const across = Math.sqrt(attributes.NumberOfFrames);
    for (let row = 0; row < across; row++)
      writevSync(
        file,
        Array.from({ length: across }, (_, column) => tiles[(column + 4 * row) % tiles.length]),
      );
    writevSync(file, [item(0xe0dd)]);
    closeSync(file);
  }
}

/** In no order of place, which is the worst for finding them. */
export function writeMillionCells(file) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const [coordinates, areas] = [new Float32Array(2 * CELLS * CORNERS), new Float32Array(CELLS)];
  for (let cell = 0, at = 0; cell < CELLS; cell++) {
    const [x, y, radius] = [30_000 + 40_000 * random(), 30_000 + 40_000 * random(), 10 + 8 * random()];
    areas[cell] = (Math.PI * radius ** 2) / 16;
    for (let corner = 0; corner < CORNERS; corner++) {
      coordinates[at++] = x + radius * Math.cos((2 * Math.PI * corner) / CORNERS);
      coordinates[at++] = y + radius * Math.sin((2 * Math.PI * corner) / CORNERS);
    }
  }
  const base = slideAttributes(planOf(1));
  const { data } = openBytes(concatBytes([encodeFileHead(base, '1.2.840.10008.1.2.1'), encodeDataSet(base)]));
  const description = {
    ...{ uid: '2.25.7', label: 'Cells', color: [255, 214, 48], graphicType: 'POLYGON', generation: 'AUTOMATIC' },
    ...{ category: ANATOMICAL_STRUCTURE, type: NUCLEUS, algorithms: [], measurements: [measurementNamed('Area µm^2')] },
  };
  const starts = Uint32Array.from({ length: CELLS + 1 }, (_, cell) => cell * CORNERS);
  const chunks = encodeAnnotations({
    instance: {
      sopInstanceUid: '2.25.8',
      seriesUid: '2.25.9',
      seriesNumber: 2,
      seriesDescription: 'Cells',
      created: new Date(),
    },
    inherited: readInherited(data),
    image: { seriesUid: base.SeriesInstanceUID },
    space: { image: { sopClassUid: base.SOPClassUID, sopInstanceUid: base.SOPInstanceUID } },
    groups: [{ description, shapes: { coordinates, starts, values: [areas] } }],
  });
  writeFileSync(file, concatBytes(chunks));
}
