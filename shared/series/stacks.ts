// Sorts the frames of one series into stacks, by position alone.
import { groupBy } from '../collections';
import type { FramePlacement } from '../dicom/frame-header';
import type { InstanceHeader } from '../dicom/header';
import { standInFrameOfReference } from '../dicom/image/stand-in-uids';
import { isUid } from '../dicom/uid';
import { cross, distance, dot, normalise } from '../geometry/vector';
import { type Channel, type ChannelFrame, type Coordinate, NO_LABEL, splitChannels } from './channels';
import { describeStack, frameSizeOf, type StackFrame } from './describe-stack';
import type { ImageStack } from './image-stack';
import { type AlongNormal, levelsOf } from './levels';

/** Direction cosines, and pixel spacings as a share, may differ by this much from rounding. */
const COSINE_TOLERANCE = 1e-3;
const SPACING_TOLERANCE = 1e-3;
/** The channels of a stack may miss each other by rounding, or by this share of a pixel. */
const ROUNDING_MM = 0.11;
const SAME_PIXEL = 0.25;

export interface FrameLocation<Instance> {
  readonly instance: Instance;
  /** Among the frames of the instance's ImageHeader, which for a mosaic are its tiles. */
  readonly frameIndex: number;
}

/** A stack and channel, with the file that holds each frame. */
export interface Volume<Instance> {
  readonly image: ImageStack;
  /** Names the channel; empty if the series has only one there. */
  readonly label: string;
  /** Its place on each axis along which channels differ. Not every combination need exist. */
  readonly coordinates: readonly Coordinate[];
  readonly localizer: boolean;
  readonly locations: readonly FrameLocation<Instance>[];
}

interface Frame<Instance extends InstanceHeader> extends StackFrame, ChannelFrame, AlongNormal {
  readonly instance: Instance;
  offsetMm: number;
}

function belongTogether(a: StackFrame, b: StackFrame): boolean {
  if (!a.header.placement || !b.header.placement) {
    if (a.instance !== b.instance || a.header.placement || b.header.placement) return false;
  }
  const [sizeA, sizeB] = [frameSizeOf(a.image), frameSizeOf(b.image)];
  return (
    sizeA.rows === sizeB.rows &&
    sizeA.columns === sizeB.columns &&
    a.image.layout.photometric === b.image.layout.photometric &&
    a.image.localizer === b.image.localizer &&
    a.frameOfReferenceUid === b.frameOfReferenceUid &&
    a.header.calibration === b.header.calibration &&
    Math.abs(a.header.rowSpacingMm / b.header.rowSpacingMm - 1) < SPACING_TOLERANCE &&
    Math.abs(a.header.columnSpacingMm / b.header.columnSpacingMm - 1) < SPACING_TOLERANCE &&
    distance(a.placement.across, b.placement.across) < COSINE_TOLERANCE &&
    distance(a.placement.down, b.placement.down) < COSINE_TOLERANCE
  );
}

/** Frames that lie nowhere are laid one after another, in the order of their file. */
function madeUpPlacement(frameIndex: number): FramePlacement {
  return { position: [0, 0, frameIndex], across: [1, 0, 0], down: [0, 1, 0] };
}

function addToGroup<Item>(groups: Item[][], item: Item, fits: (first: Item, item: Item) => boolean): void {
  const group = groups.findLast((members) => fits(members[0]!, item));
  if (group) group.push(item);
  else groups.push([item]);
}

/** A volume in coordinates of its own must not pass for one in the patient's, or mix with the next such volume. */
function spaceOf({ image, sopInstanceUid }: InstanceHeader): string {
  if (!image?.ownSpace) return image?.frameOfReferenceUid ?? '';
  return isUid(image.ownSpace.uid) ? image.ownSpace.uid : standInFrameOfReference(sopInstanceUid);
}

/** Some anonymisers give every slice a new Frame of Reference UID. Those slices share a stand-in. */
function slicesInSpacesOfTheirOwn(instances: readonly InstanceHeader[]): Set<InstanceHeader> {
  if (instances.every((one) => spaceOf(one) === spaceOf(instances[0]!))) return new Set();
  const slices = instances.filter(({ image }) => image?.frames.length === 1 && image.frames[0]!.placement);
  const alone = [...groupBy(slices, spaceOf).values()].flatMap((same) => (same.length === 1 ? same : []));
  const positions = new Set(alone.map(({ image }) => image!.frames[0]!.placement!.position.join()));
  return new Set(positions.size > 1 && 2 * alone.length > slices.length ? alone : []);
}

function parallelFrames<Instance extends InstanceHeader>(instances: readonly Instance[]): Frame<Instance>[][] {
  const inOrder = [...instances].sort(
    (a, b) => (a.instanceNumber ?? 0) - (b.instanceNumber ?? 0) || (a.sopInstanceUid < b.sopInstanceUid ? -1 : 1),
  );
  const groups: Frame<Instance>[][] = [];
  const apart = slicesInSpacesOfTheirOwn(instances);
  let order = 0;
  for (const instance of inOrder) {
    const { image } = instance;
    const frameOfReferenceUid = apart.has(instance) ? standInFrameOfReference(instance.series.uid) : spaceOf(instance);
    image?.frames.forEach((header, frameIndex) => {
      const { acquisition, thicknessMm, placement = madeUpPlacement(frameIndex) } = header;
      const frame = {
        instance,
        image,
        header,
        frameIndex,
        placement,
        frameOfReferenceUid,
        acquisition,
        thicknessMm,
        order,
        offsetMm: 0,
      };
      addToGroup(groups, frame, belongTogether);
      order++;
    });
  }
  for (const frames of groups) {
    const normal = normalise(cross(frames[0]!.placement.across, frames[0]!.placement.down));
    for (const frame of frames) frame.offsetMm = dot(frame.placement.position, normal);
  }
  return groups;
}

function coincide({ frames: a }: Channel<StackFrame>, { frames: b }: Channel<StackFrame>): boolean {
  const { rowSpacingMm, columnSpacingMm } = a[0]!.header;
  const toleranceMm = Math.max(ROUNDING_MM, SAME_PIXEL * Math.min(rowSpacingMm, columnSpacingMm));
  return (
    a.length === b.length &&
    a.every(({ placement }, index) => distance(placement.position, b[index]!.placement.position) <= toleranceMm)
  );
}

function volumeOf<Instance extends InstanceHeader>(channel: Channel<Frame<Instance>>): Volume<Instance> {
  const { coordinates, frames, doubtful } = channel;
  const labels = coordinates.map(({ label }) => label);
  return {
    image: describeStack(frames, doubtful),
    label: labels.filter((label) => label !== NO_LABEL).join(' · ') || (labels[0] ?? ''),
    coordinates,
    localizer: frames[0]!.image.localizer,
    locations: frames.map(({ instance, frameIndex }) => ({ instance, frameIndex })),
  };
}

/** Channels that have no name of their own are numbered, once there are several. */
function named<Item>(channels: readonly Channel<Item>[]): Channel<Item>[] {
  const distinct = new Set(channels.map(({ coordinates }) => JSON.stringify(coordinates))).size === channels.length;
  return channels.map((channel, index) =>
    distinct
      ? channel
      : { ...channel, coordinates: [...channel.coordinates, { axis: 'Repeat', label: `Repeat ${index + 1}` }] },
  );
}

/** Each stack as its channels; the largest stack comes first, and scouts last. */
export function buildStacks<Instance extends InstanceHeader>(instances: readonly Instance[]): Volume<Instance>[][] {
  const stacks = parallelFrames(instances).flatMap((frames) => {
    // Channels that cover different positions are different stacks.
    const together: Channel<Frame<Instance>>[][] = [];
    for (const channel of splitChannels(levelsOf(frames))) addToGroup(together, channel, coincide);
    return together.map((channels) => named(channels).map(volumeOf));
  });
  return stacks.sort(
    ([a], [b]) => Number(a!.localizer) - Number(b!.localizer) || b!.locations.length - a!.locations.length,
  );
}
