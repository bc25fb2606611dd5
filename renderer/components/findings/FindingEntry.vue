<script setup lang="ts">
import { ChevronUp, TriangleAlert } from '@lucide/vue';
import { computed } from 'vue';
import type { Finding } from '../../../shared/document/finding';
import { statedOtherwise } from '../../../shared/formats/sr/stated-sizes';
import { word } from '../../../shared/messages/message';
import { lengthText, volumeText } from '../../app/format';
import { principalText, SHAPE_NAMES } from '../../app/markup-text';
import { useConnection } from '../../bridge/connection';
import { useComparing } from '../../stores/comparing';
import { useMarkups } from '../../stores/markups';
import { useNumbers } from '../../stores/numbers';
import { useSelection } from '../../stores/selection';
import { useViewer } from '../../stores/viewer';
import FindingDetails from './FindingDetails.vue';
import FindingRow from './FindingRow.vue';

const props = defineProps<{ finding: Finding; isOpen: boolean }>();
const [selection, markups, numbers, viewer] = [useSelection(), useMarkups(), useNumbers(), useViewer()];
const comparing = useComparing();
const { mirror } = useConnection();
const stated = computed(() => statedOtherwise(props.finding, mirror.document.value));
const drawn = computed(() => markups.markupsOf.get(props.finding.id) ?? []);

const figure = computed(() => {
  if (stated.value[0]) return `${lengthText(stated.value[0].statedMm)} as reported`;
  const [segment, ...others] = markups.segmentsOf.get(props.finding.id) ?? [];
  const markup = drawn.value.find(({ stackId }) => stackId === viewer.image?.id);
  if (markup) {
    const text = principalText(markups.draft?.id === markup.id ? markups.draft : markup, viewer.image);
    return (text || SHAPE_NAMES[markup.shape]) + (drawn.value.length > 1 ? ` +${drawn.value.length - 1}` : '');
  }
  const isOwn = segment?.stackId === viewer.image?.id && others.length === 0;
  const volumeMm3 = isOwn ? numbers.byId.get(segment!.id)?.volumeMm3 : undefined;
  if (volumeMm3 !== undefined) return volumeText(volumeMm3);
  return others.length > 0
    ? `${others.length + 1} segments`
    : (segment ?? drawn.value[0]) && !isOwn
      ? 'Other series'
      : '–';
});
const warnings = computed(() =>
  [...(props.finding.warnings ?? []), ...drawn.value.flatMap(markups.warningsOf)].map(word).join('\n'),
);
</script>

<template>
  <FindingRow :label="finding.label" :figure :is-open @choose="comparing.goToFinding(finding)">
    <template #after>
      <span v-if="!isOpen && warnings" class="row" :title="warnings"
        ><TriangleAlert :size="13" color="var(--warning)"
      /></span>
      <button
        v-if="isOpen"
        class="icon-button small"
        :aria-label="`Close ${finding.label}`"
        @click="selection.chooseFinding(undefined)"
      >
        <ChevronUp :size="15" />
      </button>
    </template>
    <FindingDetails :finding />
  </FindingRow>
</template>
