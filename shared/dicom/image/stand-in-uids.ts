// UIDs for those that an anonymiser emptied or replaced by a word. They depend on the files alone, so saved work finds
// its images again.
import { type ByteSource, viewOf } from '../../bytes';
import { crc32 } from '../../hash';
import type { Keyword } from '../attributes';
import type { DataSet } from '../data-set';
import { normaliseDate, normaliseTime } from '../dates';
import type { DicomFile } from '../file';
import { bitsPerFrame, readPixelLayout } from '../pixels/layout';
import { identifiesNothing, uidFromText } from '../uid';
import { fitText } from '../values';

const CHUNK_BYTES = 2 ** 22;
const SAMPLE_BYTES = 2 ** 14;

const textsOf = (data: DataSet, ...keywords: Keyword[]) => keywords.map((keyword) => data.text(keyword));

/** From the values as a SEG or SR repairs them, so that one which kept the word comes to the same study. */
function standInForWord(data: DataSet, word: string): string {
  const patient = [
    fitText(data.text('PatientID'), 'LO'),
    fitText(data.text('PatientName'), 'PN'),
    normaliseDate(data.text('PatientBirthDate')),
  ];
  const when = [normaliseDate(data.text('StudyDate')), normaliseTime(data.text('StudyTime'))];
  const numbers = textsOf(data, 'StudyID', 'AccessionNumber').map((text) => fitText(text, 'SH'));
  return uidFromText(JSON.stringify([word, patient, when, numbers]));
}

export function studyUidOf(data: DataSet): string {
  const stated = data.text('StudyInstanceUID');
  if (stated) return identifiesNothing(stated) ? standInForWord(data, stated) : stated;
  const patient = textsOf(data, 'PatientID', 'PatientName', 'PatientBirthDate');
  const study = textsOf(data, 'StudyDate', 'StudyTime', 'StudyID', 'AccessionNumber');
  // A study can have several frames of reference, but without a patient or a date nothing else keeps studies apart.
  const space = patient.some(Boolean) && study[0] ? '' : data.text('FrameOfReferenceUID');
  return uidFromText(JSON.stringify([patient, study, space]));
}

export function standInSeriesUid(data: DataSet, studyUid: string): string {
  const series = textsOf(data, 'Modality', 'SeriesNumber', 'SeriesDate', 'SeriesTime', 'SeriesDescription');
  const space = data.text('SeriesInstanceUID') || data.text('FrameOfReferenceUID');
  const technique = [...textsOf(data, 'ProtocolName', 'ConvolutionKernel'), space];
  return uidFromText(JSON.stringify([studyUid, textsOf(data, 'PatientID', 'PatientName'), series, technique]));
}

export const standInFrameOfReference = (scope: string) => uidFromText(`frame of reference ${scope}`);

/** A word is the same in every study, so it can join the series of one at most. */
export const frameOfReferenceForWord = (studyUid: string, word: string) =>
  standInFrameOfReference(`${studyUid} ${word}`);

/** From every byte, pixels included: only a true copy may pass for the same image. */
export function standInInstanceUid(body: ByteSource): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9];
  for (let offset = 0; offset < body.size; offset += CHUNK_BYTES) {
    const bytes = body.read(offset, Math.min(CHUNK_BYTES, body.size - offset));
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length;) {
      const whole = at + 4 <= bytes.length;
      const word = whole ? view.getInt32(at, true) : bytes[at]!;
      at += whole ? 4 : 1;
      a = Math.imul(a ^ word ^ (a >>> 13), 0x01000193);
      b = Math.imul((b + word) ^ (b >>> 15), 0x85ebca6b);
    }
  }
  return uidFromText(`instance ${body.size} ${a} ${b}`);
}

/** Tells different images apart by the length of their pixel data and a part from its middle. */
export function pixelSampleOf(file: DicomFile): string {
  const { body } = file;
  const layout = readPixelLayout(file);
  const { offset, encapsulated, frameCount } = layout;
  // Bytes after the last pixel make no other image.
  const length = encapsulated ? undefined : Math.ceil((bitsPerFrame(layout) * frameCount) / 8);
  // How a compressed frame is split into fragments may change from copy to copy, but its last bytes do not.
  const size = Math.min(SAMPLE_BYTES, length ?? Math.ceil((body.size - offset) / 2));
  const start = length === undefined ? body.size - size : offset + Math.floor((length - size) / 2);
  return `${length} ${crc32(body.read(start, size))}`;
}
