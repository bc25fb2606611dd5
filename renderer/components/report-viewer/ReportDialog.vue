<script setup lang="ts">
import { computed, onMounted, ref, shallowRef } from 'vue';
import type { ImageTarget, ReportView } from '../../../shared/api/report-view';
import { messageOf } from '../../../shared/errors';
import { outlineLines } from '../../../shared/formats/sr/outline-text';
import { evaluationRow, groupCaption, rowName, rowValue, valueRows } from '../../../shared/formats/sr/value-table';
import { dateText, momentText, personName } from '../../app/format';
import { useConnection } from '../../bridge/connection';
import { useViewer } from '../../stores/viewer';
import ModalDialog from '../dialogs/ModalDialog.vue';
import WarningList from '../WarningList.vue';
import ReportTree from './ReportTree.vue';

const STATES = { draft: 'Draft', complete: 'Complete, not verified', verified: 'Verified' };
const PAGE = 100;

const props = defineProps<{ handle: string; name: string }>();
const emit = defineEmits<{ close: []; tags: [] }>();
const [{ bridge }, viewer] = [useConnection(), useViewer()];
const view = shallowRef<ReportView>();
const faults = ref<string[]>([]);
const wantsTree = ref(false);
const limit = ref(PAGE);
const copied = ref(false);
const showsTree = computed(() => wantsTree.value || !view.value?.report);

const facts = computed(() => {
  if (!view.value) return [];
  const { patient, studyDate, created, state, verifiers, report, manufacturer } = view.value;
  const observers = report?.observers.map(({ kind, name }) => (kind === 'person' ? personName(name) : name));
  return Object.entries({
    Patient: [personName(patient.name), patient.id].filter(Boolean).join(' · '),
    Study: studyDate && dateText(studyDate),
    Written: [created && momentText(created), manufacturer].filter(Boolean).join(' · '),
    Observer: observers && (observers.join('; ') || 'Not stated'),
    State: state && [STATES[state], verifiers.map(personName).join('; ')].filter(Boolean).join(' by '),
  }).filter(([, text]) => text);
});

const sections = computed(() => {
  const { groups = [], evaluations = [] } = view.value?.report ?? {};
  const whole = { title: 'The study as a whole', caption: '', rows: evaluations.map(evaluationRow), comments: [] };
  return [
    ...(evaluations.length > 0 ? [whole] : []),
    ...groups.map((group, index) => ({
      title: group.trackingId || `Group ${index + 1}`,
      caption: [groupCaption(group), group.timePoint && `Time point ${group.timePoint.label}`]
        .filter(Boolean)
        .join('\n'),
      rows: valueRows(group),
      comments: group.comments,
    })),
  ];
});

async function copy(): Promise<void> {
  const { tree, missing } = view.value!;
  const table = sections.value.flatMap(({ title, caption, rows, comments }) => [
    '',
    [title, caption.replace('\n', ', ')].filter(Boolean).join(': '),
    ...[...rows.map((row) => `${rowName(row)}: ${rowValue(row)}`), ...comments].map((line) => `  ${line}`),
  ]);
  const head = [...facts.value.map((fact) => fact.join(': ')), ...missing];
  await navigator.clipboard.writeText([...head, ...(showsTree.value ? outlineLines(tree) : table)].join('\n'));
  copied.value = true;
}

async function goTo({ stackId, point }: ImageTarget): Promise<void> {
  emit('close');
  if (viewer.image?.id !== stackId) await viewer.show(stackId);
  if (viewer.image?.id === stackId) viewer.reveal(point);
}

onMounted(async () => {
  try {
    view.value = await bridge.call('viewReport', { handle: props.handle });
  } catch (error) {
    faults.value = [messageOf(error)];
  }
});
</script>

<template>
  <ModalDialog :title="view?.tree.name ?? name" :width="880" @close="emit('close')">
    <div class="row head">
      <dl class="grows">
        <div v-for="[term, text] in facts" :key="term">
          <dt class="quiet">{{ term }}</dt>
          <dd>{{ text }}</dd>
        </div>
      </dl>
      <div v-if="view?.report" class="row switch" role="group" aria-label="Show as">
        <button class="choice" :aria-current="!wantsTree" @click="wantsTree = false">Table</button>
        <button class="choice" :aria-current="wantsTree" @click="wantsTree = true">Tree</button>
      </div>
    </div>
    <WarningList :warnings="[...faults, ...(view?.missing ?? [])]" />
    <div v-if="faults.length === 0" class="content">
      <p v-if="!view" class="quiet note">Reading…</p>
      <ReportTree v-else-if="showsTree" :view @go="goTo" />
      <template v-else>
        <table aria-label="Values">
          <tbody v-for="({ title, caption, rows, comments }, at) in sections.slice(0, limit)" :key="at">
            <tr>
              <th scope="rowgroup" :rowspan="rows.length + comments.length + 1">
                {{ title }}
                <p class="quiet">{{ caption }}</p>
              </th>
              <td v-if="rows.length + comments.length === 0" colspan="2" class="quiet">No values</td>
            </tr>
            <tr v-for="(row, index) in rows" :key="index">
              <td :title="row.concept && `${row.concept.scheme} ${row.concept.value}`">
                {{ rowName(row) }} <span class="quiet">{{ row.method?.meaning }}</span>
              </td>
              <td class="value" :title="[row.value, row.unit?.meaning].join(' ')">{{ rowValue(row) }}</td>
            </tr>
            <tr v-for="(comment, index) in comments" :key="`comment ${index}`">
              <td colspan="2" class="quiet">{{ comment }}</td>
            </tr>
          </tbody>
        </table>
        <button v-if="sections.length > limit" class="link note" @click="limit += 4 * PAGE">
          Show more of {{ sections.length }} groups
        </button>
        <p v-if="sections.length === 0" class="quiet note">It has no measurement groups; the tree shows the rest.</p>
      </template>
    </div>
    <template #buttons>
      <span class="quiet grows clipped" role="status">{{ copied ? 'Copied.' : name }}</span>
      <button class="button" @click="emit('tags')">Tags</button>
      <button class="button" :disabled="!view" @click="copy">Copy as text</button>
      <button class="button primary" @click="emit('close')">Close</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.head {
  align-items: end;
}
dl {
  display: flex;
  flex-wrap: wrap;
  gap: 4px 24px;
  user-select: text;
}
.switch {
  gap: 2px;
  white-space: nowrap;
}
.content {
  height: calc(92vh - 270px);
  min-height: 200px;
  overflow-y: auto;
  border-radius: var(--radius);
  background: var(--page);
  user-select: text;
}
table {
  width: 100%;
  border-collapse: collapse;
}
tbody + tbody {
  border-top: 1px solid var(--line);
}
th,
td {
  padding: 4px 12px;
  text-align: left;
  vertical-align: top;
  white-space: pre-line;
}
th {
  width: 28%;
  font-weight: 600;
}
th p {
  font-weight: 400;
}
.value {
  width: 26%;
  text-align: right;
}
tr:hover td {
  background: var(--raised);
}
.note {
  padding: 8px 12px;
}
</style>
