// Reads the tiled SEGs that lie over a slide, and draws squares of them for the window. These functions run in workers.
import type { OverlayView } from '../../../shared/api/slides';
import { getOrCreate } from '../../../shared/collections';
import { type Affine, chained, inverse, pixelsToBase } from '../../../shared/dicom/image/tile-matrix';
import { InputError } from '../../../shared/errors';
import type { Seg } from '../../../shared/formats/seg/model';
import { explainLack, joinParts } from '../../../shared/formats/seg/parts';
import { type Message, message, word } from '../../../shared/messages/message';
import type { Focus } from '../../../shared/slide/focus';
import { belongingOfTiles, drawOverlay } from '../../../shared/slide/overlay';
import type { Slide } from '../../../shared/slide/slide';
import { checkUnchanged } from '../files/file-source';
import { readSegPart } from '../segmentations/seg-file';
import type { ListedFile } from './tile-files';

const MAX_KEPT_OVERLAYS = 8;

export interface OverlaySource {
  /** The files of each level, the finest first. */
  readonly levels: readonly (readonly ListedFile[])[];
  readonly slide: Slide;
}

/** The finest level that is whole, since coarser ones lose specks. If none is, what there is of the finest. */
async function readBestLevel(levels: OverlaySource['levels']): Promise<Seg> {
  const faults: Message[] = [];
  let partial: Seg | undefined;
  for (const [at, files] of levels.entries()) {
    const parts: Seg[] = [];
    for (const file of files) {
      try {
        checkUnchanged(file);
        parts.push(await readSegPart(file.path));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.push(error.coded);
      }
    }
    if (!parts[0]) continue;
    const all = [parts[0], ...parts.slice(1)] as const;
    const seg = joinParts(all);
    partial ??= seg;
    if (parts.length < files.length || explainLack(all)) continue;
    const { columns, rows } = seg.tiles!.matrix;
    const coarser = at > 0 ? [message('slide.coarserOverlay', { columns, rows })] : [];
    return { ...seg, warnings: [...faults, ...coarser, ...seg.warnings] };
  }
  if (!partial) throw new InputError(faults.map(word).join('\n'));
  return { ...partial, warnings: [...faults, ...partial.warnings] };
}

const overlays = new Map<string, Promise<Seg>>();
const keyOf = ({ levels }: OverlaySource) => JSON.stringify(levels);

function overlayOf(source: OverlaySource): Promise<Seg> {
  if (overlays.size > MAX_KEPT_OVERLAYS) overlays.delete(overlays.keys().next().value!);
  return getOrCreate(overlays, keyOf(source), () => readBestLevel(source.levels));
}

export async function describeOverlay(source: OverlaySource): Promise<OverlayView> {
  const seg = await overlayOf(source);
  const filled = new Set(seg.planes.map(({ segmentNumber }) => segmentNumber));
  const segments = seg.segments.map(({ number, description: { label, color } }) => ({
    ...{ number, label, color },
    isEmpty: !filled.has(number),
  }));
  const ofTile = belongingOfTiles(seg, source.slide);
  const all = seg.planes.map(({ frameIndex }) => ofTile(seg.tiles!.tileOf(frameIndex)));
  const belongings = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  return { type: seg.type, segments, belongings, warnings: seg.warnings };
}

export interface OverlayRequest extends OverlaySource {
  readonly size: number;
  /** From the picture's pixels to those of the slide's finest level. */
  readonly toBase: Affine;
  readonly hidden: readonly number[];
  readonly focus: Focus;
}

export async function readOverlay(request: OverlayRequest): Promise<Uint8Array> {
  const [seg, { slide, size, toBase, hidden, focus }] = [await overlayOf(request), request];
  const toSeg = chained(toBase, inverse(pixelsToBase(seg.tiles!.matrix, slide.levels[0].matrix)));
  return drawOverlay(seg, size, toSeg, { hidden: new Set(hidden), slide, focus });
}
