// The modules and macros that all the objects share, and the rules for every element.
import { elementProblem } from '../dicom/model/check';
import { keywordOf } from '../dicom/model/dictionary';
import { type DataElement, textValues } from '../dicom/model/element';
import { codeKey } from '../terminology/code';
import { quoted } from '../text';
import type { Place } from './place';
import { absent, checkRules, oneItem, oneOf, present, type Rules } from './rules';

export const SOP_REFERENCE: Rules = { ReferencedSOPClassUID: 1, ReferencedSOPInstanceUID: 1 };
export const ALGORITHM: Rules = { AlgorithmFamilyCodeSequence: oneItem(1), AlgorithmName: 1, AlgorithmVersion: 1 };
export const CONTENT_IDENTIFICATION: Rules = { InstanceNumber: 1, ContentLabel: 1, ContentDescription: 2 };
export const ENHANCED_EQUIPMENT: Rules = {
  Manufacturer: 1,
  ManufacturerModelName: 1,
  DeviceSerialNumber: 1,
  SoftwareVersions: 1,
};

const IN_TRIAL = present('ClinicalTrialSponsorName', 'ClinicalTrialProtocolID', 'ClinicalTrialSubjectID');
const REFERENCED_SERIES: Rules = {
  SeriesInstanceUID: 1,
  ReferencedInstanceSequence: { type: 1, items: SOP_REFERENCE },
};

/** Patient, General Study, the clinical trial modules, Frame of Reference, Common Instance Reference and SOP Common. */
export const COMPOSITE: Rules = {
  PatientName: 2,
  PatientID: 2,
  PatientBirthDate: 2,
  PatientSex: oneOf(2, 'M', 'F', 'O'),
  PatientIdentityRemoved: oneOf(3, 'YES', 'NO'),
  DeidentificationMethod: {
    type: 1,
    when: {
      text: 'PatientIdentityRemoved is YES and no code says how',
      holds: (place) =>
        place.text('PatientIdentityRemoved') === 'YES' && !place.has('DeidentificationMethodCodeSequence'),
    },
  },
  ClinicalTrialSponsorName: { type: 1, when: IN_TRIAL },
  ClinicalTrialProtocolID: { type: 1, when: IN_TRIAL },
  ClinicalTrialProtocolName: { type: 2, when: IN_TRIAL },
  ClinicalTrialSiteID: { type: 2, when: IN_TRIAL },
  ClinicalTrialSiteName: { type: 2, when: IN_TRIAL },
  ClinicalTrialCoordinatingCenterName: { type: 2, when: present('ClinicalTrialSeriesID') },
  StudyInstanceUID: 1,
  StudyDate: 2,
  StudyTime: 2,
  ReferringPhysicianName: 2,
  StudyID: 2,
  AccessionNumber: 2,
  IssuerOfAccessionNumberSequence: oneItem(3, {
    UniversalEntityID: { type: 1, when: absent('LocalNamespaceEntityID') },
    UniversalEntityIDType: { type: 1, onlyWhen: present('UniversalEntityID') },
  }),
  SourceImageSequence: { type: 3, items: SOP_REFERENCE },
  SeriesInstanceUID: 1,
  SeriesNumber: 1,
  Laterality: oneOf(3, 'R', 'L'),
  Manufacturer: 2,
  FrameOfReferenceUID: { type: 1, when: present('PositionReferenceIndicator') },
  PositionReferenceIndicator: { type: 2, when: present('FrameOfReferenceUID') },
  ReferencedSeriesSequence: { type: 3, items: REFERENCED_SERIES },
  StudiesContainingOtherReferencedInstancesSequence: {
    type: 3,
    items: { StudyInstanceUID: 1, ReferencedSeriesSequence: { type: 1, items: REFERENCED_SERIES } },
  },
  ContributingEquipmentSequence: { type: 3, items: { PurposeOfReferenceCodeSequence: oneItem(1), Manufacturer: 1 } },
  CodingSchemeIdentificationSequence: { type: 3, items: { CodingSchemeDesignator: 1 } },
  ContentDate: 1,
  ContentTime: 1,
  InstanceNumber: 1,
  SOPClassUID: 1,
  SOPInstanceUID: 1,
};

/** PS3.3 table 8.8-1a. */
const CODE: Rules = {
  CodeValue: { type: 1, onlyWhen: absent('LongCodeValue', 'URNCodeValue') },
  CodingSchemeDesignator: { type: 1, when: absent('URNCodeValue') },
  CodeMeaning: 1,
};
const CODE_SEQUENCE = /CodeSequence$|^(AnatomicRegion|PrimaryAnatomicStructure)(Modifier)?Sequence$/;

function checkCode(item: Place): void {
  checkRules(item, CODE);
  if (item.has('LongCodeValue') && item.text('LongCodeValue').length <= 16) {
    item.error('LongCodeValue', 'is only for values of more than 16 characters');
  }
  const [scheme, value] = [item.text('CodingSchemeDesignator'), item.text('CodeValue')];
  const key = codeKey({ scheme, value });
  if (scheme !== 'SCT' && key.startsWith('SCT:')) {
    item.warn('CodeValue', `${scheme}:${value} is retired; it is now ${key}`, 'retired code');
  }
}

function textProblem(element: DataElement, declaresCharacterSet: boolean): string | undefined {
  if (element.kind !== 'text') return undefined;
  if (!declaresCharacterSet && /[^\0-\x7f]/.test(element.text)) {
    return 'has characters beyond ASCII, and no SpecificCharacterSet says which';
  }
  const rootless = element.vr === 'UI' && textValues(element).find((uid) => /^([3-9]|[12]\d|[0.]+$)/.test(uid));
  return rootless ? `${quoted(rootless)} is no UID: one starts with 0, 1 or 2 and is not all zeros` : undefined;
}

/** VR, multiplicity, character set and codes, at any depth. */
export function checkElements(place: Place, inheritsCharacterSet = false): void {
  const declares = inheritsCharacterSet || place.text('SpecificCharacterSet') !== '';
  for (const element of place.data) {
    const problem = textProblem(element, declares) ?? elementProblem(element);
    // Private dictionaries are often wrong about a VR.
    if (problem) place[keywordOf(element.tag) ? 'error' : 'warn'](element.tag, problem);
    if (element.kind !== 'sequence') continue;
    const holdsCodes = CODE_SEQUENCE.test(keywordOf(element.tag) ?? '');
    for (const item of place.items(element.tag)) {
      if (holdsCodes) checkCode(item);
      checkElements(item, declares);
    }
  }
}

/** PS3.10 table 7.1-1. */
export function checkFileMeta(meta: Place, root: Place): void {
  checkElements(meta);
  checkRules(meta, { MediaStorageSOPClassUID: 1, MediaStorageSOPInstanceUID: 1, ImplementationClassUID: 1 });
  for (const [copy, original] of [
    ['MediaStorageSOPClassUID', 'SOPClassUID'],
    ['MediaStorageSOPInstanceUID', 'SOPInstanceUID'],
  ] as const) {
    if (meta.text(copy) && root.text(original) && meta.text(copy) !== root.text(original)) {
      meta.error(copy, `differs from ${original}`);
    }
  }
}

export function checkIdentifiers(root: Place): void {
  const keywords = ['StudyInstanceUID', 'SeriesInstanceUID', 'SOPInstanceUID'] as const;
  keywords.forEach((keyword, at) => {
    const twin = keywords.slice(0, at).find((other) => root.text(other) === root.text(keyword));
    if (twin && root.text(keyword)) root.error(keyword, `is the same as ${twin}`);
  });
}

/** The Common Instance Reference module lists every instance that is referred to (PS3.3 C.12.2). */
export function checkListed(root: Place, references: readonly Place[]): void {
  const series = [root, ...root.items('StudiesContainingOtherReferencedInstancesSequence')].flatMap((study) =>
    study.items('ReferencedSeriesSequence'),
  );
  const instances = series.flatMap((one) => one.items('ReferencedInstanceSequence'));
  const listed = new Set(instances.map((instance) => instance.text('ReferencedSOPInstanceUID')));
  for (const reference of [
    ...root.items('SourceImageSequence'),
    ...root.items('ReferencedImageSequence'),
    ...references,
  ]) {
    const uid = reference.text('ReferencedSOPInstanceUID');
    if (uid && !listed.has(uid))
      reference.error('ReferencedSOPInstanceUID', 'is not listed in ReferencedSeriesSequence');
  }
}
