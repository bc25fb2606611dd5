<script setup lang="ts">
import { Download, FileInput, Plus } from '@lucide/vue';
import { computed } from 'vue';
import { GRAPHIC_TYPES } from '../../../shared/slide/annotation-model';
import { useConnection } from '../../bridge/connection';
import { useAnnotations } from '../../stores/annotations';
import { useOpening } from '../../stores/opening';
import { useSaving } from '../../stores/saving';
import { useStudyList } from '../../stores/study-list';
import { useViewer } from '../../stores/viewer';
import IconButton from '../IconButton.vue';
import MenuButton from '../toolbar/MenuButton.vue';
import GroupRow from './GroupRow.vue';

const { mirror } = useConnection();
const [annotations, viewer, studyList] = [useAnnotations(), useViewer(), useStudyList()];
const [opening, saving] = [useOpening(), useSaving()];
const kinds = GRAPHIC_TYPES.map((type) => ({
  label: `Group of ${type.toLowerCase()}s`,
  run: () => annotations.addGroup(type),
}));
const listing = computed(() => studyList.listings.get(viewer.image?.id ?? ''));
const offered = computed(() =>
  annotations.own.length > 0 ? [] : listing.value?.study.otherResults.filter(({ kinds }) => kinds.includes('ann')),
);
const canExport = computed(
  () =>
    annotations.visible.length > 0 || mirror.document.value.markups.some(({ stackId }) => stackId === viewer.image?.id),
);
</script>

<template>
  <header class="row">
    <h2 class="heading grows">Annotations</h2>
    <IconButton small :icon="FileInput" label="Import GeoJSON or a label image" @click="opening.choose('files')" />
    <IconButton
      small
      :icon="Download"
      label="Export what is visible as GeoJSON"
      :disabled="!canExport"
      @click="annotations.exportVisible"
    />
    <MenuButton label="New group" title="New group" :entries="kinds"><Plus :size="15" /></MenuButton>
  </header>
  <input
    v-if="annotations.own.length > 1 || annotations.filter"
    v-model="annotations.filter"
    class="field filter"
    type="text"
    aria-label="Filter the groups"
    placeholder="Label, code, shape or algorithm"
    @keydown.esc.stop="annotations.filter = ''"
  />
  <ul aria-label="Annotation groups">
    <GroupRow v-for="layer in annotations.listed" :key="layer.group.id" :layer />
  </ul>
  <p v-if="annotations.listed.length < annotations.own.length" class="quiet note" role="status">
    The filter hides {{ annotations.own.length - annotations.listed.length }} of {{ annotations.own.length }} groups.
  </p>
  <button
    v-for="result in offered"
    :key="result.id"
    class="choice link clipped"
    @click="saving.openResult(listing!.patient, listing!.study, result)"
  >
    Show {{ result.description || 'the annotations' }}
  </button>
  <p v-if="annotations.own.length === 0 && !offered?.length" class="quiet note">
    Drop GeoJSON or a label image on the slide, or begin a group.
  </p>
</template>

<style scoped>
.filter {
  margin-bottom: 4px;
}
</style>
