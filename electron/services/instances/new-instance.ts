// The identity of a new SEG or SR, and what it takes from its source.
import { rangeOf } from '../../../shared/collections';
import type { Source } from '../../../shared/document/history';
import { type Inherited, type NewInstance, readInherited } from '../../../shared/formats/inherited';
import type { Volume } from '../../../shared/series/stacks';
import { withDicomFile } from '../files/dicom-file';
import type { ScannedFile } from '../scan/scan';
import { newUid } from './uid';

/** Well above the numbers that scanners give, since the study may hold series that we were not shown. */
const FIRST_SERIES_NUMBER = 1000;

export function unusedSeriesNumber(taken: readonly (number | undefined)[]): number {
  const usable = taken.filter((number): number is number => Number.isInteger(number) && number! < 2 ** 31 - 1);
  return Math.max(FIRST_SERIES_NUMBER, rangeOf(usable)[1] + 1);
}

/** Adds it to `taken`, so that the next series gets another. */
export function takeSeriesNumber(taken: (number | undefined)[]): number {
  const number = unusedSeriesNumber(taken);
  taken.push(number);
  return number;
}

export function newInstance(seriesNumber: number, seriesDescription: string): NewInstance {
  return { sopInstanceUid: newUid(), seriesUid: newUid(), seriesNumber, seriesDescription, created: new Date() };
}

export function inheritedFrom(volume: Volume<ScannedFile>): Inherited {
  return withDicomFile(volume.locations[0]!.instance.path, (file) => readInherited(file.data));
}

/** What a new SEG, SR or structure set is about. */
export type ResultSource = Pick<Source, 'image' | 'inherited'>;

export function resultSourceOf(volume: Volume<ScannedFile>): ResultSource {
  return { image: volume.image, inherited: inheritedFrom(volume) };
}
