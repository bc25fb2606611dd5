// The content items of an SR document (PS3.3 C.17.3), for writing.
import { codeItem } from '../../dicom/codes';
import { delimitedName } from '../../dicom/person-name';
import { type Attributes, formatDecimal } from '../../dicom/values';
import { type Code, sameCode } from '../../terminology/code';

export type Relationship =
  | 'CONTAINS'
  | 'HAS OBS CONTEXT'
  | 'HAS ACQ CONTEXT'
  | 'HAS CONCEPT MOD'
  | 'HAS PROPERTIES'
  | 'INFERRED FROM'
  | 'SELECTED FROM';

/** Items that are undefined are left out. */
export type Children = readonly (Attributes | undefined)[];

export function contentItem(
  relationship: Relationship | undefined,
  concept: Code | undefined,
  value: Attributes,
  children: Children = [],
): Attributes {
  const present = children.filter((child) => child !== undefined);
  return {
    RelationshipType: relationship,
    ConceptNameCodeSequence: concept && codeItem(concept),
    ...value,
    ContentSequence: present.length > 0 ? present : undefined,
  };
}

/** Undefined without a value. */
export function codedItem(relationship: Relationship, concept: Code, value: Code | undefined, children?: Children) {
  return value && contentItem(relationship, concept, code(value), children);
}

/** The items of a sequence, which may have been given as one item alone. */
export function itemsIn(sequence: Attributes[keyof Attributes]): readonly Attributes[] {
  return (Array.isArray(sequence) ? sequence : sequence ? [sequence] : []) as Attributes[];
}

export const childrenOf = (item: Attributes) => itemsIn(item.ContentSequence);

/** Of an item that is to be written. */
export function codeIn(sequence: Attributes[keyof Attributes]): Code | undefined {
  const [item] = itemsIn(sequence);
  const value = item?.CodeValue || item?.LongCodeValue || item?.URNCodeValue;
  return value
    ? { value: String(value), scheme: String(item.CodingSchemeDesignator ?? ''), meaning: String(item.CodeMeaning) }
    : undefined;
}

export const isNamed = (item: Attributes, concept: Code) => sameCode(codeIn(item.ConceptNameCodeSequence), concept);

export function container(template?: string): Attributes {
  return {
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'SEPARATE',
    ContentTemplateSequence: template ? { MappingResource: 'DCMR', TemplateIdentifier: template } : undefined,
  };
}

export const text = (value: string): Attributes => ({ ValueType: 'TEXT', TextValue: value });
export const uid = (value: string): Attributes => ({ ValueType: 'UIDREF', UID: value });
export const date = (value: string): Attributes => ({ ValueType: 'DATE', Date: value });
export const personName = (value: string): Attributes => ({ ValueType: 'PNAME', PersonName: delimitedName(value) });
export const code = (value: Code): Attributes => ({ ValueType: 'CODE', ConceptCodeSequence: codeItem(value) });
export const imageReference = (item: Attributes): Attributes => ({ ValueType: 'IMAGE', ReferencedSOPSequence: item });

export function numeric(value: number, unit: Code): Attributes {
  return {
    ValueType: 'NUM',
    MeasuredValueSequence: {
      NumericValue: value,
      // Required where the decimal string is too short to hold the value (PS3.3 C.18.1).
      FloatingPointValue: Number(formatDecimal(value)) === value ? undefined : value,
      MeasurementUnitsCodeSequence: codeItem(unit),
    },
  };
}
