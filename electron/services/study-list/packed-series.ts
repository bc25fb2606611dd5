// The headers of one series below one opened path. They stay packed until they are needed, so that the study list
// takes time and memory by the number of series, and not of files.
import { decode, encode } from '@msgpack/msgpack';
import { dirname } from 'node:path';
import type { StackView } from '../../../shared/api/views';
import { getOrCreate } from '../../../shared/collections';
import type { InstanceHeader } from '../../../shared/dicom/header';
import { groupSeries, seriesKeyOf } from '../../../shared/series/series';
import { damagedAmong, type ScannedFile, type SkippedFile } from '../scan/scan';
import { type Delta, fromDeltas, toDeltas } from './delta';
import { stackViews } from './stack-views';
import { inChosenUnit, type ListedSeries, withValuesKeys } from './suv-series';

/** What the list shows of a series of images. */
export interface Summary extends Pick<ListedSeries, 'warnings' | 'suv'> {
  readonly stacks: readonly StackView[];
  readonly instanceCount: number;
}

export interface PackedSeries extends Pick<InstanceHeader, 'patient' | 'study' | 'series'> {
  readonly headers: Uint8Array;
  readonly firstPath: string;
  readonly lastPath: string;
  /** The folder or archive that its first file lies in. */
  readonly place: string;
  /** With PET in its default unit. Absent if any file is not an image that can be shown, or of another series. */
  readonly summary?: Summary;
  readonly damaged: readonly SkippedFile[];
}

const unpacked = new WeakMap<PackedSeries, readonly ScannedFile[]>();
const paths = new WeakMap<PackedSeries, ReadonlySet<string>>();

/** A series is listed under each study that its files name. */
export function listKeyOf(header: Pick<InstanceHeader, 'patient' | 'study' | 'series'>): string {
  return `${header.study.uid}\\${seriesKeyOf(header)}`;
}

function summaryOf(files: readonly ScannedFile[]): Summary | undefined {
  if (!files.every(({ image }) => image)) return undefined;
  const [only, other] = groupSeries(files);
  if (other) return undefined;
  const series = inChosenUnit(withValuesKeys(only!), new Map());
  const { obstacle, warnings, suv, instances } = series;
  return obstacle ? undefined : { warnings, suv, stacks: stackViews(series), instanceCount: instances.length };
}

/** `files` have one list key. */
export function packSeries(files: readonly ScannedFile[]): PackedSeries {
  const { patient, study, series, path, archive } = files[0]!;
  return {
    patient,
    study,
    series,
    // Without the room that the encoder left to grow in.
    headers: encode(toDeltas(files), { ignoreUndefined: true }).slice(),
    firstPath: path,
    lastPath: files.at(-1)!.path,
    place: archive ?? dirname(path),
    summary: summaryOf(files),
    damaged: damagedAmong(files),
  };
}

/** The same objects at every call. */
export function filesIn(packed: PackedSeries): readonly ScannedFile[] {
  return getOrCreate(unpacked, packed, () => fromDeltas<ScannedFile>(decode(packed.headers) as Delta[]));
}

export function holdsPath(packed: PackedSeries, path: string): boolean {
  return getOrCreate(paths, packed, () => new Set(filesIn(packed).map((file) => file.path))).has(path);
}
