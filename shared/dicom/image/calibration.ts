// How large a pixel is, and where that size holds (PS3.3 10.7.1 and C.8.5.5).
import type { PixelBox } from '../../geometry/stack';
import type { Keyword } from '../attributes';
import type { DataSet } from '../data-set';
import type { FrameAttributes } from '../functional-groups';
import { positive } from './numbers';

/** Where pixel spacing holds: in the patient, at a radiograph's detector, or nowhere (it is unknown). */
export type Calibration = 'patient' | 'detector' | 'pixels';

type Basis = 'geometry' | 'fiducial' | 'unstated' | 'film' | 'scout' | 'capture' | 'magnification' | 'resized';

type Spacing = readonly [row: number, column: number];

export interface UltrasoundRegion extends PixelBox {
  /** Absent for a trace against time. */
  readonly spacingMm?: Spacing;
}

export interface PixelSize {
  /** Without calibration, the unit is the width of a pixel. */
  readonly columnSpacingMm: number;
  readonly rowSpacingMm: number;
  readonly calibration: Calibration;
  /** What more there is to say of the calibration. */
  readonly basis?: Basis;
  /** The image shows the patient's whole depth at once. */
  readonly projection?: boolean;
  /** The only parts of an ultrasound image in which sizes hold. */
  readonly regions?: readonly UltrasoundRegion[];
  /** Each region has a scale of its own. The spacing above is that of the largest picture. */
  readonly severalScales?: boolean;
}

const RADIOGRAPHS = new Set(['CR', 'DX', 'RG', 'IO', 'PX', 'RTIMAGE']);
/** These also make slices, which have a position. */
const RADIOGRAPHS_UNLESS_PLACED = new Set(['MG', 'XA', 'RF']);
const SECONDARY_CAPTURE = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.7(\.\d)?$/;
const REGION_FORMATS = { none: 0, picture: 1, mMode: 2, spectral: 3 };
const CENTIMETRES = 3;
/** A larger ratio comes from distances in different units. */
const MAX_MAGNIFICATION = 5;

function spacingFrom([row, column = row]: readonly number[]): Spacing | undefined {
  return positive(row) && positive(column) ? [row!, column!] : undefined;
}

/** Forgives decimals that were rounded differently. */
function sameSpacing(a: Spacing, b: Spacing): boolean {
  return Math.abs(a[0] / b[0] - 1) < 1e-3 && Math.abs(a[1] / b[1] - 1) < 1e-3;
}

function sized(spacing: Spacing, calibration: Calibration, more?: Partial<PixelSize>): PixelSize {
  return Object.assign({ rowSpacingMm: spacing[0], columnSpacingMm: spacing[1], calibration }, more);
}

function inPixels(data: DataSet, more?: Partial<PixelSize>): PixelSize {
  const [height, width] = spacingFrom(data.numbers('PixelAspectRatio')) ?? [1, 1];
  return sized([height / width, 1], 'pixels', more);
}

function boxOf(region: DataSet): PixelBox {
  const [top, left] = [region.number('RegionLocationMinY0') ?? 0, region.number('RegionLocationMinX0') ?? 0];
  const [bottom, right] = [region.number('RegionLocationMaxY1') ?? 0, region.number('RegionLocationMaxX1') ?? 0];
  return { top, left, rows: bottom - top + 1, columns: right - left + 1 };
}

function spacingOfRegion(region: DataSet): Spacing | undefined {
  const units = [region.number('PhysicalUnitsYDirection'), region.number('PhysicalUnitsXDirection')];
  const deltas = [region.number('PhysicalDeltaY'), region.number('PhysicalDeltaX')];
  if (!units.every((unit) => unit === CENTIMETRES)) return undefined;
  return spacingFrom(deltas.map((delta) => 10 * Math.abs(delta ?? 0)));
}

function fromUltrasoundRegions(data: DataSet, all: readonly DataSet[]): PixelSize {
  const withFormat = (format: number) => all.filter((region) => (region.number('RegionSpatialFormat') ?? 0) === format);
  const stated = withFormat(REGION_FORMATS.picture);
  // Some scanners give their picture a scale, but no format.
  const pictures = (stated.length > 0 ? stated : withFormat(REGION_FORMATS.none).filter(spacingOfRegion))
    .map((region) => ({ ...boxOf(region), spacingMm: spacingOfRegion(region) }))
    .sort((a, b) => b.rows * b.columns - a.rows * a.columns);
  const main = pictures.find(({ spacingMm }) => spacingMm)?.spacingMm;
  if (!main) return inPixels(data);
  // Some scanners name the pixel after the last one.
  const [rows, columns] = [(data.number('Rows') ?? 0) + 1, (data.number('Columns') ?? 0) + 1];
  const fit = pictures.every((box) => box.top + box.rows <= rows && box.left + box.columns <= columns);
  if (!fit) return inPixels(data, { basis: 'resized' });
  const regions: UltrasoundRegion[] = [
    ...pictures.map((one) => (one.spacingMm && sameSpacing(one.spacingMm, main) ? { ...one, spacingMm: main } : one)),
    ...[REGION_FORMATS.mMode, REGION_FORMATS.spectral].flatMap(withFormat).map(boxOf),
  ];
  return sized(main, 'patient', { regions, severalScales: regions.some((one) => one.spacingMm !== main) || undefined });
}

/** From the patient to the detector. A factor of 1 is what devices state when they do not know. */
function magnificationOf(frame: FrameAttributes): number | undefined {
  const read = (keyword: Keyword) => positive(frame.number(keyword, 'XRayGeometrySequence')) ?? NaN;
  return [
    read('EstimatedRadiographicMagnificationFactor'),
    read('DistanceSourceToDetector') / read('DistanceSourceToPatient'),
    read('DistanceSourceToDetector') / read('DistanceSourceToIsocenter'),
    read('RTImageSID') / read('RadiationMachineSAD'),
  ].find((factor) => factor > 1 && factor <= MAX_MAGNIFICATION);
}

export function readPixelSize(frame: FrameAttributes, modality: string, placed: boolean): PixelSize {
  const { data } = frame;
  const stated = spacingFrom(frame.numbers('PixelSpacing', 'PixelMeasuresSequence'));
  const regions = data.items('SequenceOfUltrasoundRegions');
  if (regions.length > 0 && !(placed && stated)) return fromUltrasoundRegions(data, regions);

  const atDetector =
    spacingFrom(frame.numbers('ImagerPixelSpacing', 'FramePixelDataPropertiesSequence')) ??
    spacingFrom(data.numbers('ImagePlanePixelSpacing'));
  const uncorrected = atDetector ?? spacingFrom(data.numbers('NominalScannedPixelSpacing'));
  const type = data.text('PixelSpacingCalibrationType');
  const projection =
    RADIOGRAPHS.has(modality) || (!placed && (RADIOGRAPHS_UNLESS_PLACED.has(modality) || !!atDetector));

  // A placed capture is a slice, whose two spacings agree because nothing was magnified.
  const isSlice = placed && stated && !atDetector && !projection;
  if (isSlice) return sized(stated, 'patient');
  if (uncorrected && (!stated || sameSpacing(stated, uncorrected))) {
    const factor = atDetector && !placed ? magnificationOf(frame) : undefined;
    if (factor) {
      const [row, column] = uncorrected;
      return sized([row / factor, column / factor], 'patient', { projection, basis: 'magnification' });
    }
    return sized(stated ?? uncorrected, 'detector', { projection, basis: atDetector ? undefined : 'film' });
  }
  if (!stated) return inPixels(data, { projection });
  if (type === 'FIDUCIAL') return sized(stated, 'patient', { projection, basis: 'fiducial' });
  if (!projection) {
    const captured = SECONDARY_CAPTURE.test(data.text('SOPClassUID')) && type === '' && !uncorrected;
    return sized(stated, 'patient', { basis: captured ? 'capture' : undefined });
  }
  return type === 'GEOMETRY' || uncorrected
    ? sized(stated, 'patient', { projection, basis: 'geometry' })
    : sized(stated, 'detector', { projection, basis: 'unstated' });
}
