// The JSON with which dcmqi describes a Measurement Report (its sr-tid1500 schema), as content items.
import { codeItem } from '../../dicom/codes';
import { isUid, uidFromText } from '../../dicom/uid';
import type { Attributes } from '../../dicom/values';
import { InputError } from '../../errors';
import type { Message } from '../../messages/message';
import { PRODUCT } from '../../product';
import { type Code, dcm } from '../../terminology/code';
import { explainUnknownKey, MAX_INTEGER_STRING } from '../labels/dcmqi-meta';
import { JsonValue } from '../labels/loose-json';
import { codeFromJson } from '../terminology-file';
import { CONCEPTS } from './concepts';
import { type Children, codedItem, contentItem, numeric, type Relationship, text } from './content';
import { evaluationItem } from './description';
import { deviceItems, type Person, personItems } from './document';
import type { ReportState } from './model';

export interface MetaGroup {
  /** Where it is in the JSON, for messages. */
  readonly path: string;
  readonly trackingId?: string;
  readonly trackingUid?: string;
  readonly segment?: { readonly sopInstanceUid: string; readonly number: number };
  readonly sourceSeriesUid?: string;
  readonly valueMapUid?: string;
  /** The items that come before the references, and those that come after. */
  readonly description: Children;
  readonly results: Children;
}

export interface ReportMeta {
  readonly seriesNumber?: number;
  readonly seriesDescription?: string;
  readonly instanceNumber?: number;
  /** File names. */
  readonly compositeContext: readonly string[];
  readonly imageLibrary?: readonly string[];
  readonly observers: Children;
  readonly person?: Person;
  readonly state: ReportState;
  readonly procedure?: Code;
  readonly activitySession?: Attributes;
  readonly groups: readonly MetaGroup[];
  readonly warnings: readonly Message[];
}

const ACTIVITY_SESSION = { value: 'C67447', scheme: 'NCIt', meaning: 'Activity Session' };
const DEVICE_DETAILS = {
  DeviceObserverManufacturer: dcm('121014', 'Device Observer Manufacturer'),
  DeviceObserverModelName: dcm('121015', 'Device Observer Model Name'),
  DeviceObserverSerialNumber: dcm('121016', 'Device Observer Serial Number'),
};
/** CID 42. */
const QUALIFIERS = [
  [/^nan$/i, dcm('114000', 'Not a number')],
  [/^-inf(inity)?$/i, dcm('114001', 'Negative Infinity')],
  [/^\+?inf(inity)?$/i, dcm('114002', 'Positive Infinity')],
] as const;

const KEYS = {
  root: `@schema $schema SeriesDescription SeriesNumber InstanceNumber compositeContext imageLibrary observerContext
    VerificationFlag CompletionFlag activitySession timePoint measurementMethod procedureReported Measurements`,
  observer: `ObserverType PersonObserverName DeviceObserverUID DeviceObserverName ${Object.keys(DEVICE_DETAILS).join(' ')}`,
  group: `TrackingIdentifier TrackingUniqueIdentifier ReferencedSegment SourceSeriesForImageSegmentation
    segmentationSOPInstanceUID rwvmMapUsedForMeasurement MeasurementMethod Finding FindingSite Laterality
    measurementAlgorithmIdentification measurementItems qualitativeEvaluations`,
  item: `value quantity units derivationModifier measurementModifiers measurementDerivationParameters
    measurementPopulationDescription measurementNumProperties measurementAlgorithmIdentification`,
};

const listIn = (holder: JsonValue, key: string) => holder.get(key)?.list() ?? [];
const optionalCode = (item: JsonValue | undefined) => item && codeFromJson(item);
const textItem = (relationship: Relationship, concept: Code, value: JsonValue | undefined) =>
  value && contentItem(relationship, concept, text(value.text()));

function uidIn(holder: JsonValue, key: string): string | undefined {
  const found = holder.get(key);
  return !found || isUid(found.text()) ? found?.text() : found.refuse('a UID');
}

function choiceIn<Choice extends string>(holder: JsonValue, key: string, choices: Choice[]): Choice | undefined {
  const found = holder.get(key);
  return found && (choices.find((one) => one === found.text().toUpperCase()) ?? found.refuse(choices.join(' or ')));
}

function numberValue(value: JsonValue, unit: JsonValue): Attributes {
  const typed = typeof value.value === 'number' ? String(value.value) : value.text();
  const qualifier = QUALIFIERS.find(([pattern]) => pattern.test(typed))?.[1];
  if (qualifier)
    return { ValueType: 'NUM', MeasuredValueSequence: [], NumericValueQualifierCodeSequence: codeItem(qualifier) };
  const isDecimal = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(typed) && Number.isFinite(Number(typed));
  return isDecimal ? numeric(Number(typed), codeFromJson(unit)) : value.refuse('a number such as 12.5');
}

/** From the keys `stem`, `stem`Value and `stem`Units. */
function numberItem(relationship: Relationship, holder: JsonValue, stem: string): Attributes {
  const value = numberValue(holder.required(`${stem}Value`), holder.required(`${stem}Units`));
  return contentItem(relationship, codeFromJson(holder.required(stem)), value);
}

/** TID 4019. */
function algorithmItems(holder: JsonValue): Children {
  const algorithm = holder.get('measurementAlgorithmIdentification');
  if (!algorithm) return [];
  const parameters = listIn(algorithm, 'AlgorithmParameters').filter((one) => one.text() !== '');
  return [
    textItem('HAS CONCEPT MOD', CONCEPTS.algorithmName, algorithm.required('AlgorithmName')),
    textItem('HAS CONCEPT MOD', CONCEPTS.algorithmVersion, algorithm.required('AlgorithmVersion')),
    ...parameters.map((one) => textItem('HAS CONCEPT MOD', dcm('111002', 'Algorithm Parameters'), one)),
  ];
}

class MetaReader {
  private readonly unknown = new Map<string, string>();

  constructor(private readonly root: JsonValue) {}

  read(): ReportMeta {
    const { root } = this;
    const measurements = root.required('Measurements');
    if (measurements.list().length === 0) throw new InputError('Measurements holds no group');
    const observers = listIn(root, 'observerContext').map((context) => this.observer(context));
    const person = observers.find((observer) => observer.person)?.person;
    const groups = measurements.list().map((group) => this.group(group));
    const names = (key: string) =>
      root
        .get(key)
        ?.list()
        .map((name) => name.text());
    this.noteUnknown(root, KEYS.root);
    return {
      seriesNumber: root.get('SeriesNumber')?.integer(0, MAX_INTEGER_STRING),
      seriesDescription: root.get('SeriesDescription')?.text(),
      instanceNumber: root.get('InstanceNumber')?.integer(0, MAX_INTEGER_STRING),
      compositeContext: names('compositeContext') ?? [],
      imageLibrary: names('imageLibrary'),
      observers: observers.flatMap(({ items }) => items),
      person,
      state: this.state(person),
      procedure: optionalCode(root.get('procedureReported')),
      activitySession: textItem('HAS OBS CONTEXT', ACTIVITY_SESSION, root.get('activitySession')),
      groups,
      warnings: [...this.unknown.values()].map(explainUnknownKey),
    };
  }

  /** A misspelt key would otherwise drop its content without a word. */
  private noteUnknown(holder: JsonValue, keys: string): void {
    for (const key of holder.keysOtherThan(keys.split(/\s+/))) {
      if (!this.unknown.has(key)) this.unknown.set(key, holder.path ? `${holder.path}.${key}` : key);
    }
  }

  private state(person: Person | undefined): ReportState {
    const completion = choiceIn(this.root, 'CompletionFlag', ['PARTIAL', 'COMPLETE']);
    if (choiceIn(this.root, 'VerificationFlag', ['VERIFIED', 'UNVERIFIED']) !== 'VERIFIED') {
      return completion === 'COMPLETE' ? 'complete' : 'draft';
    }
    if (completion !== 'COMPLETE') throw new InputError('a VERIFIED report needs the CompletionFlag COMPLETE');
    if (!person) throw new InputError('a VERIFIED report needs a PersonObserverName in observerContext');
    return 'verified';
  }

  private observer(context: JsonValue): { items: Children; person?: Person } {
    const implied = context.get('PersonObserverName') ? 'PERSON' : 'DEVICE';
    this.noteUnknown(context, KEYS.observer);
    if ((choiceIn(context, 'ObserverType', ['PERSON', 'DEVICE']) ?? implied) === 'PERSON') {
      const person = { name: context.required('PersonObserverName').text() };
      return { person, items: personItems(person) };
    }
    const name = context.get('DeviceObserverName')?.text();
    const details = Object.entries(DEVICE_DETAILS).map(([key, concept]) =>
      textItem('HAS OBS CONTEXT', concept, context.get(key)),
    );
    const uid = uidIn(context, 'DeviceObserverUID') ?? uidFromText(JSON.stringify([name, details]));
    return { items: [...deviceItems({ uid, name }), ...details] };
  }

  private group(group: JsonValue): MetaGroup {
    const sopInstanceUid = uidIn(group, 'segmentationSOPInstanceUID');
    if (group.get('ReferencedSegment')) group.required('segmentationSOPInstanceUID');
    const [finding, site, side] = ['Finding', 'FindingSite', 'Laterality'].map((key) => optionalCode(group.get(key)));
    const method = optionalCode(group.get('MeasurementMethod') ?? this.root.get('measurementMethod'));
    const laterality = codedItem('HAS CONCEPT MOD', CONCEPTS.laterality, side);
    const evaluations = listIn(group, 'qualitativeEvaluations').map((evaluation) => {
      const stated = evaluation.required('conceptValue');
      const value = typeof stated.value === 'object' ? codeFromJson(stated) : stated.text();
      return evaluationItem({ name: codeFromJson(evaluation.required('conceptCode')), value });
    });
    // That name marks the groups whose values are computed afresh when they are opened.
    const algorithm = group.get('measurementAlgorithmIdentification')?.get('AlgorithmName');
    if (algorithm?.text() === PRODUCT.name) algorithm.refuse('the name of your own program or script');
    this.noteUnknown(group, KEYS.group);
    return {
      path: group.path,
      trackingId: group.get('TrackingIdentifier')?.text(),
      trackingUid: uidIn(group, 'TrackingUniqueIdentifier'),
      segment: sopInstanceUid
        ? { sopInstanceUid, number: group.required('ReferencedSegment').integer(0, 0xffff) }
        : undefined,
      sourceSeriesUid: uidIn(group, 'SourceSeriesForImageSegmentation'),
      valueMapUid: uidIn(group, 'rwvmMapUsedForMeasurement'),
      description: [
        codedItem('CONTAINS', CONCEPTS.finding, finding),
        textItem('HAS OBS CONTEXT', CONCEPTS.timePoint, this.root.get('timePoint')),
      ],
      results: [
        codedItem('HAS CONCEPT MOD', CONCEPTS.method, method),
        codedItem('HAS CONCEPT MOD', CONCEPTS.findingSite, site, [laterality]) ?? laterality,
        ...algorithmItems(group),
        ...listIn(group, 'measurementItems').map((item) => this.measurement(item)),
        ...evaluations,
      ],
    };
  }

  /** TID 1419, with the properties of TID 310 and 311. */
  private measurement(item: JsonValue): Attributes {
    const value = numberValue(item.required('value'), item.required('units'));
    this.noteUnknown(item, KEYS.item);
    return contentItem('CONTAINS', codeFromJson(item.required('quantity')), value, [
      ...listIn(item, 'measurementModifiers').map((one) =>
        codedItem(
          'HAS CONCEPT MOD',
          codeFromJson(one.required('modifier')),
          codeFromJson(one.required('modifierValue')),
        ),
      ),
      codedItem('HAS CONCEPT MOD', CONCEPTS.derivation, optionalCode(item.get('derivationModifier'))),
      ...listIn(item, 'measurementNumProperties').map((one) => numberItem('HAS PROPERTIES', one, 'numProperty')),
      textItem('HAS PROPERTIES', dcm('121405', 'Population description'), item.get('measurementPopulationDescription')),
      ...listIn(item, 'measurementDerivationParameters').map((one) =>
        numberItem('INFERRED FROM', one, 'derivationParameter'),
      ),
      ...algorithmItems(item),
    ]);
  }
}

export const readReportMeta = (bytes: Uint8Array): ReportMeta => new MetaReader(JsonValue.parse(bytes)).read();
