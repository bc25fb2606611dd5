<script setup lang="ts">
// Chooses the finding that a segment or markup is part of.
import { computed } from 'vue';
import { useFindings } from '../../stores/findings';
import { useSelection } from '../../stores/selection';
import { choice } from '../../tools/recipe';
import FieldInput from '../workbench/FieldInput.vue';

const [NONE, NEW] = [' none', ' new'];

const props = defineProps<{ member: { id: string; findingId?: string }; mayBeNone?: boolean }>();
const [findings, selection] = [useFindings(), useSelection()];
const field = computed(() =>
  choice('finding', 'Part of', [
    ...(props.mayBeNone ? [[NONE, 'No finding'] as [string, string]] : []),
    ...findings.studyFindings.map(({ id, label }): [string, string] => [id, label]),
    [NEW, 'A new finding'],
  ]),
);

async function join(chosen: string | number): Promise<void> {
  const findingId = chosen === NONE ? null : chosen === NEW ? crypto.randomUUID() : String(chosen);
  await findings.edit('joinFinding', { id: props.member.id, findingId });
  if (findingId) selection.chooseFinding(findingId);
}
</script>

<template>
  <FieldInput :field :value="member.findingId ?? NONE" @change="join" />
</template>
