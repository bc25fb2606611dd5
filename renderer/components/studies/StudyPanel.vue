<script setup lang="ts">
import { FileWarning, RefreshCw } from '@lucide/vue';
import { computed, ref } from 'vue';
import { countOf } from '../../../shared/words';
import { personName } from '../../app/format';
import { searchStudies } from '../../app/study-search';
import { useCurve } from '../../stores/curve';
import { useDialogs } from '../../stores/dialogs';
import { useOpening } from '../../stores/opening';
import { useSaving } from '../../stores/saving';
import { useStudyList } from '../../stores/study-list';
import { useViewer } from '../../stores/viewer';
import IconButton from '../IconButton.vue';
import CurveCard from '../viewport/CurveCard.vue';
import WarningList from '../WarningList.vue';
import PatientEntry from './PatientEntry.vue';

const PAGE = 100;
/** With more patients than this, each shows its studies only when asked. */
const FEW = 3;

const [studyList, viewer, opening, dialogs, saving] = [
  useStudyList(),
  useViewer(),
  useOpening(),
  useDialogs(),
  useSaving(),
];
const curve = useCurve();
const typed = ref('');
const limit = ref(PAGE);
const found = computed(() => searchStudies(studyList.view.patients, typed.value));
const listed = computed(() =>
  found.value.filter(({ key }, index) => index < limit.value || key === viewer.listing?.patient.key),
);
/** Unsaved work whose images are not where they were, or now bear another name. */
const stranded = computed(() =>
  studyList.unsaved.filter(
    ({ patientKey, stackId }) =>
      studyList.listings.get(stackId)?.patient.key !== patientKey && patientKey !== viewer.listing?.patient.key,
  ),
);
</script>

<template>
  <nav class="panel studies" aria-label="Studies">
    <header v-if="studyList.view.patients.length > 0" class="row">
      <input
        v-model="typed"
        class="field"
        type="text"
        aria-label="Search studies"
        placeholder="Name, ID, date or modality"
        @keydown.esc="typed = ''"
      />
      <IconButton
        small
        :icon="RefreshCw"
        label="Look for changes on disk"
        :aria-busy="opening.isRefreshing"
        @click="opening.refresh"
      />
    </header>
    <div class="body">
      <p v-if="found.length === 0" class="quiet empty">
        {{ typed ? 'No study matches.' : 'Open studies are listed here.' }}
      </p>
      <PatientEntry v-for="patient in listed" :key="patient.key" :patient :starts-open="found.length <= FEW" />
      <button v-if="found.length > limit" class="link empty" @click="limit += PAGE">
        Show more of {{ found.length }} patients
      </button>
    </div>
    <CurveCard v-if="curve.pane" :pane="curve.pane" />
    <footer v-for="{ patientKey, patientName } in stranded" :key="patientKey">
      <WarningList :warnings="[`Unsaved work on ${personName(patientName)}, whose images are not in the list.`]" />
      <button class="button" @click="saving.save(patientKey)">Save it as it is</button>
    </footer>
    <footer v-if="opening.progress" role="status">
      <div class="row">
        <span class="grows clipped">{{ opening.progress.label }}…</span>
        <button class="link" @click="opening.cancel">Cancel</button>
      </div>
      <progress aria-label="Import" :value="opening.progress.done" :max="opening.progress.total || 1" />
      <span v-if="opening.progress.total" class="quiet"
        >{{ opening.progress.done }} of {{ countOf(opening.progress.total, 'file') }}</span
      >
    </footer>
    <footer v-else-if="studyList.view.skipped.length > 0">
      <button class="row link" @click="dialogs.sheet = 'skipped'">
        <FileWarning :size="15" />{{ countOf(studyList.view.skipped.length, 'file') }} not opened
      </button>
    </footer>
  </nav>
</template>

<style scoped>
.studies {
  width: clamp(232px, 15vw, 290px);
}
header {
  gap: 4px;
  padding: 8px 6px 0 8px;
}
.empty {
  padding: 8px;
}
</style>
