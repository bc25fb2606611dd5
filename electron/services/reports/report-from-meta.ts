// Joins dcmqi's description of a report with the files that it names.
import { groupBy } from '../../../shared/collections';
import { referenceItem } from '../../../shared/dicom/references';
import { uidFromText } from '../../../shared/dicom/uid';
import type { Attributes } from '../../../shared/dicom/values';
import { InputError } from '../../../shared/errors';
import { readInherited } from '../../../shared/formats/inherited';
import { MAX_META_BYTES } from '../../../shared/formats/labels/dcmqi-meta';
import { checkSamePatient } from '../../../shared/formats/same-patient';
import { CONCEPTS, procedureOf } from '../../../shared/formats/sr/concepts';
import { code, container, contentItem, imageReference, uid } from '../../../shared/formats/sr/content';
import { type MetaGroup, readReportMeta, type ReportMeta } from '../../../shared/formats/sr/dcmqi-meta';
import { trackingItems } from '../../../shared/formats/sr/description';
import { deviceItems, encodeReportDocument } from '../../../shared/formats/sr/document';
import { libraryGroups } from '../../../shared/formats/sr/image-library';
import { distinctMessages, message, type Message } from '../../../shared/messages/message';
import { PRODUCT } from '../../../shared/product';
import { explainUids } from '../../../shared/series/image-stack';
import { groupSeries } from '../../../shared/series/series';
import { codeKey, dcm } from '../../../shared/terminology/code';
import { quoted } from '../../../shared/text';
import { withDicomFile } from '../files/dicom-file';
import { blamingFile } from '../files/file-errors';
import { withFileSource } from '../files/file-source';
import { newInstance, unusedSeriesNumber } from '../instances/new-instance';
import { newUid } from '../instances/uid';
import type { Scan, ScannedFile } from '../scan/scan';

const VALUE_MAP = dcm('126100', 'Real World Value Map used for measurement');
const VALUE_MAP_CLASS = '1.2.840.10008.5.1.4.1.1.67';

export function readReportMetaFile(path: string): ReportMeta {
  return withFileSource(path, (source) => {
    if (source.size > MAX_META_BYTES) throw new InputError('metadata is over the limit of 16 MiB');
    return readReportMeta(source.read(0, source.size));
  });
}

const baseName = (path: string) =>
  path
    .replace(/^.*[\\/]/, '')
    .normalize('NFC')
    .toLowerCase();
const distinct = (files: readonly ScannedFile[]) => [
  ...new Map(files.map((file) => [file.sopInstanceUid, file])).values(),
];

function readSegments({ path }: ScannedFile) {
  return withDicomFile(path, ({ data }) =>
    data.items('SegmentSequence').map((item) => ({
      number: item.number('SegmentNumber'),
      trackingId: item.text('TrackingID') || item.text('SegmentLabel'),
      trackingUid: item.text('TrackingUID'),
    })),
  );
}

class Assembly {
  readonly warnings: Message[] = [];
  /** What the groups refer to. */
  readonly objects = new Set<ScannedFile>();
  readonly sourceSeriesUids = new Set<string>();
  private readonly byName;
  private readonly byUid;
  private readonly segments = new Map<ScannedFile, ReturnType<typeof readSegments>>();

  constructor(private readonly scan: Scan) {
    this.byName = groupBy(scan.files, ({ path }) => baseName(path));
    this.byUid = groupBy(scan.files, (file) => file.sopInstanceUid);
  }

  /** Slices of different series often share a name, so those of the measured series are preferred. */
  named(name: string): ScannedFile | undefined {
    const all = this.byName.get(baseName(name)) ?? [];
    const tail = `/${name.replaceAll('\\', '/').replace(/^(\.?\/)+/, '')}`;
    const narrowings = [
      (file: ScannedFile) => `/${file.path.replaceAll('\\', '/')}`.endsWith(tail),
      (file: ScannedFile) => this.objects.has(file) || this.sourceSeriesUids.has(file.series.uid),
    ];
    const found = distinct(
      narrowings.reduce<ScannedFile[]>((left, fits) => (left.some(fits) ? left.filter(fits) : left), all),
    );
    if (found.length > 1) throw new InputError(`${quoted(name)} could be ${found[0]!.path} or ${found[1]!.path}`);
    return found[0];
  }

  whyAbsent(name: string): string {
    const skipped = this.scan.skipped.find(({ file }) => baseName(file) === baseName(name));
    return skipped ? `cannot be read: ${skipped.reason}` : 'is not among the sources';
  }

  group(group: MetaGroup, activitySession?: Attributes): Attributes {
    const outline = group.segment && this.outlineOf(group, group.segment);
    const id = group.trackingId ?? outline?.trackingId;
    if (!id) throw new InputError(`${group.path} has no TrackingIdentifier`);
    if (!outline && group.sourceSeriesUid) this.sourceSeriesUids.add(group.sourceSeriesUid);
    return contentItem('CONTAINS', CONCEPTS.group, container(outline ? '1411' : '1501'), [
      activitySession,
      ...trackingItems({ id, uid: group.trackingUid ?? (outline?.trackingUid || newUid()) }),
      ...group.description,
      ...(outline?.items ?? []),
      group.valueMapUid ? this.valueMapItem(group.path, group.valueMapUid) : undefined,
      ...group.results,
    ]);
  }

  private object(place: string, instanceUid: string, kind: string, fits: (file: ScannedFile) => boolean): ScannedFile {
    const file = this.byUid.get(instanceUid)?.find(fits);
    const damaged = this.scan.skipped.find(({ foreign }) => !foreign);
    const hint = damaged ? ` (${damaged.file}: ${damaged.reason})` : '';
    if (!file) throw new InputError(`${place} names the ${kind} ${instanceUid}, which is not among the sources${hint}`);
    this.objects.add(file);
    return file;
  }

  private valueMapItem(place: string, instanceUid: string): Attributes {
    const map = this.object(place, instanceUid, 'value map', ({ sopClassUid }) => sopClassUid === VALUE_MAP_CLASS);
    const { sopClassUid, sopInstanceUid } = map;
    const reference = referenceItem({ sopClassUid, sopInstanceUid });
    return contentItem('CONTAINS', VALUE_MAP, { ValueType: 'COMPOSITE', ReferencedSOPSequence: reference });
  }

  private outlineOf(
    { path, sourceSeriesUid }: MetaGroup,
    { sopInstanceUid, number }: NonNullable<MetaGroup['segment']>,
  ) {
    const seg = this.object(path, sopInstanceUid, 'SEG', ({ result }) => result?.kind === 'seg');
    if (!this.segments.has(seg)) this.segments.set(seg, readSegments(seg));
    const segment = this.segments.get(seg)!.find((one) => one.number === number);
    if (!segment) throw new InputError(`${path} names segment ${number}, which ${seg.path} does not have`);
    const drawnOn = seg.result!.referencedSeriesUids;
    const seriesUid = sourceSeriesUid ?? drawnOn[0];
    if (!seriesUid)
      throw new InputError(`${path} has no SourceSeriesForImageSegmentation, and its SEG names no series`);
    if (drawnOn.length > 0 && !drawnOn.includes(seriesUid)) {
      this.warnings.push(message('report.otherSourceSeries', { path, named: seriesUid, drawnOn: drawnOn[0]! }));
    }
    this.sourceSeriesUids.add(seriesUid);
    const reference = {
      ...referenceItem({ sopClassUid: seg.sopClassUid, sopInstanceUid }),
      ReferencedSegmentNumber: number,
    };
    const items = [
      contentItem('CONTAINS', CONCEPTS.referencedSegment, imageReference(reference)),
      contentItem('CONTAINS', CONCEPTS.sourceSeries, uid(seriesUid)),
    ];
    return { ...segment, items };
  }
}

/** Without a list: the measured series or, if no group names one, every image. */
function libraryOf(meta: ReportMeta, assembly: Assembly, scan: Scan, skipMissing: boolean): ScannedFile[] {
  const { sourceSeriesUids: measured } = assembly;
  if (!meta.imageLibrary) {
    return distinct(
      scan.files.filter(({ image, series }) => image && (measured.size === 0 || measured.has(series.uid))),
    );
  }
  const found = meta.imageLibrary.flatMap((name) => {
    const file = assembly.named(name);
    if (file && !file.image) throw new InputError(`imageLibrary names ${file.path}, which is no image`);
    if (file || skipMissing) return file ?? [];
    throw new InputError(
      `imageLibrary names ${quoted(name)}, which ${assembly.whyAbsent(name)}; --skip-missing leaves it out`,
    );
  });
  const lacking = meta.imageLibrary.length - found.length;
  if (lacking > 0) assembly.warnings.push(message('report.libraryLacks', { count: lacking }));
  return distinct(found);
}

/** Errors that name no file are the metadata's. */
export function encodeReportFromMeta(meta: ReportMeta, scan: Scan, skipMissing = false) {
  const assembly = new Assembly(scan);
  const { warnings } = assembly;
  const groups = meta.groups.map((group) => assembly.group(group, meta.activitySession));
  const images = libraryOf(meta, assembly, scan, skipMissing);
  const context = meta.compositeContext.flatMap((name) => {
    const file = assembly.named(name);
    if (!file) warnings.push(message('report.contextAbsent', { name: quoted(name), reason: assembly.whyAbsent(name) }));
    return file ?? [];
  });
  const evidence = distinct([...assembly.objects, ...context, ...images]);
  const [first] = evidence;
  if (!first) throw new InputError('it names no file among the sources, so there is no patient or study to report on');
  for (const [file] of groupBy(evidence, ({ patient }) => `${patient.id} ${patient.name}`).values()) {
    warnings.push(...blamingFile(file.path, () => checkSamePatient(file.patient, first.patient, false)));
  }
  const inStudy = ({ study }: ScannedFile) => study.uid === first.study.uid;
  if (!evidence.every(inStudy)) warnings.push(message('report.severalStudies', { file: first.path }));
  const stacks = groupSeries(images).flatMap((series) => series.stacks.flat().map(({ image }) => image));
  const usual = (stacks.length > 0 ? stacks : [{ modality: '' }]).map(({ modality }) => procedureOf(modality));
  const procedures = [...groupBy(meta.procedure ? [meta.procedure] : usual, codeKey).values()];
  const seriesNumber =
    meta.seriesNumber ?? unusedSeriesNumber(scan.files.filter(inStudy).map(({ series }) => series.number));
  const instance = newInstance(seriesNumber, meta.seriesDescription ?? 'Measurements');
  const ourselves = { uid: uidFromText(`${PRODUCT.implementationUid} observer`), name: PRODUCT.name };
  const bytes = encodeReportDocument({
    instance,
    inherited: withDicomFile((images.find(inStudy) ?? first).path, ({ data }) => readInherited(data)),
    observers: meta.observers.length > 0 ? meta.observers : deviceItems(ourselves),
    procedures: procedures.map(([one]) => contentItem('HAS CONCEPT MOD', CONCEPTS.procedureReported, code(one))),
    library: libraryGroups(stacks),
    groups,
    evidence: evidence.map(({ sopClassUid, sopInstanceUid, series, study }) => {
      return { sopClassUid, sopInstanceUid, seriesUid: series.uid, studyUid: study.uid };
    }),
    state: meta.state,
    verifier: meta.person,
    attributes: { InstanceNumber: meta.instanceNumber ?? 1 },
  });
  return {
    bytes,
    instance,
    warnings: [...meta.warnings, ...warnings, ...distinctMessages(stacks.flatMap(explainUids))],
  };
}
