// The JSON with which dcmqi describes a Parametric Map.
import type { Message } from '../../messages/message';
import type { Code } from '../../terminology/code';
import { explainUnknownKey, MAX_INTEGER_STRING } from '../labels/dcmqi-meta';
import { JsonValue } from '../labels/loose-json';
import { codeFromJson } from '../terminology-file';
import { MAP_LATERALITIES, type MapDescription } from './model';

const MAX_B_VALUES = 1000;
const KEYS = `@schema $schema QuantityValueCode MeasurementUnitsCode MeasurementMethodCode ModelFittingMethodCode
  SourceImageDiffusionBValues DerivationCode DerivationDescription DerivedPixelContrast AnatomicRegionSequence
  FrameLaterality BodyPartExamined RealWorldValueSlope RealWorldValueIntercept SeriesDescription SeriesNumber
  InstanceNumber`.split(/\s+/);

export interface MapMeta extends MapDescription {
  /** A misspelt slope would otherwise change every value without a word. */
  readonly warnings: readonly Message[];
}

function readCode(given: JsonValue): Code {
  const [item, ...more] = given.list();
  return item && more.length === 0 ? codeFromJson(item) : given.refuse('one code');
}

/** dcmqi's examples put numbers in quotes. */
function readNumber(given: JsonValue, expected: string, fits: (value: number) => boolean): number {
  const { value } = given;
  const number =
    typeof value === 'string' && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) && fits(number) ? number : given.refuse(expected);
}

function readLaterality(given: JsonValue): MapDescription['laterality'] {
  const text = given.text().toUpperCase();
  const names = { R: 'RIGHT', L: 'LEFT', U: 'UNPAIRED', B: 'BOTH' };
  return MAP_LATERALITIES.find((one) => one === text || names[one] === text) ?? given.refuse('one of R, L, U, B');
}

function readBValues(given: JsonValue): number[] {
  if (given.list().length > MAX_B_VALUES) given.refuse(`at most ${MAX_B_VALUES} numbers`);
  return given.list().map((one) => readNumber(one, 'a number from 0', (value) => value >= 0));
}

export function readMapMeta(bytes: Uint8Array): MapMeta {
  const root = JsonValue.parse(bytes);
  const optional = <Result>(key: string, read: (given: JsonValue) => Result) => {
    const given = root.get(key);
    return given && read(given);
  };
  const text = (key: string) => root.get(key)?.text();
  const unit = readCode(root.required('MeasurementUnitsCode'));
  if (unit.scheme.toUpperCase() !== 'UCUM') {
    root.required('MeasurementUnitsCode').list()[0]!.required('CodingSchemeDesignator').refuse('UCUM');
  }
  const contrast = root.get('DerivedPixelContrast');
  if (contrast && !/^[A-Z0-9_ ]{1,16}$/i.test(contrast.text()))
    contrast.refuse('up to 16 letters, digits or underscores');
  return {
    quantity: readCode(root.required('QuantityValueCode')),
    unit: { ...unit, scheme: 'UCUM' },
    method: optional('MeasurementMethodCode', readCode),
    modelFitting: optional('ModelFittingMethodCode', readCode),
    bValues: optional('SourceImageDiffusionBValues', readBValues),
    derivation: optional('DerivationCode', readCode),
    derivationDescription: text('DerivationDescription'),
    derivedPixelContrast: contrast?.text(),
    anatomicRegion: optional('AnatomicRegionSequence', readCode),
    laterality: optional('FrameLaterality', readLaterality),
    bodyPart: text('BodyPartExamined'),
    rescale: {
      slope: optional('RealWorldValueSlope', (given) => readNumber(given, 'a number other than 0', Boolean)) ?? 1,
      intercept: optional('RealWorldValueIntercept', (given) => readNumber(given, 'a number', () => true)) ?? 0,
    },
    seriesDescription: text('SeriesDescription'),
    seriesNumber: root.get('SeriesNumber')?.integer(0, MAX_INTEGER_STRING),
    instanceNumber: root.get('InstanceNumber')?.integer(0, MAX_INTEGER_STRING),
    warnings: root.keysOtherThan(KEYS).map(explainUnknownKey),
  };
}
