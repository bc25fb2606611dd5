// Makes an ImageStack of the frames of one channel.
import { getOrCreate } from '../collections';
import type { FrameHeader, FramePlacement } from '../dicom/frame-header';
import type { ImageHeader, InstanceHeader } from '../dicom/header';
import { ADC } from '../dicom/image/adc';
import { isColor } from '../dicom/image/frame-values';
import { frameOfReferenceForWord, standInFrameOfReference } from '../dicom/image/stand-in-uids';
import type { Voi } from '../dicom/image/voi';
import { identifiesNothing } from '../dicom/uid';
import { fingerprint } from '../hash';
import { distinctMessages, message } from '../messages/message';
import { sameCode } from '../terminology/code';
import { SUV_KINDS, suvKindOfUnit } from '../terminology/suv-kinds';
import { otherUidsOf } from './identity';
import type { ImageStack, SourceFrame } from './image-stack';

export interface StackFrame {
  readonly instance: InstanceHeader;
  readonly image: ImageHeader;
  readonly header: FrameHeader;
  /** Among the image's frames. */
  readonly frameIndex: number;
  /** Made up if the header has none. */
  readonly placement: FramePlacement;
  /** The image's, unless each slice of the series has its own. */
  readonly frameOfReferenceUid: string;
}

/** Of one frame: a mosaic's are its tiles. */
export function frameSizeOf({ mosaic, layout }: ImageHeader): { rows: number; columns: number } {
  return mosaic ?? layout;
}

function sourceFrames(frames: readonly StackFrame[]): SourceFrame[] {
  const shared = new Map<string, readonly Voi[]>();
  // Neighbours mostly have the very same list already.
  const known = new Map<readonly Voi[], readonly Voi[]>();
  const share = (vois: readonly Voi[]) => getOrCreate(shared, JSON.stringify(vois), () => vois);
  return frames.map(({ instance, image, header, frameIndex }) => ({
    sopClassUid: instance.sopClassUid,
    sopInstanceUid: instance.sopInstanceUid,
    otherUids: otherUidsOf(instance),
    frameNumber: image.multiFrame ? frameIndex + 1 : undefined,
    rescale: header.rescale,
    padding: header.padding,
    vois: getOrCreate(known, header.vois, () => share(header.vois)),
    mapping: header.mapping,
    thicknessMm: header.thicknessMm,
  }));
}

function frameOfReferenceOf(frame: StackFrame, sources: readonly SourceFrame[]): string {
  const { frameOfReferenceUid: uid, header, instance } = frame;
  if (uid) return identifiesNothing(uid) ? frameOfReferenceForWord(instance.study.uid, uid) : uid;
  if (!header.placement) return '';
  // Slices that other programs' references cannot tell apart are found only by position, so they need a space.
  const references = sources.map((one) => `${one.otherUids?.[0] ?? one.sopInstanceUid}#${one.frameNumber}`);
  return new Set(references).size < sources.length ? standInFrameOfReference(instance.series.uid) : '';
}

function statedUidsOf(frames: readonly StackFrame[], frameOfReferenceUid: string): ImageStack['statedUids'] {
  const others = frames.filter(({ image }) => !image.ownSpace && image.frameOfReferenceUid !== frameOfReferenceUid);
  const framesOfReference = [...new Set(others.map(({ image }) => image.frameOfReferenceUid))].filter(Boolean);
  if (framesOfReference.length === 0 && !frames.some(({ instance }) => instance.standIns)) return undefined;
  const { study, series } = frames[0]!.instance;
  // Saves of 0.2.0 are in the space that the stated Series UID gave.
  const earlier = others.length > 0 && series.statedUid ? [standInFrameOfReference(series.statedUid)] : [];
  return { study: study.statedUid, series: series.statedUid, framesOfReference: [...framesOfReference, ...earlier] };
}

function quantityOf({ unit, quantity, method }: FrameHeader): Pick<ImageStack, 'quantity' | 'method' | 'valueNotes'> {
  const kind = suvKindOfUnit(unit);
  if (kind) return { quantity: SUV_KINDS[kind].quantity, method: SUV_KINDS[kind].method };
  return {
    quantity,
    method,
    valueNotes: !unit && sameCode(quantity, ADC) ? [message('values.adcWithoutUnit')] : undefined,
  };
}

export function describeStack(frames: readonly StackFrame[], doubtful = false): ImageStack {
  const middle = frames[frames.length >> 1]!;
  const { image, instance, header, placement } = middle;
  const { rows, columns } = frameSizeOf(image);
  const stack = {
    rows,
    columns,
    across: placement.across,
    down: placement.down,
    columnSpacingMm: header.columnSpacingMm,
    rowSpacingMm: header.rowSpacingMm,
    positions: frames.map((frame) => frame.placement.position),
    thicknessMm: header.thicknessMm,
  };
  const identities = frames.map((frame) => `${frame.instance.sopInstanceUid}#${frame.frameIndex}`);
  const sources = sourceFrames(frames);
  const oneUnit = frames.every((frame) => frame.header.unit === header.unit);
  const notes = distinctMessages(frames.flatMap((frame) => frame.image.notes ?? []));
  if (!oneUnit) notes.push(message('values.mixedUnits'));
  if (doubtful) notes.push(message('stack.mixedVolumes'));
  const frameOfReferenceUid = frameOfReferenceOf(middle, sources);
  return {
    id: fingerprint(JSON.stringify([instance.study.uid, instance.series.uid, identities, Object.values(stack)])),
    studyUid: instance.study.uid,
    seriesUid: instance.series.uid,
    seriesDescription: instance.series.description,
    modality: instance.series.modality,
    frameOfReferenceUid,
    statedUids: statedUidsOf(frames, frameOfReferenceUid),
    placed: header.placement !== undefined,
    impliedPositions: image.impliedPositions,
    ownSpace: image.ownSpace && true,
    calibration: header.calibration,
    basis: header.basis,
    projection: header.projection,
    regions: header.regions,
    severalScales: header.severalScales,
    mosaic: image.mosaic ? true : undefined,
    unit: oneUnit ? header.unit : '',
    ...(oneUnit && quantityOf(header)),
    lossy: frames.some((frame) => frame.image.lossy),
    color: isColor(image.layout),
    inverted: image.inverted,
    sides: image.sides,
    frameTimeMs: image.frameTimeMs,
    notes: notes.length > 0 ? notes : undefined,
    stack,
    frames: sources,
  };
}
