import { statSync } from 'node:fs';
import { gridOf } from '../../shared/geometry/stack';
import { distinctMessages, type Message, message, word } from '../../shared/messages/message';
import { rescaleInto } from '../../shared/rescale';
import { explainVolume } from '../../shared/series/explain-volume';
import { groupSeries } from '../../shared/series/series';
import { blamingFile, FileError } from '../services/files/file-errors';
import { stampOf } from '../services/files/file-source';
import { probeVolume } from '../services/images/probe';
import { readVolumeFrame } from '../services/images/volume-frame';
import { damagedAmong, scanPaths } from '../services/scan/scan';
import { checkIndex } from './check-index';
import { checked, TEXT } from './options';
import { readableSourceOf, type VolumeSource, volumeSources } from './sources';
import type { Volume } from './volume';

export interface Series {
  readonly uid: string;
  readonly studyUid: string;
  /** YYYYMMDD, or empty. */
  readonly studyDate: string;
  readonly patientName: string;
  readonly patientId: string;
  readonly modality: string;
  readonly description: string;
  /** Without copies. */
  readonly files: readonly string[];
  /** Each stack as its channels, the largest stack first. Empty for a series without images. */
  readonly stacks: readonly (readonly Volume[])[];
  readonly warnings: readonly string[];
}

export interface Scan {
  readonly series: readonly Series[];
  readonly skipped: readonly { readonly file: string; readonly reason: string }[];
}

export function volumeOf(source: VolumeSource, notes: readonly Message[]): Volume {
  const { scanned } = source;
  const { seriesUid, unit, quantity, stack } = scanned.image;
  const sliceCount = stack.positions.length;
  const warnings = distinctMessages([...notes, ...explainVolume(scanned)]);
  const volume: Volume = {
    seriesUid,
    label: scanned.label,
    unit,
    quantity,
    sliceCount,
    geometry: structuredClone(stack),
    warnings: warnings.map(word),
    async readSlice(frameIndex) {
      checkIndex(frameIndex, sliceCount, 'slice');
      const frame = await readVolumeFrame(readableSourceOf(volume, frameIndex).scanned, frameIndex);
      return rescaleInto(new Float64Array(frame.stored.length), frame);
    },
    pointAt({ frameIndex, row, column }) {
      checkIndex(frameIndex, sliceCount, 'slice');
      return gridOf(stack).pointAt(frameIndex, row, column);
    },
    locate: (point) => gridOf(stack).locate(point),
    probe: async (points) => probeVolume(readableSourceOf(volume).scanned, points),
  };
  volumeSources.set(volume, { ...source, warnings });
  return volume;
}

/** Lists the series in files, folders, DICOMDIRs and zip archives. Only headers are read. */
export function scan(...paths: string[]): Scan {
  for (const path of paths) if (!stampOf(path)) blamingFile(path, () => statSync(path));
  const { files, skipped } = scanPaths(paths);
  const damaged = skipped.filter((one) => !one.foreign);
  const damage = damaged
    .slice(0, 1)
    .map(({ file, reason }) => message('command.skippedSlices', { count: damaged.length, file, reason }));
  const all = groupSeries(files);
  const series = all.map(({ uid, study, patient, modality, description, instances, stacks, warnings }): Series => {
    const seriesNumbers = all.filter((other) => other.study.uid === study.uid).map((other) => other.number);
    const notes = [...damage, ...warnings];
    return {
      uid,
      studyUid: study.uid,
      studyDate: study.date,
      patientName: patient.name,
      patientId: patient.id,
      modality,
      description,
      files: instances.map(({ path }) => path),
      stacks: stacks.map((stack, index) =>
        stack.map((scanned) =>
          volumeOf({ scanned, stack, allSeries: all, seriesNumbers }, index === 0 ? notes : damage),
        ),
      ),
      warnings: warnings.map(word),
    };
  });
  return { series, skipped: [...skipped, ...damagedAmong(files)].map(({ file, reason }) => ({ file, reason })) };
}

/** The first channel of the largest stack. `seriesUid` is needed if there are several image series. */
export function openVolume(path: string, options: { readonly seriesUid?: string } = {}): Volume {
  const { seriesUid } = checked('openVolume', { seriesUid: TEXT }, options);
  const { series, skipped } = scan(path);
  const images = series.filter(({ stacks }) => stacks.length > 0);
  const chosen = images.filter(({ uid }) => uid === (seriesUid ?? uid));
  if (chosen.length === 1) return chosen[0]!.stacks[0]![0]!;
  if (images.length === 0) {
    throw new FileError(path, skipped.find(({ file }) => file === path)?.reason ?? 'it holds no DICOM images');
  }
  throw new FileError(path, `seriesUid must be one of: ${images.map(({ uid }) => uid).join(', ')}`);
}
