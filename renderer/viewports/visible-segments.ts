import { computed } from 'vue';
import { useConnection } from '../bridge/connection';
import { useFindings } from '../stores/findings';
import type { Pane } from '../stores/pane';
import { useResampledSegments } from '../stores/resampled-segments';
import { useViewer } from '../stores/viewer';

/** What a viewport draws: resampled segments first, so that the stack's own lie on top. */
export function useVisibleSegments({ image }: Pane) {
  const { mirror } = useConnection();
  const [viewer, findings, shownResampled] = [useViewer(), useFindings(), useResampledSegments()];
  return computed(() => {
    const shownId = image.value?.id;
    if (!viewer.showsMasks || !shownId) return [];
    const masks = shownResampled.masksOn(shownId);
    const resampledSegments = mirror.document.value.segments.flatMap((segment) => {
      const mask = segment.stackId !== shownId && masks?.get(segment.id);
      return mask ? [{ ...segment, mask }] : [];
    });
    const own = mirror.segments.value.filter(({ stackId }) => stackId === shownId);
    return [...resampledSegments, ...own].filter(({ id }) => !findings.hidden.has(id));
  });
}
