<script setup lang="ts">
import { ListPlus } from '@lucide/vue';
import { computed } from 'vue';
import type { Finding } from '../../../shared/document/finding';
import { type CodeFieldName, hasObservation, type TextFieldName } from '../../../shared/document/finding-fields';
import type { ParametersOf } from '../../../shared/operations';
import { MAX_COMMENT_CHARACTERS, MAX_LABEL_CHARACTERS } from '../../../shared/operations/operation';
import { kindOf } from '../../../shared/series/image-kind';
import type { CodeChoice, CodePurpose } from '../../../shared/terminology/choice';
import { useFindings } from '../../stores/findings';
import { useMarkups } from '../../stores/markups';
import { useSelection } from '../../stores/selection';
import { useStudyList } from '../../stores/study-list';
import DeleteButton from '../DeleteButton.vue';
import LesionFields from '../follow-up/LesionFields.vue';
import IconButton from '../IconButton.vue';
import WarningList from '../WarningList.vue';
import CodeField from './CodeField.vue';
import EvaluationList from './EvaluationList.vue';
import MemberMarkup from './MemberMarkup.vue';
import MemberSegment from './MemberSegment.vue';
import SampledSeries from './SampledSeries.vue';
import StatedValues from './StatedValues.vue';
import TextField from './TextField.vue';

const LATERALITIES = 244;

/** The fields below the fold. The type, which brings its category, and the site have their searches above it. */
const CODE_CONTROLS: Record<
  Exclude<CodeFieldName, 'category' | 'type' | 'site'>,
  { label: string; purpose: CodePurpose }
> = {
  laterality: { label: 'Side', purpose: LATERALITIES },
  modifier: { label: 'Part', purpose: 'modifier' },
};
const TEXT_CONTROLS: Record<TextFieldName, { label: string }> = {
  comment: { label: 'Comment' },
};

const props = defineProps<{ finding: Finding }>();
const [findings, markups, studyList] = [useFindings(), useMarkups(), useStudyList()];
const selection = useSelection();
const id = computed(() => props.finding.id);
const describe = (changes: Omit<ParametersOf<'describeFinding'>, 'id'>) =>
  findings.edit('describeFinding', { id: id.value, ...changes });

const warnings = computed(() => {
  const { warnings = [], sampledStackIds = [] } = props.finding;
  const isWhole = sampledStackIds.every((stackId) => studyList.listings.has(stackId));
  return isWhole
    ? warnings
    : [...warnings, 'A series that it is also measured on is not open. A Save will lack those values.'];
});

function choose(as: 'type' | 'site', choice?: CodeChoice): Promise<void> {
  if (choice) return findings.edit('codeFinding', { id: id.value, as, choice });
  return describe(as === 'type' ? { type: null, category: null } : { site: null });
}
</script>

<template>
  <TextField
    label="Finding name"
    :text="finding.label"
    :maxlength="MAX_LABEL_CHARACTERS"
    @commit="describe({ label: $event })"
  />
  <CodeField label="Finding" :code="finding.type" purpose="type" @choose="choose('type', $event)" />
  <div class="row place">
    <CodeField label="At" :code="finding.site" purpose="site" @choose="choose('site', $event)" />
    <span v-if="finding.laterality" class="side">{{ finding.laterality.meaning }}</span>
  </div>
  <LesionFields v-if="kindOf(studyList.listings.get(finding.stackId)?.stack).hasLesions" :finding />
  <MemberSegment v-for="segment in markups.segmentsOf.get(id)" :key="segment.id" :segment />
  <MemberMarkup v-for="markup in markups.markupsOf.get(id)" :key="markup.id" :markup />
  <p v-if="selection.isJoining" class="joining" role="status">What you draw next joins this finding.</p>
  <p v-else-if="selection.isRemeasuring" class="joining" role="status">The next length measures this finding again.</p>
  <StatedValues v-if="finding.carried" :finding />
  <WarningList :warnings />
  <details :open="hasObservation(finding)">
    <summary class="quiet">Side, evaluations, comment</summary>
    <div class="more">
      <CodeField
        v-for="(control, name) in CODE_CONTROLS"
        :key="name"
        v-bind="control"
        :code="finding[name]"
        @choose="describe({ [name]: $event?.code ?? null })"
      />
      <EvaluationList :evaluations="finding.evaluations" @change="describe({ evaluations: [$event] })" />
      <TextField
        v-for="(control, name) in TEXT_CONTROLS"
        :key="name"
        v-bind="control"
        :text="finding[name] ?? ''"
        :maxlength="MAX_COMMENT_CHARACTERS"
        may-be-empty
        @commit="describe({ [name]: $event })"
      />
      <SampledSeries :finding @change="describe({ sampledStackIds: $event })" />
    </div>
  </details>
  <div class="row">
    <IconButton
      small
      :icon="ListPlus"
      label="Add what I draw next to this finding"
      :aria-pressed="selection.isJoining"
      @click="selection.isJoining = !selection.isJoining"
    />
    <span class="grows" />
    <DeleteButton :label="`Delete ${finding.label}`" @delete="findings.edit('remove', { id })" />
  </div>
</template>

<style scoped>
.more {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 5px;
  margin-top: 6px;
}
.place {
  gap: 4px;
}
.side {
  white-space: nowrap;
}
.joining {
  color: var(--accent);
  font-size: 12px;
}
</style>
