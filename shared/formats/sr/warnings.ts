// A warning is a Comment that any reader can show. An item below it holds its code and parameters as JSON.
import type { Attributes } from '../../dicom/values';
import { distinctMessages, type Message, message, word } from '../../messages/message';
import { parseMessage } from '../../messages/read';
import type { Code } from '../../terminology/code';
import { CONCEPTS } from './concepts';
import { contentItem, text } from './content';
import { childNamed, childrenNamed, type ContentNode, textOf } from './tree';

export const CODED_WARNING: Code = { value: 'CodedWarning', scheme: '99VOXMARK', meaning: 'Coded warning' };

/** The one sentence of 0.2.0 that is not read as free text: without it, outdated values would count again. */
export const OUTDATED_WITHOUT_CODE = 'These values were measured by another program before the outline was edited.';

export function warningItems(warnings: readonly Message[]): Attributes[] {
  return distinctMessages(warnings).map((warning) =>
    contentItem('CONTAINS', CONCEPTS.comment, text(word(warning)), [
      contentItem('HAS CONCEPT MOD', CODED_WARNING, text(JSON.stringify(warning))),
    ]),
  );
}

/** Undefined for a comment that is only text. */
export function warningOf(comment: ContentNode): Message | undefined {
  const coded = childNamed(comment, CODED_WARNING);
  if (coded) return parseMessage(textOf(coded));
  return textOf(comment) === OUTDATED_WITHOUT_CODE ? message('report.outdated') : undefined;
}

export function warningsIn(group: ContentNode): Message[] {
  return childrenNamed(group, CONCEPTS.comment).flatMap((comment) => warningOf(comment) ?? []);
}
