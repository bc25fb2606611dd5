import { type Message, word } from '../../shared/messages/message';

/** For tests of the wording. Contract tests run with other sentences, and look at codes. */
export const said = (messages: readonly Message[]) => messages.map(word);

export const codesOf = (messages: readonly Message[]) => messages.map(({ code }) => code);
