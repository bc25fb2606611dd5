// A report as its viewer shows it.
import type { ReportOutline } from '../formats/sr/outline';
import type { Vec3 } from '../geometry/vector';
import type { Message } from '../messages/message';
import type { FrameReference } from '../series/image-stack';

export interface ImageTarget {
  readonly stackId: string;
  /** The middle of the frame. */
  readonly point: Vec3;
}

export interface ReportView extends ReportOutline {
  /** The open images that it refers to, by `referenceKey`. */
  readonly targets: Readonly<Record<string, ImageTarget>>;
  /** Whether any of the images that it is about are open. */
  readonly hasImages: boolean;
  readonly missing: readonly Message[];
}

export const referenceKey = ({ sopInstanceUid, frameNumber }: FrameReference): string =>
  `${sopInstanceUid} ${frameNumber ?? ''}`;
