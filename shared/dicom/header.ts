// The summary of a file that a scan keeps: plain data, cheap to send between threads.
import { InputError } from '../errors';
import { readSegHeader } from '../formats/seg/header';
import { ownImageOf } from '../formats/seg/own-stack';
import { readEarlierWork } from '../formats/sr/earlier-work';
import type { ReportState } from '../formats/sr/model';
import { readPart, type ReportPart } from '../formats/sr/part';
import { reportStateOf } from '../formats/sr/state';
import { fingerprint } from '../hash';
import { PRODUCT } from '../product';
import type { ImageStack } from '../series/image-stack';
import { isTiled } from '../slide/matrix';
import type { DataSet } from './data-set';
import { normaliseDate, normaliseTime } from './dates';
import type { DicomFile } from './file';
import { type ImageHeader, readImageHeader } from './image/image-header';
import { standInInstanceUid, standInSeriesUid, studyUidOf } from './image/stand-in-uids';
import { type PixelLayout, readPixelLayout } from './pixels/layout';
import { isSegmentation, isStructuredReport, SOP_CLASSES } from './sop-classes';
import { identifiesNothing } from './uid';

export type { ImageHeader };

export interface PatientHeader {
  readonly name: string;
  readonly id: string;
  readonly birthDate: string;
  readonly sex: string;
}

export interface StudyHeader {
  readonly uid: string;
  /** Here and below: what the file says, if that is not empty and the UID is a stand-in for it. */
  readonly statedUid?: string;
  readonly date: string;
  readonly time: string;
  readonly description: string;
}

export interface SeriesHeader {
  readonly uid: string;
  readonly statedUid?: string;
  /** The UID that it had when it was scanned, if other series turned out to have that too. */
  readonly sharedUid?: string;
  readonly number?: number;
  readonly description: string;
  readonly modality: string;
  /** Series Date and Series Time as they are stated, joined. */
  readonly started?: string;
}

/** A SEG, SR, RTSTRUCT or ANN. */
export interface ResultHeader {
  readonly kind: 'seg' | 'sr' | 'rt' | 'ann';
  /** Content date and time, in an order that sorts. */
  readonly created: string;
  readonly manufacturer: string;
  readonly referencedSeriesUids: readonly string[];
  /** The SOP Instance UIDs of the reports that this one replaces. */
  readonly predecessorUids: readonly string[];
  /** Of a Save: those of all that its predecessors were made from, and of the files whose findings it took in. */
  readonly earlierUids?: readonly string[];
  /** Of a Save's report that is spread over several files. */
  readonly part?: ReportPart;
  readonly state?: ReportState;
  /** Present for the SEG of a slide: its frame of reference. */
  readonly tiledIn?: string;
  /** Present if that is one file of a pyramid or a concatenation, all of which have this key. */
  readonly tiledPart?: { readonly key: string; readonly columns: number };
  readonly concatenationUid?: string;
  /** The stack that a SEG's frames make by themselves, and whether it was saved on that. */
  readonly ownStack?: { readonly image: ImageStack; readonly savedOn: boolean };
}

export interface InstanceHeader {
  readonly sopClassUid: string;
  readonly sopInstanceUid: string;
  readonly statedUid?: string;
  /** The image's own, series or study UID identifies nothing, and this header holds a stand-in for it. */
  readonly standIns?: boolean;
  /** Present if a scan met another file with the same UID, place and exposure. */
  readonly pixelSample?: string;
  readonly instanceNumber?: number;
  readonly patient: PatientHeader;
  readonly study: StudyHeader;
  readonly series: SeriesHeader;
  readonly image?: ImageHeader;
  readonly result?: ResultHeader;
}

/** What is wrong with a SEG that has none comes out when it is opened. */
function readOwnStack(data: DataSet, layout: PixelLayout): ResultHeader['ownStack'] {
  try {
    const seg = readSegHeader(data, layout);
    return { image: ownImageOf(seg), savedOn: seg.ownStackId !== undefined };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Writers copy the slide's Pyramid UID into unrelated SEGs, so the series and the segments must agree too. */
function readTiledPart(data: DataSet): ResultHeader['tiledPart'] {
  const uid = data.text('PyramidUID') || data.text('ConcatenationUID');
  if (!uid) return undefined;
  const segments = data
    .items('SegmentSequence')
    .map((item) => [item.text('SegmentLabel'), item.number('SegmentNumber')]);
  const key = fingerprint([uid, data.text('SeriesInstanceUID'), ...segments].join());
  return { key, columns: data.number('TotalPixelMatrixColumns') ?? 0 };
}

function resultKindOf(sopClassUid: string): ResultHeader['kind'] | undefined {
  if (sopClassUid === SOP_CLASSES.structureSet) return 'rt';
  if (sopClassUid === SOP_CLASSES.annotations) return 'ann';
  return isSegmentation(sopClassUid) ? 'seg' : isStructuredReport(sopClassUid) ? 'sr' : undefined;
}

function readResult(file: DicomFile, kind: ResultHeader['kind']): ResultHeader {
  const { data } = file;
  const [date, time] =
    kind === 'rt' ? (['StructureSetDate', 'StructureSetTime'] as const) : (['ContentDate', 'ContentTime'] as const);
  const isOnSlide = kind === 'seg' && isTiled(data);
  const isOwnReport = kind === 'sr' && data.text('Manufacturer') === PRODUCT.name;
  const holders = kind === 'seg' || kind === 'ann' ? [data] : data.items('CurrentRequestedProcedureEvidenceSequence');
  return {
    kind,
    created: normaliseDate(data.text(date)) + normaliseTime(data.text(time)),
    manufacturer: data.text('Manufacturer'),
    state: kind === 'sr' ? reportStateOf(data) : undefined,
    tiledIn: isOnSlide ? data.text('FrameOfReferenceUID') : undefined,
    tiledPart: isOnSlide ? readTiledPart(data) : undefined,
    concatenationUid: data.text('ConcatenationUID') || undefined,
    ownStack: kind === 'seg' && !isOnSlide ? readOwnStack(data, readPixelLayout(file)) : undefined,
    referencedSeriesUids: holders
      .flatMap((holder) => holder.items('ReferencedSeriesSequence'))
      .map((series) => series.text('SeriesInstanceUID')),
    predecessorUids: data
      .items('PredecessorDocumentsSequence')
      .flatMap((study) => study.items('ReferencedSeriesSequence'))
      .flatMap((series) => series.items('ReferencedSOPSequence'))
      .map((report) => report.text('ReferencedSOPInstanceUID')),
    earlierUids: isOwnReport ? readEarlierWork(data) : undefined,
    part: isOwnReport ? readPart(data) : undefined,
  };
}

/** A file cut off between two elements parses cleanly, so an image is also known by its class. */
function shouldHavePixels(data: DataSet, sopClassUid: string): boolean {
  return data.has('BitsAllocated') || /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(1|2|4|7|20|128)(\.1)?$/.test(sopClassUid);
}

export function readInstanceHeader(file: DicomFile): InstanceHeader {
  const { data, meta } = file;
  const sopClassUid = data.text('SOPClassUID') || meta.text('MediaStorageSOPClassUID');
  if (!file.pixelData && shouldHavePixels(data, sopClassUid)) {
    throw new InputError('the image has no pixel data; the file may be cut short');
  }
  const kind = resultKindOf(sopClassUid);
  const modality = data.text('Modality');
  const image = file.pixelData && !kind ? readImageHeader(file, modality) : undefined;
  const stated = {
    instance: data.text('SOPInstanceUID'),
    series: data.text('SeriesInstanceUID'),
    study: data.text('StudyInstanceUID'),
  };
  // Other objects may lack UIDs because they are cut short.
  const needsStandIn = (uid: string) => identifiesNothing(uid) && (image !== undefined || uid !== '');
  const ifReplaced = (uid: string) => (uid && identifiesNothing(uid) ? uid : undefined);
  const studyUid = studyUidOf(data);
  return {
    sopClassUid,
    sopInstanceUid: needsStandIn(stated.instance) ? standInInstanceUid(file.body) : stated.instance,
    statedUid: ifReplaced(stated.instance),
    standIns: Object.values(stated).some(needsStandIn) || undefined,
    instanceNumber: data.number('InstanceNumber'),
    patient: {
      name: data.text('PatientName'),
      id: data.text('PatientID'),
      birthDate: normaliseDate(data.text('PatientBirthDate')),
      sex: data.text('PatientSex'),
    },
    study: {
      uid: studyUid,
      statedUid: ifReplaced(stated.study),
      date: normaliseDate(data.text('StudyDate')),
      time: normaliseTime(data.text('StudyTime')),
      description: data.text('StudyDescription'),
    },
    series: {
      uid: needsStandIn(stated.series) ? standInSeriesUid(data, studyUid) : stated.series,
      statedUid: ifReplaced(stated.series),
      number: data.number('SeriesNumber'),
      description: data.text('SeriesDescription'),
      modality,
      started: data.text('SeriesDate') + data.text('SeriesTime') || undefined,
    },
    image,
    result: kind && readResult(file, kind),
  };
}
