// The messages in a journal are checked as it is read. Those of version 2 are sentences, and become free text.
import { freeText, message } from '../messages/message';
import { readMessage } from '../messages/read';
import type { Change } from './changes';
import type { Entry } from './history';

function checked<Holder extends object>(holder: Holder, ...keys: string[]): Holder {
  const read = (one: unknown) => (typeof one === 'string' ? freeText(one) : (readMessage(one) ?? message('unknown')));
  const lists = Object.entries(holder).filter(([key, list]) => keys.includes(key) && Array.isArray(list));
  return { ...holder, ...Object.fromEntries(lists.map(([key, list]) => [key, (list as unknown[]).map(read)])) };
}

function checkedChange(change: Change): Change {
  if (change.kind === 'segment') return { ...change, head: checked(change.head, 'warnings') };
  return change.kind === 'put' ? { ...change, item: checked(change.item, 'warnings') } : change;
}

export function withCheckedMessages(entry: Entry): Entry {
  if ('changes' in entry) return { ...entry, changes: entry.changes.map(checkedChange) };
  if (entry.kind === 'proposal') return { ...entry, entries: entry.entries.map(withCheckedMessages) };
  if (entry.kind !== 'source') return checked(entry, 'reasons');
  const image = checked(entry.source.image, 'notes', 'valueNotes');
  const slide = image.slide && { slide: checked(image.slide, 'warnings') };
  return { ...entry, source: { ...entry.source, image: { ...image, ...slide } } };
}
