<script setup lang="ts">
import { computed } from 'vue';
import { countOf } from '../../../shared/words';
import { dateText } from '../../app/format';
import { useConnection } from '../../bridge/connection';
import { useFindings } from '../../stores/findings';
import { useStudyList } from '../../stores/study-list';
import { useViewer } from '../../stores/viewer';
import { KIND_COMPONENTS } from '../kind-components';
import ModelRunCard from '../models/ModelRunCard.vue';
import WorkbenchPanel from '../workbench/WorkbenchPanel.vue';
import FindingList from './FindingList.vue';
import SaveFooter from './SaveFooter.vue';
import SegmentList from './SegmentList.vue';

const { mirror } = useConnection();
const [findings, viewer, studyList] = [useFindings(), useViewer(), useStudyList()];
const panel = computed(() => KIND_COMPONENTS[viewer.kind.name].panel);

function whereText(stackId: string): string {
  const listing = studyList.listings.get(stackId);
  return listing ? dateText(listing.study.date) : 'Its images are not open';
}
</script>

<template>
  <aside class="panel findings" aria-label="Findings" :aria-busy="mirror.isBusy">
    <WorkbenchPanel v-if="viewer.kind.hasVoxels" />
    <div class="body">
      <ModelRunCard />
      <component :is="panel" v-if="panel" :image="viewer.image" />
      <section v-else><SegmentList /></section>

      <FindingList />

      <header v-if="findings.elsewhere.length > 0" class="row">
        <h2 class="heading">Other series with findings</h2>
      </header>
      <button
        v-for="{ stackId, description, count } in findings.elsewhere"
        :key="stackId"
        class="choice stacked"
        :disabled="!studyList.listings.has(stackId)"
        @click="viewer.show(stackId)"
      >
        <span>{{ description }}</span>
        <span class="quiet">{{ whereText(stackId) }} · {{ countOf(count, 'drawing') }}</span>
      </button>
    </div>
    <SaveFooter />
  </aside>
</template>

<style scoped>
.findings {
  width: clamp(264px, 17vw, 320px);
}
header {
  height: 30px;
  margin-top: 10px;
  padding-left: 8px;
}
</style>
