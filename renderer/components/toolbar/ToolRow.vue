<script setup lang="ts">
import {
  Blend,
  BrainCircuit,
  CircleQuestionMark,
  Eye,
  EyeOff,
  FileArchive,
  FolderOpen,
  Layers,
  ListTree,
  Maximize2,
  Minimize2,
  PanelLeft,
  Pause,
  Play,
  Plus,
  Redo2,
  RotateCcw,
  Undo2,
} from '@lucide/vue';
import { computed } from 'vue';
import { type DisplayWindow, statedWindow } from '../../../shared/dicom/image/voi';
import { SAMPLES } from '../../../shared/samples/catalogue';
import { WINDOW_PRESETS } from '../../../shared/series/display-window';
import { valueText } from '../../app/format';
import { useConnection } from '../../bridge/connection';
import { useCine } from '../../stores/cine';
import { useCommands } from '../../stores/commands';
import { useFindings } from '../../stores/findings';
import { useOpening } from '../../stores/opening';
import { useViewer } from '../../stores/viewer';
import { TOOL_IDS, TOOLS } from '../../tools';
import { RECIPES } from '../../tools/recipes';
import FollowUpButton from '../follow-up/FollowUpButton.vue';
import CommandButton from './CommandButton.vue';
import LayoutMenu from './LayoutMenu.vue';
import MeasureTools from './MeasureTools.vue';
import MenuButton, { type MenuEntry } from './MenuButton.vue';

const MASK_STYLES = [
  ['both', 'Fill and outline'],
  ['outline', 'Outline'],
  ['fill', 'Fill'],
] as const;

const [viewer, findings, commands, opening] = [useViewer(), useFindings(), useCommands(), useOpening()];
const { volume } = useConnection();
const cine = useCine();

/** Without voxels, every tool that neither measures nor zooms pans. */
const toolIds = computed(() =>
  TOOL_IDS.filter((id) => viewer.kind.hasVoxels || TOOLS[id].measures || /^(pan|zoom)$/.test(id)),
);
const toolInHand = computed(() => (toolIds.value.includes(viewer.tool) ? viewer.tool : 'pan'));

const windowDetail = ({ center, width }: DisplayWindow) => `W ${valueText(width)} · L ${valueText(center)}`;
const presets = (): MenuEntry[] => [
  { label: 'As first shown', run: viewer.resetWindow },
  ...viewer.ownWindows.map((voi, index) => ({
    label: `From the file${viewer.ownWindows.length > 1 ? ` ${index + 1}` : ''}${voi.label && `: ${voi.label}`}`,
    detail: typeof voi.curve === 'string' ? windowDetail(statedWindow(voi)) : 'LUT',
    checked: viewer.windowChoice === index,
    run: () => (viewer.windowChoice = index),
  })),
  ...WINDOW_PRESETS.map((preset, index) => ({
    ...commands.byId(`preset-${index + 1}`),
    label: preset.name,
    detail: windowDetail(preset),
    checked: typeof viewer.windowChoice === 'object' && viewer.window.label === preset.name,
  })),
];
const maskStyles = computed(() =>
  MASK_STYLES.map(([style, label]) => ({
    label,
    checked: viewer.maskStyle === style,
    run: () => (viewer.maskStyle = style),
  })),
);
const help = computed((): MenuEntry[] => [
  ...['palette', 'keys', 'codes'].map(commands.byId),
  ...SAMPLES.map(({ id, title }) => ({ label: `Synthetic sample: ${title}`, run: () => opening.openSample(id) })),
  commands.byId('about'),
]);
</script>

<template>
  <header class="tools" role="toolbar" aria-label="Tools">
    <CommandButton id="studies" :icon="PanelLeft" />
    <CommandButton id="open" :icon="FolderOpen" />
    <CommandButton id="open-files" :icon="FileArchive" />
    <template v-if="viewer.image">
      <hr />
      <template v-for="(id, index) in toolIds" :key="id">
        <hr v-if="TOOLS[id].edits && !TOOLS[toolIds[index - 1]!].edits" />
        <MeasureTools v-if="id === 'length'" />
        <CommandButton v-else-if="!TOOLS[id].measures" :id :icon="TOOLS[id].icon" :aria-pressed="toolInHand === id" />
      </template>
      <MenuButton v-if="viewer.kind.hasVoxels" label="Refine" :entries="Object.keys(RECIPES).map(commands.byId)"
        >Refine</MenuButton
      >
      <hr />
      <CommandButton
        id="undo"
        :icon="Undo2"
        :detail="findings.status.undoLabel"
        :disabled="!findings.status.undoLabel"
      />
      <CommandButton
        id="redo"
        :icon="Redo2"
        :detail="findings.status.redoLabel"
        :disabled="!findings.status.redoLabel"
      />
      <hr />
      <MenuButton v-if="viewer.kind.hasVoxels" label="Window presets" :entries="presets">Window</MenuButton>
      <LayoutMenu />
      <MenuButton v-if="viewer.kind.hasVoxels" label="Segment display" title="Segment display" :entries="maskStyles"
        ><Blend :size="18" :stroke-width="1.75"
      /></MenuButton>
      <CommandButton id="masks" :icon="viewer.showsMasks ? Eye : EyeOff" :aria-pressed="!viewer.showsMasks" />
      <CommandButton v-if="viewer.kind.hasVoxels" id="crosshairs" :icon="Plus" :aria-pressed="viewer.showsCrosshairs" />
      <CommandButton id="maximise" :icon="viewer.maximised ? Minimize2 : Maximize2" />
      <CommandButton id="reset" :icon="RotateCcw" />
      <CommandButton id="tags" :icon="ListTree" />
      <CommandButton
        v-if="volume?.overlays.value.size"
        id="overlays"
        :icon="Layers"
        :aria-pressed="viewer.showsOverlays"
      />
      <CommandButton v-if="cine.isInvited || cine.playing" id="play" :icon="cine.playing ? Pause : Play" />
    </template>
    <span class="grows" />
    <CommandButton id="models" :icon="BrainCircuit" />
    <FollowUpButton v-if="viewer.image" />
    <MenuButton label="Help" :entries="help"><CircleQuestionMark :size="18" :stroke-width="1.75" /></MenuButton>
  </header>
</template>

<style scoped>
.tools {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 1px;
  padding: 4px 8px;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
hr {
  height: 20px;
  margin: 0 4px;
  border: 0;
  border-left: 1px solid var(--line);
}
</style>
