// How a measurement group states the fields of its finding.
import type { Evaluation } from '../../document/finding';
import {
  CODE_FIELDS,
  type CodeFieldName,
  FIELD_NAMES,
  type FieldName,
  type FindingCodes,
  type FindingFields,
  OBSERVATION_FIELDS,
  pickFields,
  TEXT_FIELDS,
} from '../../document/finding-fields';
import { type Code, sameCode } from '../../terminology/code';
import { CONCEPTS } from './concepts';
import { type Children, codedItem, contentItem, type Relationship, text } from './content';
import { BY_A_PERSON, isByAPerson } from './description';
import type { ReportGroup } from './model';
import { childNamed, childrenNamed, codeOf, type ContentNode, isOf, textOf } from './tree';
import { warningOf } from './warnings';

interface Coding {
  readonly concept: Code;
  readonly relationship: Relationship;
  /** A code stands below the first of these that is stated, or else in the group. */
  readonly below?: readonly CodeFieldName[];
}

const CODINGS: Record<FieldName, Coding> = {
  category: { concept: CONCEPTS.findingCategory, relationship: 'CONTAINS' },
  type: { concept: CONCEPTS.finding, relationship: 'CONTAINS' },
  site: { concept: CONCEPTS.findingSite, relationship: 'HAS CONCEPT MOD' },
  laterality: { concept: CONCEPTS.laterality, relationship: 'HAS CONCEPT MOD', below: ['site', 'type'] },
  modifier: { concept: CONCEPTS.topographicalModifier, relationship: 'HAS CONCEPT MOD', below: ['site', 'type'] },
  comment: { concept: CONCEPTS.comment, relationship: 'CONTAINS' },
};

/** An item of one of these names is no evaluation. */
export const RESERVED_CONCEPTS = [
  ...FIELD_NAMES.flatMap((name) => (CODINGS[name].below ? [] : CODINGS[name].concept)),
  CONCEPTS.geometricPurpose,
];

export function codeFieldItems(codes: FindingCodes, parent?: CodeFieldName): Children {
  const names = CODE_FIELDS.filter((name) => CODINGS[name].below?.find((one) => codes[one]) === parent);
  return names.map((name) => {
    const { relationship, concept } = CODINGS[name];
    return codedItem(relationship, concept, codes[name], codeFieldItems(codes, name));
  });
}

export function textFieldItems(fields: FindingFields): Children {
  return TEXT_FIELDS.map((name) => {
    const { relationship, concept } = CODINGS[name];
    return fields[name] ? contentItem(relationship, concept, text(fields[name]), BY_A_PERSON) : undefined;
  });
}

function codeIn(group: ContentNode, name: CodeFieldName): Code | undefined {
  const { concept, below = [] } = CODINGS[name];
  const holders = [...below.map((parent) => childNamed(group, CODINGS[parent].concept)), group];
  return codeOf(holders.map((holder) => childNamed(holder, concept)).find(Boolean));
}

/** For each text field, the reader's item, as opposed to a warning that Voxmark computed or the text of an arrow. */
export function textNodesIn(group: ContentNode, isOwn: boolean): (ContentNode | undefined)[] {
  const isPlain = (item: ContentNode) => !isOwn && item.children.length === 0 && !warningOf(item);
  return TEXT_FIELDS.map((name) => {
    const items = childrenNamed(group, CODINGS[name].concept);
    return items.find(isByAPerson) ?? items.find(isPlain);
  });
}

export function readFields(group: ContentNode, isOwn: boolean): FindingFields {
  return Object.fromEntries([
    ...CODE_FIELDS.map((name) => [name, codeIn(group, name)]),
    ...textNodesIn(group, isOwn).map((node, at) => [TEXT_FIELDS[at], textOf(node) || undefined]),
  ]);
}

/** Each from the first group that states it. */
export const fieldsOfGroups = (groups: readonly ReportGroup[]) =>
  pickFields(groups.map((group) => ({ ...group, type: group.finding })));

/** Whether the finding's codes say all that the item does. */
export function isHeldBy(codes: FindingCodes, node: ContentNode): boolean {
  const isSame = CODE_FIELDS.some(
    (name) => codes[name] && isOf(node, CODINGS[name].concept) && sameCode(codeOf(node), codes[name]),
  );
  return isSame && node.children.every((child) => isHeldBy(codes, child));
}

/** For tables, which list them with the evaluations. The comment is listed with the group's other comments. */
export function observationsOf(fields: FindingFields): Evaluation[] {
  return OBSERVATION_FIELDS.flatMap((name) =>
    name !== 'comment' && fields[name] ? { name: CODINGS[name].concept, value: fields[name] } : [],
  );
}
