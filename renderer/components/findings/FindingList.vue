<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { computed } from 'vue';
import { keyText } from '../../app/keys';
import { useCommands } from '../../stores/commands';
import { useFindings } from '../../stores/findings';
import { useSelection } from '../../stores/selection';
import { useViewer } from '../../stores/viewer';
import { TOOLS } from '../../tools';
import CommandButton from '../toolbar/CommandButton.vue';
import FindingEntry from './FindingEntry.vue';

const [findings, commands, viewer] = [useFindings(), useCommands(), useViewer()];
const selection = useSelection();
const hint = computed(() => TOOLS[viewer.tool].measures?.hint);
</script>

<template>
  <header class="row">
    <h2 class="heading grows">Findings</h2>
    <CommandButton id="new-finding" small :icon="Plus" />
  </header>
  <p v-if="hint" class="quiet">{{ TOOLS[viewer.tool].label }}: {{ hint }}</p>
  <p v-else-if="findings.studyFindings.length === 0" class="quiet">
    Take the ruler <kbd>{{ keyText(commands.byId('length').key) }}</kbd> and drag across a finding.
  </p>
  <ul aria-label="Findings">
    <FindingEntry
      v-for="finding in findings.studyFindings"
      :key="finding.id"
      :finding
      :is-open="finding.id === selection.finding?.id"
    />
  </ul>
</template>

<style scoped>
header {
  height: 32px;
  margin-top: 10px;
  padding-left: 8px;
}
p {
  padding: 0 8px 4px;
}
</style>
