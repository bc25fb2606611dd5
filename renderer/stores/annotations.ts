// The bulk annotations on the slides on show: which are seen, in what colours, and which one is selected.
import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowRef, watch } from 'vue';
import { groupBy } from '../../shared/collections';
import type { AnnotationGroup } from '../../shared/document/annotations';
import { belongingOf } from '../../shared/formats/ann/showing';
import type { Vec3 } from '../../shared/geometry/vector';
import type { GraphicType } from '../../shared/slide/annotation-model';
import { rankOf } from '../../shared/slide/shape-search';
import { isSlide } from '../../shared/slide/slide';
import { type AnnotationKey, AnnotationLayer } from '../bridge/annotation-layer';
import { useConnection } from '../bridge/connection';
import { ShapePool } from '../bridge/slide-data';
import type { ToolId } from '../tools';
import { useDialogs } from './dialogs';
import { useFindings } from './findings';
import { useNotices } from './notices';
import { usePanes } from './panes';
import { useSelection } from './selection';
import { useSlides } from './slides';
import { useViewer } from './viewer';

export interface Selection {
  readonly groupId: string;
  readonly key: AnnotationKey;
}

/** The tools that can draw into a group; the first is taken. */
const DRAWING_TOOLS: Record<GraphicType, readonly ToolId[]> = {
  POINT: ['point'],
  POLYLINE: ['length'],
  POLYGON: ['freehand', 'polygon'],
  ELLIPSE: ['ellipse', 'circle'],
  RECTANGLE: ['rectangle'],
};

function wordsOf({ description }: AnnotationGroup): string {
  const { label, graphicType, category, type, typeModifiers = [], generation, algorithms } = description;
  const codes = [category, type, ...typeModifiers].map(({ scheme, value, meaning }) => `${scheme}:${value} ${meaning}`);
  const makers = algorithms.map(({ name, version, family }) => `${name} ${version} ${family.meaning}`);
  return [label, `${graphicType}s`, generation, ...codes, ...makers].join(' ').toLowerCase();
}

export const useAnnotations = defineStore('annotations', () => {
  const { mirror } = useConnection();
  const [viewer, panes, findings, slides] = [useViewer(), usePanes(), useFindings(), useSlides()];
  const pool = new ShapePool();
  const hidden = reactive(new Set<string>());
  /** By group, the index of the measurement that colours it. */
  const colorings = reactive(new Map<string, number>());
  const filter = ref('');
  const openGroupId = ref<string>();
  const drawingGroupId = ref<string>();
  const chosenParts = useSelection();
  const selection = shallowRef<Selection>();
  /** Where the selected one is being dragged to. */
  const moving = shallowRef<readonly Vec3[]>();

  const groups = computed(() =>
    mirror.document.value.annotationGroups.filter(({ stackId }) =>
      panes.filled.some(({ image }) => image.value!.id === stackId),
    ),
  );
  watch(groups, (all) => pool.retain(all.flatMap(({ stored }) => stored?.key ?? [])), { flush: 'sync' });

  function slideOf({ stackId }: AnnotationGroup) {
    const image = panes.filled.find((pane) => pane.image.value!.id === stackId)?.image.value;
    return isSlide(image) ? image : undefined;
  }

  /** Of the focal plane on show, in micrometres. */
  const depthOf = (group: AnnotationGroup) => slides.lookOf(slideOf(group)!).depthUm;

  /** A group that has not changed keeps its layer, and with it what was counted and drawn. */
  const layers = computed((before: readonly AnnotationLayer[] = []) => {
    const edits = groupBy(mirror.document.value.annotationEdits, ({ groupId }) => groupId);
    const next = groups.value.map((group) => {
      const own = edits.get(group.id) ?? [];
      const arrival = group.stored && pool.get(group.stored.key, group.description.graphicType);
      const depthsUm = slideOf(group)?.slide.depthsUm ?? [];
      const isSpread = typeof arrival === 'object' && arrival.shapes.z && !group.description.isOnAllPlanes;
      const depth = isSpread && depthsUm.length > 1 ? { depthsUm, depthUm: depthOf(group) } : undefined;
      const known = before.find(
        (layer) => layer.group === group && layer.arrival === arrival && layer.depth?.depthUm === depth?.depthUm,
      );
      const isSame = known?.edits.length === own.length && known.edits.every((edit, at) => edit === own[at]);
      return isSame ? known : new AnnotationLayer(group, own, arrival, depth);
    });
    return next.length === before.length && next.every((layer, at) => layer === before[at]) ? before : next;
  });
  const own = computed(() => layers.value.filter(({ group }) => group.stackId === viewer.image?.id));
  const listed = computed(() => {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    return own.value.filter(({ group }) => words.every((word) => wordsOf(group).includes(word)));
  });
  watch(
    () => viewer.image?.id,
    () => (filter.value = ''),
  );

  /** Present if the group is of another focal plane or optical path than those on show. */
  function elsewhere(group: AnnotationGroup) {
    const image = slideOf(group);
    return image && slides.elsewhere(image, [belongingOf(group.description, group.space)]);
  }

  function visibleOn(stackId: string): AnnotationLayer[] {
    const candidates = stackId === viewer.image?.id ? listed.value : layers.value;
    return candidates.filter(({ group }) => group.stackId === stackId && !hidden.has(group.id) && !elsewhere(group));
  }
  const visible = computed(() => visibleOn(viewer.image?.id ?? ''));

  const selected = computed(() => {
    const layer = viewer.showsMasks && visible.value.find(({ group }) => group.id === selection.value?.groupId);
    const figure = layer && layer.figureOf(selection.value!.key, viewer.image!.stack.positions[0]![2]);
    return figure ? { ...selection.value!, layer, figure } : undefined;
  });
  watch(
    () => chosenParts.markupId,
    (id) => id && (selection.value = undefined),
  );

  function pick(point: Vec3, reachMm: number) {
    const start = performance.now();
    const hits = (viewer.showsMasks ? visible.value : []).flatMap((layer) =>
      layer.pick(point, reachMm).map((hit) => ({ ...hit, groupId: layer.group.id })),
    );
    performance.measure('annotation picked', { start });
    return hits.sort((a, b) => rankOf(a, reachMm) - rankOf(b, reachMm))[0];
  }

  function select(chosen: Selection | undefined): void {
    selection.value = chosen && { groupId: chosen.groupId, key: chosen.key };
    chosenParts.markupId = undefined;
  }

  /** The group that the tool in hand draws into. */
  const drawing = computed(() => {
    const group = visible.value.find((layer) => layer.group.id === drawingGroupId.value)?.group;
    return group && DRAWING_TOOLS[group.description.graphicType].includes(viewer.tool) ? group : undefined;
  });
  // Or the ruler would go back to drawing into the group when it is next taken.
  watch(drawing, (group) => !group && (drawingGroupId.value = undefined));

  function toggleDrawing(target: AnnotationGroup): void {
    const { id, description } = target;
    if (drawing.value?.id === id) return void (viewer.tool = 'window');
    hidden.delete(id);
    elsewhere(target)?.goThere();
    if (!listed.value.some(({ group }) => group.id === id)) filter.value = '';
    viewer.showsMasks = true;
    viewer.tool = DRAWING_TOOLS[description.graphicType][0]!;
    drawingGroupId.value = id;
  }

  async function addGroup(graphicType: GraphicType): Promise<void> {
    const id = crypto.randomUUID();
    await findings.edit('addAnnotationGroup', { id, graphicType });
    const made = groups.value.find((group) => group.id === id);
    if (!made) return;
    openGroupId.value = id;
    toggleDrawing(made);
  }

  async function moveSelected(points: readonly Vec3[]): Promise<void> {
    await findings
      .edit('moveAnnotation', { ...selection.value!, points: [...points] })
      .finally(() => moving.value === points && (moving.value = undefined));
  }

  async function removeSelected(): Promise<void> {
    if (!selected.value) return;
    const removed = selection.value!;
    selection.value = undefined;
    await findings.edit('removeAnnotation', removed);
  }

  async function exportVisible(): Promise<void> {
    const [{ place }, groupIds] = [viewer, visible.value.map(({ group }) => group.id)];
    const [destination] = await useDialogs().choosePlaces('save');
    if (!place || !destination) return;
    const path = await mirror.use('exportGeoJson', { ...place, groupIds, handle: destination.handle });
    useNotices().tell(`Exported to ${path}`);
  }

  return {
    ...{ hidden, colorings, filter, openGroupId, moving, own, listed, visible, selected, drawing },
    ...{
      depthOf,
      elsewhere,
      visibleOn,
      pick,
      select,
      toggleDrawing,
      addGroup,
      moveSelected,
      removeSelected,
      exportVisible,
    },
  };
});
