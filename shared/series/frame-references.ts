// Which frames of a stack a reference means. Careless anonymisers give many slices one UID, so it can be several.
import { getOrCreate } from '../collections';
import type { FrameReference, ImageStack } from './image-stack';

interface Index {
  readonly byInstance: Map<string, number[]>;
  readonly byFrame: Map<string, number[]>;
}

const indices = new WeakMap<ImageStack, Index>();

function indexOf({ frames }: ImageStack): Index {
  const index: Index = { byInstance: new Map(), byFrame: new Map() };
  frames.forEach(({ sopInstanceUid, otherUids = [], frameNumber = 1 }, frameIndex) => {
    for (const uid of [sopInstanceUid, ...otherUids]) {
      getOrCreate(index.byInstance, uid, () => []).push(frameIndex);
      getOrCreate(index.byFrame, `${uid}#${frameNumber}`, () => []).push(frameIndex);
    }
  });
  return index;
}

export function framesReferredTo(image: ImageStack, reference: FrameReference | undefined): readonly number[] {
  if (!reference?.sopInstanceUid) return [];
  const { byInstance, byFrame } = getOrCreate(indices, image, () => indexOf(image));
  const { sopInstanceUid, frameNumber } = reference;
  return (frameNumber ? byFrame.get(`${sopInstanceUid}#${frameNumber}`) : byInstance.get(sopInstanceUid)) ?? [];
}

/** Whether the reference names one of the images by a UID of its own. A word could mean anybody's. */
export function identifiesImageOf(image: ImageStack, reference: FrameReference): boolean {
  const [frameIndex] = framesReferredTo(image, reference);
  return frameIndex !== undefined && image.frames[frameIndex]!.sopInstanceUid === reference.sopInstanceUid;
}

/** Undefined unless the reference means exactly one frame. */
export function frameReferredTo(image: ImageStack, reference: FrameReference | undefined): number | undefined {
  const frames = framesReferredTo(image, reference);
  return frames.length === 1 ? frames[0] : undefined;
}

/** Whether a reference to this frame would lead back to it. */
export function canReferTo(image: ImageStack, frameIndex: number): boolean {
  return frameReferredTo(image, image.frames[frameIndex]) === frameIndex;
}
