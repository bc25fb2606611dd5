// What a user can state in place of the files, and the choice of unit for a PET series.
import { parseDateTime, parseTime } from '../dicom/dates';
import { InputError } from '../errors';
import { type Sex, SEXES, type SuvKind } from '../terminology/suv-kinds';
import { meaningsOfNumber } from '../typed-number';

export const DECAY_CORRECTIONS = ['START', 'ADMIN', 'NONE'] as const;

export interface SuvEntries {
  readonly weightKg?: number;
  readonly heightCm?: number;
  readonly sex?: Sex;
  readonly doseMbq?: number;
  readonly halfLifeSeconds?: number;
  /** A time of day, or a date and time, year first. */
  readonly injected?: string;
  readonly decayCorrection?: (typeof DECAY_CORRECTIONS)[number];
  /** The moment to which a START series was corrected, in the same form. */
  readonly scanStart?: string;
}

export type EntryName = keyof SuvEntries;

export interface SuvChoice {
  /** SUVbw, if absent. */
  readonly kind?: SuvKind | 'stored';
  readonly entries: SuvEntries;
}

interface EntryField {
  readonly label: string;
  readonly attribute: string;
  readonly flag: string;
  /** A number has a unit and a range, a word has choices, and the rest are moments. */
  readonly unit?: string;
  readonly range?: readonly [number, number];
  readonly choices?: readonly string[];
}

/** The ranges admit a mouse, and refuse grams, metres and becquerels. */
export const ENTRY_FIELDS: Readonly<Record<EntryName, EntryField>> = {
  weightKg: {
    label: 'Weight',
    attribute: "Patient's Weight (0010,1030)",
    flag: 'weight',
    unit: 'kg',
    range: [0.005, 700],
  },
  heightCm: { label: 'Height', attribute: "Patient's Size (0010,1020)", flag: 'height', unit: 'cm', range: [5, 280] },
  sex: { label: 'Sex', attribute: "Patient's Sex (0010,0040)", flag: 'sex', choices: SEXES },
  doseMbq: {
    label: 'Dose',
    attribute: 'Radionuclide Total Dose (0018,1074)',
    flag: 'dose',
    unit: 'MBq',
    range: [0.01, 20_000],
  },
  halfLifeSeconds: {
    label: 'Half-life',
    attribute: 'Radionuclide Half Life (0018,1075)',
    flag: 'half-life',
    unit: 's',
    range: [10, 1e9],
  },
  injected: {
    label: 'Injection time',
    attribute: 'Radiopharmaceutical Start DateTime (0018,1078) or Time (0018,1072)',
    flag: 'injected',
  },
  decayCorrection: {
    label: 'Decay correction',
    attribute: 'Decay Correction (0054,1102)',
    flag: 'decay-correction',
    choices: DECAY_CORRECTIONS,
  },
  scanStart: { label: 'Scan start', attribute: 'Decay Correction DateTime (0018,9701)', flag: 'scan-start' },
};

export const ENTRY_NAMES = Object.keys(ENTRY_FIELDS) as EntryName[];

function parseEntry(name: EntryName, given: string | number): string | number {
  const { label, unit, range, choices } = ENTRY_FIELDS[name];
  const text = String(given).trim();
  const refuse = (expected: string) => {
    throw new InputError(`${label.toLowerCase()} should be ${expected}, not "${text}"`);
  };
  if (choices) return choices.find((one) => one === text.toUpperCase()) ?? refuse(`one of ${choices.join(', ')}`);
  if (range) {
    const [value = NaN, other] = meaningsOfNumber(text);
    if (other !== undefined)
      throw new InputError(`${label.toLowerCase()} "${text}" can mean ${value} or ${other}; write one of those`);
    return value >= range[0] && value <= range[1] ? value : refuse(`a number from ${range[0]} to ${range[1]} ${unit}`);
  }
  const isMoment = (parseDateTime(text)?.minute ?? parseTime(text)?.minute) !== undefined;
  return isMoment ? text : refuse('a time such as 09:30, or a date and time such as 2024-03-12 09:30');
}

/** Blank ones are left out. */
export function parseEntries(given: Readonly<Partial<Record<EntryName, string | number>>>): SuvEntries {
  return Object.fromEntries(
    ENTRY_NAMES.flatMap((name) => (String(given[name] ?? '').trim() ? [[name, parseEntry(name, given[name]!)]] : [])),
  );
}

/** Why there is no SUV, and the entry that would help, if one would. */
export class SuvError extends InputError {
  constructor(
    reason: string,
    readonly entry?: EntryName,
  ) {
    super(reason);
  }
}
