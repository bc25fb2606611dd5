import { type DisplayWindow, linearVoi, type Voi } from '../dicom/image/voi';
import type { FrameValues } from '../geometry/reslice';
import type { ImageStack, SourceFrame } from './image-stack';

const SAMPLE_COUNT = 20_000;
const SOFT_TISSUE: DisplayWindow = { center: 40, width: 400 };
/** Leaves 8-bit colours as they are. */
const AS_STORED: DisplayWindow = { center: 127.5, width: 255 };

export const WINDOW_PRESETS = [
  { name: 'Soft tissue', ...SOFT_TISSUE },
  { name: 'Lung', center: -600, width: 1500 },
  { name: 'Bone', center: 400, width: 1800 },
  { name: 'Brain', center: 40, width: 80 },
  { name: 'Liver', center: 90, width: 150 },
] as const;

export function isHounsfield(image: ImageStack): boolean {
  return image.unit === "[hnsf'U]";
}

export const isUptake = ({ modality }: ImageStack): boolean => modality === 'PT' || modality === 'NM';

type PaddedValues = FrameValues & Pick<SourceFrame, 'padding'>;

/** The range of rescaled values without padding and the brightest `outliers`, a share, which would darken the rest. */
export function usefulRange({ stored, rescale, padding }: PaddedValues, outliers = 0.002): [low: number, high: number] {
  // An odd stride does not keep to the same columns of an image whose width is a power of two.
  const stride = Math.floor(stored.length / SAMPLE_COUNT) | 1;
  const samples = Float64Array.from({ length: Math.ceil(stored.length / stride) }, (_, index) => {
    const value = stored[index * stride]!;
    return padding && value >= padding[0] && value <= padding[1] ? NaN : value * rescale.slope + rescale.intercept;
  })
    .filter(Number.isFinite)
    .sort();
  const low = samples[0] ?? 0;
  const high = samples[Math.floor((samples.length - 1) * (1 - outliers))] ?? 0;
  return [low, high > low ? high : Math.max(samples.at(-1) ?? 0, low + 1)];
}

/** The window that the files ask for; else one that suits the modality, or `values`, those of frame `frameIndex`. */
export function initialWindow(image: ImageStack, values: FrameValues, frameIndex = image.frames.length >> 1): Voi {
  const { vois, padding } = image.frames[frameIndex]!;
  if (image.color) return linearVoi(AS_STORED);
  if (vois[0]) return vois[0];
  if (isHounsfield(image)) return linearVoi(SOFT_TISSUE);
  const [low, high] = usefulRange({ ...values, padding });
  return linearVoi({ center: (low + high) / 2, width: high - low });
}
