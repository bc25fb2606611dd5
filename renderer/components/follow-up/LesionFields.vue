<script setup lang="ts">
// A finding's part in the follow-up: what the criterion asks of it.
import { computed } from 'vue';
import type { Finding } from '../../../shared/document/finding';
import { CRITERIA, CRITERION, DEFAULT_CRITERION, findCriterion } from '../../../shared/follow-up/criteria';
import { type EvaluationEdit, IS_NODE, ROLE, STATE } from '../../../shared/follow-up/fields';
import { type Role, ROLES, STATES, STATES_OF_ROLE } from '../../../shared/follow-up/lesion';
import { namesNode } from '../../../shared/follow-up/organs';
import { useConnection } from '../../bridge/connection';
import { useFindings } from '../../stores/findings';
import { useFollowUp } from '../../stores/follow-up';
import ChoiceField from './ChoiceField.vue';
import ProstateFields from './ProstateFields.vue';

const props = defineProps<{ finding: Finding }>();
const { mirror } = useConnection();
const [findings, followUp] = [useFindings(), useFollowUp()];

const role = computed(() => ROLE.read(props.finding.evaluations));
const state = computed(() => STATE.read(props.finding.evaluations));
const states = computed(() =>
  Object.fromEntries(STATES_OF_ROLE[role.value ?? 'target'].map((key) => [key, STATES[key]])),
);
const isNode = computed(() => {
  const { evaluations, site, type } = props.finding;
  return (IS_NODE.read(evaluations) ?? (namesNode(site, type) ? 'yes' : 'no')) === 'yes';
});
const form = computed(() => {
  const { finding } = props;
  const related = mirror.document.value.findings.filter(
    (one) => one.trackingUid === finding.trackingUid || one.studyUid === finding.studyUid,
  );
  const suited = followUp.suitedCriterion ?? findCriterion(({ suitsFinding }) => suitsFinding?.(finding, related));
  const stated = CRITERION.read(findings.summary?.evaluations ?? []);
  return CRITERIA[stated ?? (role.value ? undefined : suited) ?? DEFAULT_CRITERION].lesionForm;
});

const describe = (...evaluations: EvaluationEdit[]) =>
  findings.edit('describeFinding', { id: props.finding.id, evaluations });

function chooseRole(chosen: Role | undefined): void {
  const fits = chosen && state.value && STATES_OF_ROLE[chosen].includes(state.value);
  void describe(ROLE.edit(chosen), STATE.edit(fits ? state.value : undefined));
}
</script>

<template>
  <ProstateFields v-if="form === 'prostate-sector'" :finding />
  <div v-else class="lesion">
    <ChoiceField label="Role" blank="Role in follow-up…" :options="ROLES" :value="role" @choose="chooseRole" />
    <template v-if="role">
      <label class="row">
        <input type="checkbox" :checked="isNode" @change="describe(IS_NODE.edit(isNode ? 'no' : 'yes'))" />Lymph node
      </label>
      <ChoiceField
        class="whole"
        label="State"
        :blank="role === 'target' ? 'As measured' : 'State…'"
        :options="states"
        :value="state"
        @choose="describe(STATE.edit($event as typeof state))"
      />
    </template>
  </div>
</template>

<style scoped>
.lesion {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto;
  gap: 6px 8px;
}
.whole,
.lesion > :only-child {
  grid-column: 1 / -1;
}
label {
  gap: 5px;
  font-size: 12px;
}
</style>
