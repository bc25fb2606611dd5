import type { FrameValues } from '../geometry/reslice';
import { UNSCALED } from '../rescale';

/** Red, green and blue as three frames, so that each can be resliced like a grey one. */
export function colorChannels(rgb: Uint8Array): FrameValues[] {
  return [0, 1, 2].map((channel) => {
    const stored = new Uint8Array(rgb.length / 3);
    for (let at = 0; at < stored.length; at++) stored[at] = rgb[3 * at + channel]!;
    return { stored, rescale: UNSCALED };
  });
}
