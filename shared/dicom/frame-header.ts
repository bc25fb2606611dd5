// What a header says about one frame: where it lies, and what its values mean.
import { addScaled, cross, normalise, type Vec3 } from '../geometry/vector';
import type { DataSet } from './data-set';
import { FrameAttributes } from './functional-groups';
import { type FrameAcquisition, readAcquisition } from './image/acquisition';
import { type PixelSize, readPixelSize } from './image/calibration';
import { readValueMeaning, type ValueMeaning } from './image/frame-values';
import type { ImpliedVolume } from './image/implied-volume';
import { finiteNumbers, positive } from './image/numbers';
import { readAxes, readPoint } from './image/placement';
import type { PixelLayout } from './pixels/layout';

export type { DisplayWindow } from './image/voi';

export interface Rescale {
  readonly slope: number;
  readonly intercept: number;
}

export interface FramePlacement {
  /** The centre of the first pixel. */
  readonly position: Vec3;
  /** Unit vectors towards the next column and the next row. */
  readonly across: Vec3;
  readonly down: Vec3;
}

export interface FrameGeometry extends PixelSize {
  readonly placement?: FramePlacement;
  readonly thicknessMm?: number;
}

export interface FrameHeader extends FrameGeometry, ValueMeaning {
  readonly acquisition: Readonly<FrameAcquisition>;
}

function readPlacement(position: DataSet, orientation: DataSet): FramePlacement | undefined {
  const point = readPoint(position, 'ImagePositionPatient');
  const axes = point && readAxes(orientation, 'ImageOrientationPatient');
  return axes && { position: point, across: axes.across, down: axes.down };
}

function placementOf(frame: FrameAttributes): FramePlacement | undefined {
  const { data, frameIndex } = frame;
  const position = frame.group('PlanePositionSequence');
  const placement = () => readPlacement(position ?? data, frame.group('PlaneOrientationSequence') ?? data);
  const frameCount = data.number('NumberOfFrames') ?? 1;
  if (position || frameCount <= 1) return placement();
  // A top-level position belongs to the first frame alone. A dose grid says where the others lie (PS3.3 C.8.8.3.2).
  const offsets = finiteNumbers(data, 'GridFrameOffsetVector', frameCount);
  const first = offsets && placement();
  if (!first) return undefined;
  const normal = normalise(cross(first.across, first.down));
  return { ...first, position: addScaled(first.position, normal, offsets[frameIndex]! - offsets[0]!) };
}

function geometryOf(frame: FrameAttributes, modality: string, placement = placementOf(frame)): FrameGeometry {
  // Adding to an object is many times quicker than spreading it, and a scan does this for every frame.
  return Object.assign(readPixelSize(frame, modality, placement !== undefined), {
    placement,
    thicknessMm: positive(frame.number('SliceThickness', 'PixelMeasuresSequence')),
  });
}

export function readFrameGeometry(data: DataSet, frameIndex: number): FrameGeometry {
  return geometryOf(new FrameAttributes(data, frameIndex), data.text('Modality'));
}

export function readFrameHeader(
  data: DataSet,
  frameIndex: number,
  { layout, modality, localizer }: { layout: PixelLayout; modality: string; localizer: boolean },
  implied?: ImpliedVolume['frames'][number],
): FrameHeader {
  const frame = new FrameAttributes(data, frameIndex);
  const geometry = geometryOf(frame, modality, implied?.placement);
  if (localizer && modality === 'CT') {
    Object.assign(geometry, { projection: true }, geometry.calibration === 'patient' && { basis: 'scout' });
  }
  const acquisition = Object.assign(readAcquisition(frame, modality), implied?.acquisition);
  return Object.assign(geometry, readValueMeaning(frame, layout, modality, localizer), { acquisition });
}
