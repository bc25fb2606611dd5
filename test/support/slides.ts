// Writes small slides whose pixels are a known function of their place.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { concatBytes } from '../../shared/bytes';
import { SOP_CLASSES } from '../../shared/dicom/sop-classes';
import { encodeDicomFile, pixelDataHead } from '../../shared/dicom/write';
import { encodeAnnotations } from '../../shared/formats/ann/write';
import { readInherited } from '../../shared/formats/inherited';
import { matrixProfile, slideAttributes, SRGB_PRIMARIES } from '../../shared/samples/slide/files';
import { CELL } from '../../shared/slide/annotation-model';
import { range } from './arbitrary';
import { openBytes } from './hand-encoded';

export const PIXEL_MM = 0.0005;

/** On the glass, of a place in pixels of a slide with the usual pixels, whose corner is at 24, 52. */
export const onGlass = ([x, y]) => [24 - y * PIXEL_MM, 52 - x * PIXEL_MM, 0];

/** It says that the first sample is green and the second red. */
export const SWAPPED_PROFILE = matrixProfile([1, 0, 2].map((at) => SRGB_PRIMARIES[at]));

export const pattern = ({ x, y, path, plane }) => [(7 * x + path) % 256, (11 * y + plane) % 256, 1 + ((x * y) % 250)];

/**
 * `pick` chooses and orders the tiles of the file, from all of them in the order of TILED_FULL.
 * `pixel` gives three samples, or one.
 */
export function writeSlide(file, options = {}) {
  const { columns = 50, rows = 37, tile = 16, paths = 1, planes = 1, number = 1, name = 'Test' } = options;
  const { pixel = pattern, pick = (tiles) => tiles, isSparse = false, pixelMm = PIXEL_MM, profile } = options;
  const all = range(paths).flatMap((path) =>
    range(planes).flatMap((plane) =>
      range(Math.ceil(rows / tile)).flatMap((row) =>
        range(Math.ceil(columns / tile)).map((column) => ({ path, plane, left: column * tile, top: row * tile })),
      ),
    ),
  );
  const [tiles, samples] = [pick(all), pixel({ x: 0, y: 0, path: 0, plane: 0 }).length];
  const pixels = new Uint8Array(2 * Math.ceil((tiles.length * tile * tile * samples) / 2));
  tiles.forEach(({ left, top, path, plane }, frame) => {
    for (let at = 0; at < tile * tile; at++) {
      const [x, y] = [left + (at % tile), top + Math.floor(at / tile)];
      pixels.set(pixel({ x, y, path, plane }), (frame * tile * tile + at) * samples);
    }
  });
  const usual = slideAttributes({ name, number, flavor: 'VOLUME', columns, rows, pixelMm, tile });
  const attributes = {
    ...usual,
    ...(samples === 1 && {
      SamplesPerPixel: 1,
      PhotometricInterpretation: 'MONOCHROME2',
      PlanarConfiguration: undefined,
    }),
    NumberOfFrames: tiles.length,
    TotalPixelMatrixFocalPlanes: planes,
    NumberOfOpticalPaths: paths,
    OpticalPathSequence: range(paths).map((path) => ({
      ...usual.OpticalPathSequence,
      ...(profile && { ICCProfile: [...profile] }),
      OpticalPathIdentifier: `${path + 1}`,
      OpticalPathDescription: `Stain ${path + 1}`,
    })),
    ...(isSparse && {
      DimensionOrganizationType: 'TILED_SPARSE',
      PerFrameFunctionalGroupsSequence: tiles.map(({ left, top, path, plane }) => ({
        OpticalPathIdentificationSequence: { OpticalPathIdentifier: `${path + 1}` },
        PlanePositionSlideSequence: {
          ColumnPositionInTotalImagePixelMatrix: left + 1,
          RowPositionInTotalImagePixelMatrix: top + 1,
          ZOffsetInSlideCoordinateSystem: plane,
        },
      })),
    }),
    ...options.attributes,
  };
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, concatBytes([encodeDicomFile(attributes), pixelDataHead('OB', pixels.length), pixels]));
  return file;
}

/** A fractional SEG of one segment, on the slide of that name. */
export function writeTiledSeg(file, { attributes, pixelMm = PIXEL_MM, ...options }) {
  return writeSlide(file, {
    ...options,
    attributes: {
      ...{ SOPClassUID: SOP_CLASSES.segmentation, SOPInstanceUID: `2.25.60${options.number ?? 1}`, Modality: 'SEG' },
      ...{ SeriesInstanceUID: '2.25.600', SeriesDescription: 'Regions', OpticalPathSequence: undefined },
      ...{ SegmentationType: 'FRACTIONAL', SegmentationFractionalType: 'PROBABILITY', MaximumFractionalValue: 255 },
      SharedFunctionalGroupsSequence: { PixelMeasuresSequence: { PixelSpacing: [pixelMm, pixelMm] } },
      SegmentSequence: { SegmentNumber: 1, SegmentLabel: 'Tumour', SegmentAlgorithmType: 'MANUAL' },
      ...attributes,
    },
  });
}

/** One green point, in millimetres on the glass. */
export function writePoint(file, slideFile, place, more) {
  const { data } = openBytes(readFileSync(slideFile));
  const description = {
    ...{ uid: '2.25.7', label: 'Spot', color: [0, 255, 0], graphicType: 'POINT', generation: 'MANUAL' },
    ...{ category: CELL, type: CELL, algorithms: [], measurements: [], ...more },
  };
  const shapes = {
    coordinates: Float64Array.from(onGlass(place).slice(0, 2)),
    starts: Uint32Array.of(0, 1),
    values: [],
  };
  const frames = [{ sopClassUid: data.text('SOPClassUID'), sopInstanceUid: data.text('SOPInstanceUID') }];
  const chunks = encodeAnnotations({
    instance: { sopInstanceUid: '2.25.8', seriesUid: '2.25.9', seriesNumber: 2, created: new Date() },
    inherited: readInherited(data),
    image: { seriesUid: data.text('SeriesInstanceUID'), frameOfReferenceUid: data.text('FrameOfReferenceUID'), frames },
    space: {},
    groups: [{ description, shapes }],
  });
  writeFileSync(file, concatBytes(chunks));
}

const feature = (type, coordinates, properties, more) => ({
  type: 'Feature',
  geometry: { type, coordinates, ...more },
  properties,
});
/** Pairs of x and y, closed. */
const ring = (...flat) => [[...range(flat.length / 2), 0].map((at) => flat.slice(2 * at, 2 * at + 2))];
const cell = (measurements) => ({
  objectType: 'cell',
  classification: { name: 'Tumor', color: [255, 0, 0] },
  measurements,
});

/** One of each graphic type on the usual slide, as QuPath writes them. Only the second cell has a roundness. */
export const FEATURES = [
  feature('Polygon', ring(2, 3, 9.25, 4, 5, 8), cell({ 'Area µm^2': 4.5 })),
  feature('Polygon', ring(12, 3, 19.1, 4, 15, 8), cell({ 'Area µm^2': 4.25, Roundness: 0.5 })),
  feature('Point', [30.5, 7], { name: 'Mitosis' }),
  feature('LineString', ring(1, 20, 8, 22, 9, 30)[0].slice(0, 3), { name: 'Margin' }),
  feature('Polygon', ring(20, 20, 30, 20, 30, 25, 20, 25), { name: 'Field' }),
  feature('Polygon', ring(35, 30, 40, 27, 45, 30, 40, 33), { name: 'Vessel' }, { isEllipse: true }),
];
