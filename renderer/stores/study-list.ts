// What the services have announced: the study list, the settings and the unsaved work.
import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import type * as View from '../../shared/api/views';
import { useConnection } from '../bridge/connection';

export interface Listing {
  readonly patient: View.PatientView;
  readonly study: View.StudyView;
  readonly series: View.SeriesView;
  readonly stack: View.StackView;
}

export const useStudyList = defineStore('studyList', () => {
  const { bridge } = useConnection();
  const view = shallowRef<View.StudyListView>({ patients: [], skipped: [] });
  const settings = shallowRef<View.SettingsView>({ keys: {}, layouts: [], recent: [] });
  const unsaved = shallowRef<readonly View.UnsavedWork[]>([]);
  bridge.on('studyList', (value) => (view.value = value));
  bridge.on('settings', (value) => (settings.value = value));
  bridge.on('unsaved', (value) => (unsaved.value = value));
  // For the benchmark: the timer runs when the frame with the list has been drawn.
  watch(view, () => requestAnimationFrame(() => setTimeout(() => performance.mark('studies listed'))), { once: true });

  /** By stack id, in the order of the list. */
  const listings = computed(() => {
    const all = new Map<string, Listing>();
    for (const patient of view.value.patients) {
      for (const study of patient.studies) {
        for (const series of study.series)
          for (const stack of series.stacks) all.set(stack.id, { patient, study, series, stack });
      }
    }
    return all;
  });

  return { view, settings, unsaved, listings };
});
