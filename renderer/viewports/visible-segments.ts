import { computed } from 'vue';
import { useConnection } from '../bridge/connection';
import { useFindings } from '../stores/findings';
import type { Pane } from '../stores/pane';
import { useShownGuests } from '../stores/resampled-segments';
import { useViewer } from '../stores/viewer';

/** What a viewport draws: guests from other series first, so that the stack's own lie on top. */
export function useVisibleSegments({ image }: Pane) {
  const { mirror } = useConnection();
  const [viewer, findings, shownGuests] = [useViewer(), useFindings(), useShownGuests()];
  return computed(() => {
    const shownId = image.value?.id;
    if (!viewer.showsMasks || !shownId) return [];
    const masks = shownGuests.masksOn(shownId);
    const guests = mirror.document.value.segments.flatMap((segment) => {
      const mask = segment.stackId !== shownId && masks?.get(segment.id);
      return mask ? [{ ...segment, mask }] : [];
    });
    const own = mirror.segments.value.filter(({ stackId }) => stackId === shownId);
    return [...guests, ...own].filter(({ id }) => !findings.hidden.has(id));
  });
}
