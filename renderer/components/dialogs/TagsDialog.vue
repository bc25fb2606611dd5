<script setup lang="ts">
import { ChevronDown, ChevronRight, Copy } from '@lucide/vue';
import { computed, onMounted, reactive, ref, shallowRef, watch } from 'vue';
import type { TagNode } from '../../../shared/dicom/tag-tree';
import { messageOf } from '../../../shared/errors';
import { tagRows, tagText } from '../../app/tag-rows';
import { useConnection } from '../../bridge/connection';
import WarningList from '../WarningList.vue';
import ModalDialog from './ModalDialog.vue';

const PAGE = 400;

const props = defineProps<{ handle: string; name: string }>();
const emit = defineEmits<{ close: [] }>();
const { bridge } = useConnection();
const nodes = shallowRef<readonly TagNode[]>();
const faults = ref<string[]>([]);
const typed = ref('');
const showsPrivate = ref(true);
const limit = ref(PAGE);
const copied = ref('');
/** The rows that the user opened or, while a search opens them all, closed. */
const toggled = reactive(new Set<string>());
const filter = computed(() => ({ typed: typed.value, showsPrivate: showsPrivate.value }));
const rows = computed(() =>
  tagRows(nodes.value ?? [], filter.value, (path) => toggled.has(path) === (typed.value.trim() === '')),
);

async function copy(text: string, what: string): Promise<void> {
  await navigator.clipboard.writeText(text);
  copied.value = `Copied ${what}.`;
}

watch(typed, () => {
  toggled.clear();
  limit.value = PAGE;
});
onMounted(async () => {
  try {
    nodes.value = await bridge.call('readTags', { handle: props.handle });
  } catch (error) {
    faults.value = [messageOf(error)];
  }
});
</script>

<template>
  <ModalDialog :title="`Tags of ${name}`" :width="1000" @close="emit('close')">
    <div class="row">
      <input
        v-model="typed"
        class="field grows"
        type="text"
        aria-label="Search tags"
        placeholder="Search by tag, name or value"
        autofocus
      />
      <label class="row quiet"><input v-model="showsPrivate" type="checkbox" />Private tags</label>
    </div>
    <WarningList :warnings="faults" />
    <div class="tags">
      <table>
        <tr
          v-for="{ path, depth, node, isOpen } in rows.slice(0, limit)"
          :key="path"
          :class="{ private: node.isPrivate }"
        >
          <td class="tag" :style="{ paddingLeft: `${22 + 14 * depth}px` }">
            <button
              v-if="node.children?.length"
              :aria-label="`${node.tag} ${node.name}`"
              :aria-expanded="isOpen"
              @click="toggled.delete(path) || toggled.add(path)"
            >
              <component :is="isOpen ? ChevronDown : ChevronRight" :size="14" />{{ node.tag }}
            </button>
            <template v-else>{{ node.tag }}</template>
          </td>
          <td class="name">{{ node.name }}</td>
          <td class="quiet vr">{{ node.vr }}</td>
          <td class="value">
            <div>{{ node.value }}</div>
          </td>
          <td>
            <button
              v-if="!node.children"
              class="copy"
              :aria-label="`Copy ${node.name}`"
              @click="copy(node.value, node.name || node.tag)"
            >
              <Copy :size="14" />
            </button>
          </td>
        </tr>
      </table>
      <button v-if="rows.length > limit" class="link more" @click="limit += 4 * PAGE">
        Show more of {{ rows.length }} rows
      </button>
      <p v-else-if="rows.length === 0 && faults.length === 0" class="quiet more">
        {{ nodes ? 'No tag matches.' : 'Reading…' }}
      </p>
    </div>
    <template #buttons>
      <span class="quiet grows" role="status">{{ copied }}</span>
      <button class="button" @click="copy(tagText(nodes ?? [], filter), typed ? 'the matching tags' : 'all tags')">
        Copy as text
      </button>
      <button class="button primary" @click="emit('close')">Close</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
label {
  white-space: nowrap;
}
.tags {
  height: calc(92vh - 160px);
  overflow-y: auto;
  border-radius: var(--radius);
  background: var(--page);
}
table {
  width: 100%;
  border-collapse: collapse;
  user-select: text;
}
tr:hover {
  background: var(--raised);
}
td {
  padding: 3px 8px;
  vertical-align: top;
}
.tag,
.vr {
  width: 0;
  white-space: nowrap;
}
.tag button {
  display: flex;
  align-items: center;
  gap: 2px;
  margin-left: -16px;
}
.name {
  width: 30%;
}
.private .name {
  color: var(--quiet);
}
.value div {
  max-height: 7em;
  overflow-y: auto;
}
td:last-child {
  width: 30px;
}
tr:not(:hover, :focus-within) .copy {
  opacity: 0;
}
.more {
  padding: 8px 22px;
}
</style>
