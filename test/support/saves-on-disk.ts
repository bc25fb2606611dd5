// What a save folder holds, as dcmjs reads it.
import dcmjs from 'dcmjs';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const listOf = (items) => [...(items ?? [])];
const nameOf = (item) => item.ConceptNameCodeSequence?.[0].CodeMeaning;
const named = (item, name) => listOf(item?.ContentSequence).filter((child) => nameOf(child) === name);

const coded = (item, value) =>
  listOf(item?.ContentSequence).filter((child) => child.ConceptNameCodeSequence?.[0].CodeValue === value);
const numbersIn = (item, value) => coded(item, value).map((one) => Number(one.MeasuredValueSequence[0].NumericValue));

export function readDataSet(path) {
  const { dict } = dcmjs.data.DicomMessage.readFile(new Uint8Array(readFileSync(path)).buffer);
  return dcmjs.data.DicomMetaDictionary.naturalizeDataset(dict);
}

/** A report's first file, such as SR.dcm, and those that are named as its parts. */
export const partsOf = (path) => [
  path,
  ...readdirSync(dirname(path))
    .filter((name) => name.startsWith(basename(path).replace(/dcm$/, 'part')))
    .map((name) => join(dirname(path), name)),
];

/** The first file's data set, with the groups of all parts in their order. It throws if one is missing. */
export function readWholeReport(path) {
  const parts = partsOf(path).map(readDataSet);
  const [first] = parts;
  const [count = 1] = numbersIn(coded(first, 'ReportPart')[0], 'PartCount');
  if (parts.length !== count) throw new Error(`${path} has ${parts.length} of its ${count} parts`);
  const groups = parts.flatMap((part) => {
    const places = numbersIn(coded(part, 'ReportPart')[0], 'GroupPlace');
    return listOf(coded(part, '126010')[0].ContentSequence).map((group, at) => ({ group, place: places[at] ?? at }));
  });
  coded(first, '126010')[0].ContentSequence = groups.sort((a, b) => a.place - b.place).map(({ group }) => group);
  return { ...first, partUids: parts.map(({ SOPInstanceUID }) => SOPInstanceUID) };
}

export function readSavedReport(path) {
  const root = readWholeReport(path);
  const groups = named(named(root, 'Imaging Measurements')[0], 'Measurement Group').map((group) => ({
    label: named(group, 'Tracking Identifier')[0].TextValue,
    values: Object.fromEntries(
      listOf(group.ContentSequence)
        .filter(({ ValueType }) => ValueType === 'NUM')
        .map((item) => [
          named(item, 'Derivation')[0]?.ConceptCodeSequence[0].CodeMeaning ?? nameOf(item),
          Number(item.MeasuredValueSequence[0].NumericValue),
        ]),
    ),
  }));
  return {
    id: root.SOPInstanceUID,
    partUids: root.partUids,
    studyUid: root.StudyInstanceUID,
    isVerified: root.VerificationFlag === 'VERIFIED',
    reader: String(named(root, 'Person Observer Name')[0]?.PersonName ?? '').replace(/\^$/, ''),
    /** Each part of each earlier version. */
    predecessors: listOf(root.PredecessorDocumentsSequence)
      .flatMap((study) => listOf(study.ReferencedSeriesSequence))
      .flatMap((series) => listOf(series.ReferencedSOPSequence))
      .map((item) => item.ReferencedSOPInstanceUID),
    said: listOf(named(root, 'Qualitative Evaluations')[0]?.ContentSequence).map(nameOf),
    groups,
  };
}

export const reportsIn = (save, read = readSavedReport) =>
  readdirSync(save)
    .filter((name) => /^SR(-\d+)?\.dcm$/.test(name))
    .map((name) => ({ ...read(join(save, name)), save }));

export const savesIn = (folder, read = readSavedReport) =>
  (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => reportsIn(join(folder, name), read));
