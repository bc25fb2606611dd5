<script setup lang="ts">
// The numbers that another program's report gives for a finding.
import { computed } from 'vue';
import type { Finding, ForeignGroup } from '../../../shared/document/finding';
import { membersOf, stillHolds } from '../../../shared/document/marks';
import { statedOtherwise } from '../../../shared/formats/sr/stated-sizes';
import { lengthText, valueText } from '../../app/format';
import { useConnection } from '../../bridge/connection';
import { useFindings } from '../../stores/findings';
import WarningList from '../WarningList.vue';
import ValueTable from './ValueTable.vue';

const OUTDATED =
  'These were measured before the outline was edited. A Save says so, and replaces those that Voxmark measures.';

const props = defineProps<{ finding: Finding }>();
const { mirror } = useConnection();
const findings = useFindings();
const holds = (group: ForeignGroup) =>
  !group.isOutdated && stillHolds(group, membersOf(mirror.document.value, props.finding));
const canMeasureHere = computed(() =>
  props.finding.carried?.some((group) => group.members.length > 0 && group.values.length > 0 && holds(group)),
);
const differences = computed(() =>
  statedOtherwise(props.finding, mirror.document.value).map(
    ({ statedMm, measuredMm }) =>
      `The reported ${lengthText(statedMm)} counts. The caliper measures ${lengthText(measuredMm)} here.`,
  ),
);
const groups = computed(() => {
  return (props.finding.carried ?? [])
    .filter(({ values }) => values.length > 0)
    .map((group) => ({
      rows: group.values.map(
        ({ name, value, unit }) =>
          [name, value === undefined ? '–' : valueText(value, unit?.value === '1' ? '' : unit?.value)] as const,
      ),
      warnings: holds(group) ? [] : [OUTDATED],
    }));
});
</script>

<template>
  <section v-for="({ rows, warnings }, index) in groups" :key="index" aria-label="As reported">
    <h3 class="heading">As reported</h3>
    <WarningList :warnings />
    <ValueTable :rows />
  </section>
  <template v-if="canMeasureHere">
    <WarningList :warnings="differences" />
    <p v-if="differences.length === 0" class="quiet">These are the figures that count and are saved.</p>
    <button class="link" @click="findings.edit('measureHere', { id: finding.id })">Use the sizes measured here</button>
  </template>
</template>
