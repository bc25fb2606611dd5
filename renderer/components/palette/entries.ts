// All that the palette can find: commands, the patient's series, recent folders and samples.
import { computed, type ComputedRef } from 'vue';
import { SAMPLES } from '../../../shared/samples/catalogue';
import { dateText } from '../../app/format';
import { useCommands } from '../../stores/commands';
import { mainStacks } from '../../stores/layout';
import { useOpening } from '../../stores/opening';
import { useStudyList } from '../../stores/study-list';
import { useViewer } from '../../stores/viewer';

export interface PaletteEntry {
  readonly id: string;
  readonly label: string;
  readonly group: string;
  readonly key?: string;
  readonly run: () => unknown;
}

export function usePaletteEntries(): ComputedRef<PaletteEntry[]> {
  const [commands, studyList, viewer, opening] = [useCommands(), useStudyList(), useViewer(), useOpening()];
  return computed(() => [
    ...commands.all.filter(({ id }) => id !== 'palette'),
    ...mainStacks(studyList.listings.values())
      .filter(({ patient }) => patient.key === viewer.listing?.patient.key)
      .map(({ study, series, stack }) => ({
        id: stack.id,
        label: [series.description || series.modality, stack.groupLabel, dateText(study.date)]
          .filter(Boolean)
          .join(' · '),
        group: 'Series',
        run: () => viewer.show(stack.id),
      })),
    ...studyList.settings.recent.map((place) => ({
      id: place.handle,
      label: place.path,
      group: 'Recent',
      run: () => opening.openPlaces([place]),
    })),
    ...SAMPLES.map(({ id, title }) => ({ id, label: title, group: 'Sample', run: () => opening.openSample(id) })),
  ]);
}
