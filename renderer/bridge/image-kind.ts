// How the window treats a whole-slide image otherwise than a stack of voxels. General code asks the kind what it can do.
import { type ViewPlane, viewPlanesOf } from '../../shared/geometry/planes';
import type { Stack } from '../../shared/geometry/stack';
import { slidePlaneOf } from '../../shared/slide/plane';

export interface ImageKind {
  readonly name: 'voxels' | 'slide';
  planesOf(stack: Stack): readonly ViewPlane[];
  /** Its frames are loaded whole, and so can be windowed, fused, segmented and held by a presentation state. */
  readonly hasVoxels: boolean;
  /** Its findings can have a role in a follow-up. */
  readonly hasLesions: boolean;
  readonly hasWhiteBackground: boolean;
  /** What a Save of its findings writes. */
  readonly savedObjects: string;
}

const VOXELS: ImageKind = {
  name: 'voxels',
  planesOf: viewPlanesOf,
  hasVoxels: true,
  hasLesions: true,
  hasWhiteBackground: false,
  savedObjects: 'SEG and SR',
};

const SLIDE: ImageKind = {
  name: 'slide',
  planesOf: (stack) => [slidePlaneOf(stack)],
  hasVoxels: false,
  hasLesions: false,
  hasWhiteBackground: true,
  savedObjects: 'ANN, SEG and SR',
};

/** Of a stack, or of its entry in the study list. */
export const kindOf = (stack?: { readonly slide?: unknown }): ImageKind => (stack?.slide ? SLIDE : VOXELS);
