import type { Listing } from '../../stores/study-list';

export function seriesNameOf({ series, stack }: Listing): string {
  const name = [series.modality, series.number, series.description].filter(Boolean).join(' ');
  return [name, stack.label].filter(Boolean).join(', ');
}
