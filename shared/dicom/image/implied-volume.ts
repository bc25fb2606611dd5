// Multi-frame images that are volumes, though their frames state no Plane Position (Patient) of their own.
import { addScaled, cross, dot, normalise, type Vec3 } from '../../geometry/vector';
import { type Message, message } from '../../messages/message';
import type { DataSet } from '../data-set';
import type { FramePlacement } from '../frame-header';
import { FrameAttributes } from '../functional-groups';
import type { FrameAcquisition } from './acquisition';
import { positive } from './numbers';
import { readAxes, readPoint } from './placement';

export interface ImpliedVolume {
  readonly frames: readonly { readonly placement: FramePlacement; readonly acquisition?: FrameAcquisition }[];
  /** Its positions are in coordinates of its own, which say nothing of the patient's. */
  readonly ownSpace: boolean;
  /** What had to be assumed. */
  readonly note?: Message;
}

type Axes = Pick<FramePlacement, 'across' | 'down'>;

const UNTURNED: Axes = { across: [1, 0, 0], down: [0, 1, 0] };
/** In value 4 of an ultrasound image's type (PS3.3 C.8.5.6.1.1). */
const SPATIALLY_RELATED_FRAMES = 0x400;
const SAME_MM = 0.011;

const normalOf = ({ across, down }: Axes) => normalise(cross(across, down));

function along(offsetsMm: readonly number[], first: Vec3 = [0, 0, 0], axes = UNTURNED): FramePlacement[] {
  return offsetsMm.map((offsetMm) => ({ ...axes, position: addScaled(first, normalOf(axes), offsetMm) }));
}

/** PS3.3 C.8.4.8, C.8.4.11 and C.8.4.15. The sign of the spacing says on which side of the first slice the others lie. */
function tomogramOf(data: DataSet, frames: readonly FrameAttributes[]): ImpliedVolume | undefined {
  const stepMm = data.number('SpacingBetweenSlices') || positive(data.number('SliceThickness'));
  if (!stepMm) return undefined;
  const detector = data.item('DetectorInformationSequence') ?? data;
  const first = readPoint(detector, 'ImagePositionPatient') ?? readPoint(data, 'ImagePositionPatient');
  const axes = readAxes(detector, 'ImageOrientationPatient') ?? readAxes(data, 'ImageOrientationPatient');
  const slices = data.numbers('SliceVector');
  const sliceCount = positive(data.number('NumberOfSlices')) ?? frames.length;
  const offsetsMm = frames.map(
    (_, at) => stepMm * (slices.length === frames.length ? slices[at]! - 1 : at % sliceCount),
  );
  const gates = data.numbers('TimeSlotVector');
  const beats = data.numbers('RRIntervalVector');
  const windows = data.numbers('EnergyWindowVector');
  return {
    frames: along(offsetsMm, first, axes).map((placement, at) => ({
      placement,
      acquisition: {
        timePoint: gates[at],
        number: beats[at],
        component: windows[at] === undefined ? undefined : `Energy window ${windows[at]}`,
      },
    })),
    ownSpace: !first || !axes,
    note: data.number('SpacingBetweenSlices') ? undefined : explainStep(stepMm, 'Slice Thickness'),
  };
}

/** PS3.3 C.7.6.16.2.21 and C.7.6.16.2.22. A loop of one plane states positions too, all the same. */
function ultrasoundVolumeOf(frames: readonly FrameAttributes[]): ImpliedVolume | undefined {
  const placed = frames.flatMap((frame) => {
    const position = readPoint(
      frame.holderOf('ImagePositionVolume', 'PlanePositionVolumeSequence'),
      'ImagePositionVolume',
    );
    const holder = frame.holderOf('ImageOrientationVolume', 'PlaneOrientationVolumeSequence');
    const axes = readAxes(holder, 'ImageOrientationVolume') ?? UNTURNED;
    const component = frame.text('DataType', 'ImageDataTypeSequence') || undefined;
    return position ? [{ placement: { ...axes, position }, acquisition: { component } }] : [];
  });
  const positions = new Set(placed.map(({ placement }) => placement.position.join()));
  return placed.length === frames.length && positions.size > 1 ? { frames: placed, ownSpace: true } : undefined;
}

const explainStep = (stepMm: number, source: 'Slice Thickness' | 'Spacing Between Slices') =>
  message('stack.impliedPositions', { stepMm: Math.abs(stepMm), source });

/** Converters copy a slice's attributes into loops too. */
function isLoop(data: DataSet, frames: readonly FrameAttributes[]): boolean {
  const isSweep =
    data.text('Modality') === 'US' && parseInt(data.texts('ImageType')[3] ?? '', 16) & SPATIALLY_RELATED_FRAMES;
  if (isSweep) return false;
  const timings = (['FrameTime', 'FrameTimeVector', 'CineRate'] as const).flatMap((keyword) => data.numbers(keyword));
  const moments = frames.map((frame) =>
    [
      frame.number('TemporalPositionIndex', 'FrameContentSequence'),
      frame.number('NominalCardiacTriggerDelayTime', 'CardiacSynchronizationSequence'),
    ].join(),
  );
  return timings.some(positive) || new Set(moments).size === frames.length;
}

/** Slice Location has no fixed sign, but that of the first frame shows it. */
function offsetsOfLocations(locations: readonly number[], first?: Vec3, axes?: Axes): number[] {
  const start = locations[0]!;
  const firstOffsetMm = first && axes ? dot(first, normalOf(axes)) : start;
  const isOpposed = Math.abs(start) > SAME_MM && Math.abs(start + firstOffsetMm) < SAME_MM;
  return locations.map((location) => (isOpposed ? start - location : location - start));
}

/** The one position is that of the first slice. */
function stackedFramesOf(data: DataSet, frames: readonly FrameAttributes[]): ImpliedVolume | undefined {
  const [frame] = frames as [FrameAttributes];
  const first = readPoint(frame.group('PlanePositionSequence') ?? data, 'ImagePositionPatient');
  const axes = readAxes(frame.group('PlaneOrientationSequence') ?? data, 'ImageOrientationPatient');
  const volumeAt = (offsetsMm: readonly number[], note?: Message) =>
    new Set(offsetsMm).size > 1 && offsetsMm.every(Number.isFinite)
      ? { frames: along(offsetsMm, first, axes).map((placement) => ({ placement })), ownSpace: !first || !axes, note }
      : undefined;
  const locations = data.numbers('SliceLocationVector');
  if (locations.length === frames.length) return volumeAt(offsetsOfLocations(locations, first, axes));
  if (isLoop(data, frames)) return undefined;

  const spacingMm = frame.number('SpacingBetweenSlices', 'PixelMeasuresSequence');
  const thicknessMm = first && axes && positive(frame.number('SliceThickness', 'PixelMeasuresSequence'));
  const stepMm = spacingMm || thicknessMm;
  if (!stepMm) return undefined;
  const numbers = frames.map((one, at) => one.number('InStackPositionNumber', 'FrameContentSequence') ?? at + 1);
  return volumeAt(
    numbers.map((number) => stepMm * (number - 1)),
    explainStep(stepMm, spacingMm ? 'Spacing Between Slices' : 'Slice Thickness'),
  );
}

export function readImpliedVolume(data: DataSet, frameCount: number, modality: string): ImpliedVolume | undefined {
  if (frameCount === 1 && modality !== 'NM') return undefined;
  const ownGroups = data.items('PerFrameFunctionalGroupsSequence');
  const isPlaced = (groups: DataSet, at: number) => (at > 0 || frameCount === 1) && groups.has('PlanePositionSequence');
  if (ownGroups.some(isPlaced) || data.has('GridFrameOffsetVector')) return undefined;
  const frames = Array.from({ length: frameCount }, (_, frameIndex) => new FrameAttributes(data, frameIndex));
  if (modality === 'NM') {
    // Projections and planar images state a detector's position too.
    const kind = data.texts('ImageType')[2] ?? '';
    if (kind.startsWith('RECON')) return tomogramOf(data, frames);
    if (data.has('DetectorInformationSequence') || frameCount === 1) return undefined;
  }
  return frames[0]!.group('PlanePositionVolumeSequence') ? ultrasoundVolumeOf(frames) : stackedFramesOf(data, frames);
}
