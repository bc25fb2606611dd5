// A code's meaning is free text, whatever its scheme. In a local scheme, so are its value and the scheme's designator.
import type { EditableDataSet } from '../dicom/model/data-set';
import { fingerprint } from '../hash';
import { findConcept } from '../terminology/context-groups';
import { OWN_SCHEME } from '../terminology/personal';
import { REMOVED } from './alias';
import type { Subject } from './subject';

/** The usual designators of PS3.16 Table 8-1, and those of widespread programs. */
const PUBLIC_SCHEME =
  /^(DCM|DCMR|SCT|SRT|SNM3|99SDM|LN|UCUM|MDC|SCPECG|IBSI|RADLEX|FMA|UMLS|NCIt|NCDR|NEU|BARI|BI|ACR|MSH|C[45]|I(9C?|1[01]C?|10P)|ITIS_TSN|RFC\d{4}|IETF\d{4}|ISO\d{3,4}(_\d)?|99PMP|99QIICR|99_OFFIS_DCMTK|99dcmjs|CST4|CORNERSTONEJS)$/i;
/** Voxmark's code for a typed term is a fingerprint of it. Its fixed codes are words. */
const FINGERPRINT = /^[0-9a-f]{16}$/i;
const VALUE_KEYWORDS = ['CodeValue', 'LongCodeValue', 'URNCodeValue'];
const MAX_MEANING_LENGTH = 64;

export function isLocalScheme(item: EditableDataSet): boolean {
  const scheme = item.text('CodingSchemeDesignator');
  return scheme !== OWN_SCHEME && !PUBLIC_SCHEME.test(scheme);
}

const valueKeywordOf = (item: EditableDataSet) => VALUE_KEYWORDS.find((keyword) => item.has(keyword)) ?? 'CodeValue';
const conceptOf = (item: EditableDataSet) =>
  findConcept({ scheme: item.text('CodingSchemeDesignator'), value: item.text(valueKeywordOf(item)) });

export const standardMeaningOf = (item: EditableDataSet): string | undefined =>
  conceptOf(item)?.code.meaning.slice(0, MAX_MEANING_LENGTH);

/** The same for the same text throughout an export, and of no use to confirm a guess at it. */
const standInFor = (text: string, { alias }: Subject) => fingerprint(alias.mapUid(`code ${text}`)).toUpperCase();

function cleanValue(item: EditableDataSet, subject: Subject, isMeaningClean: boolean): void {
  const { cleaner, options } = subject;
  const keyword = valueKeywordOf(item);
  const scheme = item.text('CodingSchemeDesignator');
  const value = item.text(keyword);
  const set = (key: string, text: string) => item.set(key, text, { unchecked: true });
  const isKnown = (text: string) => cleaner.withoutKnown(text) !== text;
  const replaceValue = () => {
    for (const one of VALUE_KEYWORDS) item.delete(one);
    set('CodeValue', standInFor(`${scheme} ${value}`, subject));
  };
  if (isLocalScheme(item)) {
    if (options.keepDescriptions && cleaner.clean(value) === value && !isKnown(scheme)) return;
    // A designator often names the hospital.
    set('CodingSchemeDesignator', `99${standInFor(scheme, subject).slice(0, 8)}`).delete('CodingSchemeVersion');
    replaceValue();
  } else if (scheme === OWN_SCHEME) {
    // The old fingerprint would confirm a guess at the name that was taken out.
    if (FINGERPRINT.test(value) ? !isMeaningClean : cleaner.withoutKnownNumbers(value) !== value) replaceValue();
  } else if (scheme === 'UCUM') {
    // Only what is in braces is free: Ng is a name, but ng/mL is not.
    set(
      keyword,
      value.replace(/\{[^}]*\}/g, (note) => cleaner.withoutKnown(note)),
    );
  } else if (isKnown(value)) replaceValue();
}

/** Returns the words that stay and that somebody should read. */
export function cleanCode(item: EditableDataSet, subject: Subject): string[] {
  if (!item.has('CodeMeaning') && !item.has(valueKeywordOf(item))) return [];
  const meaning = item.text('CodeMeaning');
  const concept = conceptOf(item);
  const isStandard = concept?.meanings.some((one) => one.toLowerCase() === meaning.toLowerCase());
  if (isStandard) return [];
  const cleaned = subject.labels.clean(meaning);
  const isTyped = isLocalScheme(item) || FINGERPRINT.test(item.text('CodeValue'));
  if (!concept) cleanValue(item, subject, cleaned === meaning);
  if (cleaned !== meaning) {
    const unit = item.text('CodingSchemeDesignator') === 'UCUM' ? item.text(valueKeywordOf(item)) : undefined;
    const words = /\p{L}/u.test(cleaned) ? cleaned : REMOVED;
    item.set('CodeMeaning', standardMeaningOf(item) ?? unit ?? words, { unchecked: true });
  }
  if (!subject.options.keepDescriptions) return isTyped ? [item.text('CodeMeaning')] : [];
  return [item.text('CodeMeaning'), ...(isLocalScheme(item) ? [item.text('CodingSchemeDesignator')] : [])];
}
