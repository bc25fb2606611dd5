// The facts behind one frame's SUV: the user's entry if there is one, else the file's, in known units.
import type { PetFrame } from '../dicom/image/pet';
import { type Moment, momentOfDateTime, momentOfTime, momentText } from '../dicom/moments';
import { type Message, message } from '../messages/message';
import { type Body, SEXES } from '../terminology/suv-kinds';
import { DECAY_CORRECTIONS, ENTRY_FIELDS, type EntryName, type SuvEntries, SuvError } from './entries';

/** No patient weighs 1000 kg or is 3 m tall, and no dose is under 10 kBq: such values are in another unit. */
const GRAMS_FROM = 1000;
const CENTIMETRES_FROM = 3;
const BECQUERELS_FROM = 1e4;

type Values = Omit<SuvEntries, 'injected' | 'scanStart'> & { injected?: Moment; scanStart?: Moment };

const usable = (value?: number) => (value !== undefined && value > 0 ? value : undefined);

function statedValues(pet: PetFrame): Values {
  const [weight, size, dose] = [pet.weight, pet.size, pet.dose].map(usable);
  return {
    weightKg: weight && (weight >= GRAMS_FROM ? weight / 1000 : weight),
    heightCm: size && (size > CENTIMETRES_FROM ? size : size * 100),
    sex: SEXES.find((sex) => [sex, { M: 'MALE', F: 'FEMALE', O: 'OTHER' }[sex]].includes(pet.sex)),
    doseMbq: dose && (dose >= BECQUERELS_FROM ? dose / 1e6 : dose),
    halfLifeSeconds: usable(pet.halfLifeSeconds),
    injected: pet.injected,
    decayCorrection: DECAY_CORRECTIONS.find((term) => term === pet.decayCorrection),
    scanStart: pet.correctedTo,
  };
}

function valueText(name: EntryName, value: NonNullable<Values[EntryName]>): string {
  if (typeof value === 'object') return momentText(value);
  return typeof value === 'number' ? `${Number(value.toPrecision(6))} ${ENTRY_FIELDS[name].unit}` : value;
}

export class Facts implements Body {
  /** Every assumption so far, and every entry that was used. */
  readonly notes: Message[] = [];
  private readonly stated: Values;
  private readonly entered: Values;

  constructor(
    readonly pet: PetFrame,
    entries: SuvEntries,
  ) {
    const moment = (text?: string) => (text ? (momentOfDateTime(text) ?? momentOfTime(text)) : undefined);
    this.stated = statedValues(pet);
    this.entered = { ...entries, injected: moment(entries.injected), scanStart: moment(entries.scanStart) };
  }

  isEntered(name: EntryName): boolean {
    return this.entered[name] !== undefined;
  }

  statedText(name: EntryName): string | undefined {
    const stated = this.stated[name];
    return stated === undefined ? undefined : valueText(name, stated);
  }

  find<Name extends EntryName>(name: Name): Values[Name] {
    const entered = this.entered[name];
    if (entered === undefined) return this.fromFile(name);
    const stated = this.statedText(name) ?? 'none';
    this.notes.push(message('suv.entered', { entry: name, entered: valueText(name, entered), stated }));
    return entered;
  }

  need<Name extends EntryName>(name: Name): NonNullable<Values[Name]> {
    const value = this.find(name);
    if (value === undefined) throw new SuvError(`${ENTRY_FIELDS[name].attribute} is missing or not usable`, name);
    return value;
  }

  weightKg = () => this.need('weightKg');
  heightCm = () => this.need('heightCm');

  sex = () => {
    const sex = this.need('sex');
    if (sex === 'O') this.notes.push(message('suv.meanOfSexes', { sex }));
    return sex;
  };

  /** The body with which the scanner worked out a stored SUV: entries only fill its gaps. */
  get scannersBody(): Body {
    return {
      weightKg: () => this.fromFile('weightKg') ?? this.weightKg(),
      heightCm: () => this.fromFile('heightCm') ?? this.heightCm(),
      sex: () => (this.isEntered('sex') && this.stated.sex) || this.sex(),
    };
  }

  private fromFile<Name extends EntryName>(name: Name): Values[Name] {
    const { weight = 0, size = 0, dose = 0, enhanced } = this.pet;
    const take = (entry: 'weightKg' | 'heightCm' | 'doseMbq', value: number) =>
      this.notes.push(message('suv.otherUnit', { entry, value: String(value) }));
    if (name === 'weightKg' && weight >= GRAMS_FROM) take(name, weight);
    if (name === 'heightCm' && size > CENTIMETRES_FROM) take(name, size);
    if (name === 'doseMbq' && dose > 0 && dose < BECQUERELS_FROM && !enhanced) take(name, dose);
    return this.stated[name];
  }
}
