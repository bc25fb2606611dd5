// The stacks and channels of a series, as the study list shows them.
import type { StackView } from '../../../shared/api/views';
import { diffusionChannels } from '../../../shared/diffusion/adc';
import { traitsOf } from '../../../shared/layout/traits';
import { hasPatientSpace } from '../../../shared/series/image-stack';
import { valueUnitSymbol } from '../../../shared/terminology/units';
import type { ListedSeries } from './suv-series';

export function stackViews({ stacks }: ListedSeries): StackView[] {
  return stacks.flatMap((channels, group) => {
    const traits = traitsOf(channels);
    const weighted = channels.length > 1 ? [...diffusionChannels(channels)] : [];
    const bValues = new Map(weighted.flatMap(([bValue, volumes]) => volumes.map(({ image }) => [image.id, bValue])));
    return channels.map(({ localizer, label, image, locations, coordinates }, at) => {
      const { id, valuesKey } = image;
      const quantity =
        image.quantity && [image.quantity.meaning, valueUnitSymbol(image.unit)].filter(Boolean).join(', ');
      const kind = image.slide
        ? 'Slide'
        : localizer
          ? 'Scout'
          : locations.length === 1
            ? 'Image'
            : image.placed
              ? 'Stack'
              : 'Loop';
      const groupLabel = stacks.length > 1 ? `${kind} ${group + 1}` : '';
      const both = [groupLabel, label].filter(Boolean).join(', ');
      const frameOfReferenceUid = hasPatientSpace(image) ? image.frameOfReferenceUid : undefined;
      return {
        id,
        label: both,
        group,
        groupLabel,
        coordinates,
        frameCount: locations.length,
        slide: image.slide && {
          levelCount: image.slide.levels.length,
          pictures: image.slide.pictures.map(({ kind }) => kind),
        },
        frameOfReferenceUid,
        traits: traits[at],
        valuesKey,
        quantity,
        bValue: bValues.get(id),
      };
    });
  });
}
