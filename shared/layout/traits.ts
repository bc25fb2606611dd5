import { rangeOf } from '../collections';
import type { InstanceHeader } from '../dicom/header';
import type { PlaneName } from '../geometry/planes';
import { cross } from '../geometry/vector';
import { hasAnatomicalAxes } from '../series/image-stack';
import type { Volume } from '../series/stacks';
import { isTimeAxis } from './channels';
import { isCorrected, type Role, roleOf } from './roles';

/** What a hanging needs to know of a stack before any of it is loaded. */
export interface Traits {
  readonly role?: Role;
  /** In which it was taken; absent if it has no place in the patient. */
  readonly plane?: PlaneName;
  readonly bValue?: number;
  /** When its first slice was taken, since a moment that is the same for the whole series. */
  readonly timeSeconds?: number;
  readonly isCorrected?: boolean;
  readonly bodyPart?: string;
}

function acquisitionOf({ locations: [first] }: Volume<InstanceHeader>) {
  return first!.instance.image!.frames[first!.frameIndex]!.acquisition;
}

/** For each channel of one stack. */
export function traitsOf(channels: readonly Volume<InstanceHeader>[]): Traits[] {
  const highestB = rangeOf([0, ...channels.map((channel) => acquisitionOf(channel).bValue ?? 0)])[1];
  const phaseCount = new Set(channels.map(({ coordinates }) => coordinates.find(({ axis }) => isTimeAxis(axis))?.label))
    .size;
  return channels.map((channel) => {
    const { image, localizer, locations } = channel;
    const { modality, seriesDescription: description, stack } = image;
    const technique = locations[0]!.instance.image!.technique;
    const facts = { ...technique, ...acquisitionOf(channel), modality, description, phaseCount, highestB };
    const leans = cross(stack.across, stack.down).map(Math.abs);
    const isReadable = image.placed && !localizer && !image.color && locations.length > 1;
    return {
      role: isReadable ? roleOf(facts) : undefined,
      plane: hasAnatomicalAxes(image)
        ? (['sagittal', 'coronal', 'axial'] as const)[leans.indexOf(Math.max(...leans))]
        : undefined,
      bValue: facts.bValue,
      timeSeconds: facts.timeSeconds,
      isCorrected: modality === 'PT' ? isCorrected(facts) : undefined,
      bodyPart: technique?.bodyPart,
    };
  });
}
