<script setup lang="ts">
import { computed, reactive, ref } from 'vue';
import { groupBy } from '../../../shared/collections';
import { messageOf } from '../../../shared/errors';
import type { CodePurpose } from '../../../shared/terminology/choice';
import { spellScheme } from '../../../shared/terminology/code';
import {
  MAX_MEANING_CHARACTERS,
  MAX_SCHEME_CHARACTERS,
  OWN_SCHEME,
  ownCodeFor,
  ownCodeKey,
} from '../../../shared/terminology/personal';
import { countOf } from '../../../shared/words';
import { useCodes } from '../../stores/codes';
import DeleteButton from '../DeleteButton.vue';
import WarningList from '../WarningList.vue';
import ModalDialog from './ModalDialog.vue';

const ROLE_NAMES = { type: 'Type', site: 'Site', modifier: 'Modifier', any: 'Other' };

const emit = defineEmits<{ close: [] }>();
const codes = useCodes();
const faults = ref<string[]>([]);
const form = reactive({ meaning: '', scheme: '', value: '', purpose: 'type' as keyof typeof ROLE_NAMES });
const typedCodes = computed(() => codes.personal.own.filter(({ source }) => source === undefined));
const terminologies = computed(() =>
  groupBy(
    codes.personal.own.filter(({ source }) => source !== undefined),
    ({ source }) => source!,
  ),
);
const roleName = (purpose: CodePurpose) => (typeof purpose === 'number' ? `CID ${purpose}` : ROLE_NAMES[purpose]);

async function attempt(work: Promise<void>): Promise<void> {
  faults.value = await work.then(
    () => [],
    (error: unknown) => [messageOf(error)],
  );
}

async function add(): Promise<void> {
  const [made, scheme, value] = [ownCodeFor(form.meaning), spellScheme(form.scheme.trim()), form.value.trim()];
  if (scheme && !value) return void (faults.value = [`Give the value that ${scheme} has for it, or no scheme.`]);
  const code = { meaning: made.meaning, scheme: scheme || made.scheme, value: value || made.value };
  await attempt(codes.add({ purpose: form.purpose, choice: { code } }));
  if (faults.value.length === 0) Object.assign(form, { meaning: '', value: '' });
}
</script>

<template>
  <ModalDialog title="My codes" :width="700" @close="emit('close')">
    <p class="quiet">These are offered before the standard's codes. Findings keep a code that you remove here.</p>
    <form class="new" @submit.prevent="add">
      <input
        v-model="form.meaning"
        class="field"
        aria-label="Meaning"
        placeholder="Meaning"
        :maxlength="MAX_MEANING_CHARACTERS"
        autofocus
      />
      <input
        v-model="form.scheme"
        class="field"
        aria-label="Scheme"
        :placeholder="OWN_SCHEME"
        :maxlength="MAX_SCHEME_CHARACTERS"
      />
      <input v-model="form.value" class="field" aria-label="Value" placeholder="Value (optional)" />
      <select v-model="form.purpose" class="field" aria-label="Use as">
        <option v-for="(name, role) in ROLE_NAMES" :key="role" :value="role">{{ name }}</option>
      </select>
      <button class="button" :disabled="!form.meaning.trim()">Add</button>
    </form>
    <WarningList :warnings="faults" />
    <ul aria-label="Own codes">
      <li v-for="own in typedCodes" :key="ownCodeKey(own)" class="row">
        <span class="clipped grows">{{ own.choice.code.meaning }}</span>
        <span class="quiet clipped">{{ own.choice.code.scheme }} {{ own.choice.code.value }}</span>
        <span class="quiet role">{{ roleName(own.purpose) }}</span>
        <DeleteButton :label="`Remove ${own.choice.code.meaning}`" @delete="attempt(codes.remove(own))" />
      </li>
    </ul>
    <h3 class="heading">Terminologies</h3>
    <ul aria-label="Terminologies">
      <li v-for="[source, loaded] in terminologies" :key="source" class="row">
        <span class="clipped grows">{{ source }}</span>
        <span class="quiet">{{ countOf(loaded.length, 'code') }}</span>
        <DeleteButton :label="`Remove ${source}`" @delete="attempt(codes.unload(source))" />
      </li>
      <li v-if="terminologies.size === 0" class="quiet">
        None is loaded. Voxmark reads the terminology JSON of dcmqi and 3D Slicer, and Slicer's CSV colour tables.
      </li>
    </ul>
    <template #buttons>
      <button class="button" @click="attempt(codes.loadTerminology())">Load a terminology…</button>
      <button class="button primary" @click="emit('close')">Close</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.new {
  display: grid;
  grid-template-columns: 1fr 110px 130px 90px auto;
  align-items: center;
  gap: 6px;
}
.role {
  width: 60px;
}
</style>
