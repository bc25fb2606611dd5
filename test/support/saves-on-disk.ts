// What a save folder holds, as dcmjs reads it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import dcmjs from 'dcmjs';

const listOf = (items) => [...(items ?? [])];
const nameOf = (item) => item.ConceptNameCodeSequence?.[0].CodeMeaning;
const named = (item, name) => listOf(item?.ContentSequence).filter((child) => nameOf(child) === name);

export function readSavedReport(path) {
  const { dict } = dcmjs.data.DicomMessage.readFile(new Uint8Array(readFileSync(path)).buffer);
  const root = dcmjs.data.DicomMetaDictionary.naturalizeDataset(dict);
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
    studyUid: root.StudyInstanceUID,
    isVerified: root.VerificationFlag === 'VERIFIED',
    reader: String(named(root, 'Person Observer Name')[0]?.PersonName ?? ''),
    predecessors: listOf(root.PredecessorDocumentsSequence)
      .flatMap((study) => listOf(study.ReferencedSeriesSequence))
      .flatMap((series) => listOf(series.ReferencedSOPSequence))
      .map((item) => item.ReferencedSOPInstanceUID),
    said: listOf(named(root, 'Qualitative Evaluations')[0]?.ContentSequence).map(nameOf),
    groups,
  };
}

export const reportsIn = (save) =>
  readdirSync(save)
    .filter((name) => name.startsWith('SR'))
    .map((name) => ({ ...readSavedReport(join(save, name)), save }));

export const savesIn = (folder) =>
  (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => reportsIn(join(folder, name)));
