// The unit and the entered values behind a report's SUVs, so that whoever opens it gets the same numbers.
import { groupBy } from '../../collections';
import { type DateTime, parseDateTime, parseTime } from '../../dicom/dates';
import type { Attributes } from '../../dicom/values';
import { InputError } from '../../errors';
import type { ImageStack } from '../../series/image-stack';
import { ENTRY_FIELDS, ENTRY_NAMES, type EntryName, parseEntries, type SuvChoice } from '../../suv/entries';
import { type Code, dcm, sameCode, sct, ucum } from '../../terminology/code';
import { SUV_KIND_IDS, SUV_KINDS } from '../../terminology/suv-kinds';
import { code, container, contentItem, numeric, uid } from './content';
import { childNamed, childrenNamed, codeOf, type ContentNode, numberOf, uidOf } from './tree';

const own = (value: string, meaning: string): Code => ({ value, scheme: '99VOXMARK', meaning });

export const SUV_CHOICE = own('SuvChoice', 'Unit and entered values for SUV');
const SERIES = dcm('112002', 'Series Instance UID');
const METHOD = sct('370129005', 'Measurement Method');
const AS_STORED = own('AsStored', 'Values as stored');

const CONCEPTS: Readonly<Record<EntryName, Code>> = {
  weightKg: { value: '29463-7', scheme: 'LN', meaning: 'Patient Weight' },
  heightCm: { value: '8302-2', scheme: 'LN', meaning: 'Patient Height' },
  sex: dcm('121032', 'Subject Sex'),
  doseMbq: dcm('123006', 'Radionuclide Total Dose'),
  halfLifeSeconds: sct('304283002', 'Half-life of radiopharmaceutical'),
  injected: dcm('123003', 'Radiopharmaceutical Start DateTime'),
  decayCorrection: own('DecayCorrection', 'Decay correction'),
  scanStart: own('ScanStart', 'Moment to which decay is corrected'),
};

const ANSWERS: Readonly<Record<string, Code>> = {
  M: dcm('M', 'Male'),
  F: dcm('F', 'Female'),
  O: dcm('121102', 'Other sex'),
  START: own('START', 'To the start of the scan'),
  ADMIN: own('ADMIN', 'To the injection'),
  NONE: own('NONE', 'Not corrected'),
};

const twoDigits = (value = 0) => String(Math.floor(value)).padStart(2, '0');

/** As a time or a date and time, which de-identification shifts together with those of the images. */
function momentValue({ year, month, day, hour, minute, second = 0, offsetMinutes }: DateTime): Attributes {
  const time =
    twoDigits(hour) + twoDigits(minute) + twoDigits(second) + (second % 1 ? (second % 1).toFixed(6).slice(1) : '');
  if (year === undefined) return { ValueType: 'TIME', Time: time };
  const offset = Math.abs(offsetMinutes ?? 0);
  const zone =
    offsetMinutes === undefined
      ? ''
      : `${offsetMinutes < 0 ? '-' : '+'}${twoDigits(offset / 60)}${twoDigits(offset % 60)}`;
  return { ValueType: 'DATETIME', DateTime: `${year}${twoDigits(month)}${twoDigits(day)}${time}${zone}` };
}

function entryValue(name: EntryName, value: string | number): Attributes {
  const { unit = '', choices } = ENTRY_FIELDS[name];
  if (typeof value === 'number') return numeric(value, ucum(unit, unit));
  if (choices) return code(ANSWERS[value]!);
  const dated = parseDateTime(value);
  return momentValue(dated?.minute === undefined ? parseTime(value)! : dated);
}

const isDefault = ({ kind = 'bw', entries }: SuvChoice) => kind === 'bw' && Object.keys(entries).length === 0;

/** One container for each series that is not simply in SUVbw by its own headers. */
export function suvChoiceItems(images: readonly ImageStack[]): Attributes[] {
  return [...groupBy(images, ({ seriesUid }) => seriesUid).values()].flatMap(([{ seriesUid, suvChoice }]) => {
    if (!suvChoice || isDefault(suvChoice)) return [];
    const { kind = 'bw', entries } = suvChoice;
    return contentItem('CONTAINS', SUV_CHOICE, container(), [
      contentItem('CONTAINS', SERIES, uid(seriesUid)),
      contentItem('CONTAINS', METHOD, code(kind === 'stored' ? AS_STORED : SUV_KINDS[kind].method)),
      ...ENTRY_NAMES.map((name) => {
        const value = entries[name];
        return value === undefined ? undefined : contentItem('CONTAINS', CONCEPTS[name], entryValue(name, value));
      }),
    ]);
  });
}

function entryIn(node: ContentNode | undefined, hasTrueTimes: boolean): string | number | undefined {
  if (node?.valueType === 'NUM') return numberOf(node).value;
  if (node?.valueType === 'CODE') return Object.keys(ANSWERS).find((key) => sameCode(codeOf(node), ANSWERS[key]!));
  return hasTrueTimes ? node?.data.text('DateTime') || node?.data.text('Time') : undefined;
}

/** By Series Instance UID. A choice with a value that could not have been entered is left out whole. */
export function readSuvChoices(root: ContentNode): Map<string, SuvChoice> {
  const hasTrueTimes = root.data.text('LongitudinalTemporalInformationModified') !== 'REMOVED';
  const choices = new Map<string, SuvChoice>();
  for (const node of childrenNamed(root, SUV_CHOICE)) {
    const method = codeOf(childNamed(node, METHOD));
    const kind = sameCode(method, AS_STORED)
      ? 'stored'
      : SUV_KIND_IDS.find((id) => sameCode(method, SUV_KINDS[id].method));
    const given = ENTRY_NAMES.map((name) => [name, entryIn(childNamed(node, CONCEPTS[name]), hasTrueTimes)]);
    try {
      choices.set(uidOf(childNamed(node, SERIES)), { kind, entries: parseEntries(Object.fromEntries(given)) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return choices;
}
