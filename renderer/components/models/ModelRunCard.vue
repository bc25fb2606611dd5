<script setup lang="ts">
// A model that is running, or its result until the reader has decided on it.
import { computed } from 'vue';
import { titleOf } from '../../../shared/models/manifest';
import { useModels } from '../../stores/models';
import { useStudyList } from '../../stores/study-list';
import { useViewer } from '../../stores/viewer';
import ValueTable from '../findings/ValueTable.vue';
import WarningList from '../WarningList.vue';

const [models, viewer, studyList] = [useModels(), useViewer(), useStudyList()];

/** No model is certain, so rounding must not say so. */
const percent = (share: number) =>
  share > 0.99 ? 'over 99%' : share < 0.01 ? 'under 1%' : `${Math.round(100 * share)}%`;

const rows = computed(() => {
  const { manifest, probabilities } = models.pending!;
  return probabilities?.map((share, at) => [manifest.outputs[at]!.label, percent(share)] as const);
});
</script>

<template>
  <section v-if="models.work?.kind === 'run'" class="card" aria-label="Model run">
    <strong role="status">{{ models.work.title }}</strong>
    <div class="row">
      <progress :value="models.progress" aria-label="Progress of the model" />
      <button class="button" @click="models.cancel">Cancel</button>
    </div>
  </section>
  <section v-else-if="models.pending" class="card" aria-label="Model result">
    <strong role="status">{{ titleOf(models.pending.manifest) }}</strong>
    <p v-if="!models.isPendingOnShow" class="quiet">Its result is for another study than the one on show.</p>
    <template v-else-if="rows">
      <h3 class="heading">Probability</h3>
      <ValueTable :rows />
      <p class="quiet">An aid, not a diagnosis. It enters the report only if you accept it.</p>
      <p class="quiet">Intended use: {{ models.pending.manifest.intendedUse }}</p>
      <p class="quiet">Stated performance: {{ models.pending.manifest.performance ?? 'none is stated.' }}</p>
      <WarningList :warnings="models.pending.warnings" />
    </template>
    <p v-else class="quiet">Its segments are ready to be reviewed.</p>
    <div class="row">
      <button class="button" @click="models.cancel">Discard</button>
      <button v-if="models.isPendingOnShow" class="button primary grows" @click="models.accept">
        {{ rows ? 'Accept into report' : 'Add the segments' }}
      </button>
      <button
        v-else
        class="button grows"
        :disabled="!studyList.listings.has(models.pending.stackId)"
        @click="viewer.show(models.pending.stackId)"
      >
        Go to that study
      </button>
    </div>
  </section>
</template>

<style scoped>
.card {
  display: grid;
  gap: 7px;
  margin-bottom: 8px;
  padding: 10px;
  border: 1px solid var(--accent);
  border-radius: var(--radius);
  background: var(--raised);
  overflow-wrap: anywhere;
}
.button:not(.primary) {
  background: #333b46;
}
</style>
