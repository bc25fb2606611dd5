// The values under markups, and under the outlines of findings on the other series that they sample.
import { groupBy } from '../../../shared/collections';
import type { Document, Segment } from '../../../shared/document/document';
import type { History } from '../../../shared/document/history';
import type { Markup } from '../../../shared/document/markup';
import type { Sample } from '../../../shared/formats/sr/groups';
import type { Mask } from '../../../shared/mask/plane';
import { maskUnder } from '../../../shared/measure/markup';
import type { Message } from '../../../shared/messages/message';
import { kindOf } from '../../../shared/series/image-kind';
import type { ImageStack } from '../../../shared/series/image-stack';
import { shareFrameOfReference } from '../../../shared/series/relation';
import type { StudyList } from '../study-list/study-list';
import type { SegmentMeasurer } from './segment-measurer';
import type { SegmentResampler } from './segment-resampler';

/** Of the segment or markup with that id. */
export interface RegionValues extends Sample {
  readonly id: string;
}

/** A series that the window shows over a stack. */
type Layers = readonly { readonly stackId: string; readonly fusedId: string }[];

interface Wanted {
  readonly drawing: Segment | Markup;
  readonly image: ImageStack;
}

export class FindingMeasurer {
  constructor(
    private readonly studyList: StudyList,
    private readonly segmentMeasurer: SegmentMeasurer,
    private readonly resampler: SegmentResampler,
  ) {}

  async measure(history: History, document: Document, layers: Layers = []): Promise<RegionValues[]> {
    const byStack = groupBy(this.wanted(history, document, layers), ({ image }) => image.id);
    const regionValues = [...byStack.values()].map((all) =>
      this.measureOn(
        history,
        all[0].image,
        all.map(({ drawing }) => drawing),
      ),
    );
    return (await Promise.all(regionValues)).flat();
  }

  private wanted({ sources }: History, { segments, markups, findings }: Document, layers: Layers): Wanted[] {
    const imageOf = (stackId: string) => this.studyList.findVolume(stackId)?.image ?? sources.get(stackId)?.image;
    const sampled = new Map(findings.map(({ id, sampledStackIds = [] }) => [id, sampledStackIds]));
    return [...segments, ...markups].flatMap((drawing) => {
      const home = imageOf(drawing.stackId)!;
      if (!kindOf(home).hasVoxels) return [];
      const isLinked = (image: ImageStack | undefined): image is ImageStack =>
        shareFrameOfReference(image, home) && image?.id !== home.id;
      const fused = layers.filter(({ stackId }) => stackId === home.id).map(({ fusedId }) => fusedId);
      const others = [...new Set([...(sampled.get(drawing.findingId ?? '') ?? []), ...fused])]
        .map(imageOf)
        .filter(isLinked);
      return ('mask' in drawing ? others : [home, ...others]).map((image) => ({ drawing, image }));
    });
  }

  private async measureOn(
    history: History,
    image: ImageStack,
    drawings: readonly (Segment | Markup)[],
  ): Promise<RegionValues[]> {
    const resampler = drawings.some((drawing) => 'mask' in drawing) ? await this.resampler.on(history, image) : [];
    const outlined = drawings.flatMap(
      (drawing): { id: string; mask: Mask; warnings: readonly Message[]; flat?: boolean }[] => {
        if ('mask' in drawing) return resampler.filter(({ id }) => id === drawing.id);
        const mask = maskUnder(drawing, image.stack);
        return mask?.size ? [{ id: drawing.id, mask, warnings: [], flat: true }] : [];
      },
    );
    const measured = await this.segmentMeasurer.measure(image, outlined);
    return measured.map(({ id, numbers }, at) => {
      const frameIndex = [...outlined[at]!.mask.keys()][0]!;
      return { id, image, frameIndex, numbers };
    });
  }
}
