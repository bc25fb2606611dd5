// The warnings that Voxmark puts beside its numbers in a report are worded again, without what could identify.
import type { EditableDataSet } from '../dicom/model/data-set';
import { CONCEPTS } from '../formats/sr/concepts';
import { CODED_WARNING, OUTDATED_WITHOUT_CODE } from '../formats/sr/warnings';
import { deidentifyMessage } from '../messages/deidentify';
import { type Message, message, word } from '../messages/message';
import { parseMessage } from '../messages/read';
import { PRODUCT } from '../product';
import { isNamed } from './content';
import type { Subject } from './subject';

function cleanWarning(coded: EditableDataSet, { options, cleaner }: Subject): Message {
  const warning = parseMessage(coded.text('TextValue'));
  const keepsValues = options.keepCharacteristics && options.shiftDates;
  if (!warning) return message('removed');
  return deidentifyMessage(warning, keepsValues ? (value) => cleaner.withoutDates(value) : undefined);
}

/** As 0.2.0 wrote it. A reader's comment has an observer or an arrow below it. */
function isWarningWithoutCode(comment: EditableDataSet, group?: EditableDataSet): boolean {
  const isOwn = (one: EditableDataSet) =>
    isNamed(one, CONCEPTS.algorithmName) && one.text('TextValue') === PRODUCT.name;
  const isBare = !comment.has('ContentSequence') && comment.text('TextValue') !== OUTDATED_WITHOUT_CODE;
  return isBare && group !== undefined && group.items('ContentSequence').some(isOwn);
}

/** The new Text Value of a warning's sentence or of its code; undefined for any other item. */
export function cleanWarningText(
  item: EditableDataSet,
  parent: EditableDataSet | undefined,
  subject: Subject,
): string | undefined {
  if (isNamed(item, CODED_WARNING)) return JSON.stringify(cleanWarning(item, subject));
  if (!isNamed(item, CONCEPTS.comment)) return undefined;
  const coded = item.items('ContentSequence').find((child) => isNamed(child, CODED_WARNING));
  if (coded) return word(cleanWarning(coded, subject));
  return isWarningWithoutCode(item, parent) ? word(message('removed')) : undefined;
}
