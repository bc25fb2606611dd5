// The options that turn a PET series' values into SUV.
import { messageOf } from '../../shared/errors';
import { inSuv } from '../../shared/suv/convert';
import { ENTRY_FIELDS, ENTRY_NAMES, parseEntries, type SuvEntries, SuvError } from '../../shared/suv/entries';
import { SUV_KIND_IDS, type SuvKind } from '../../shared/terminology/suv-kinds';
import { FileError } from '../services/files/file-errors';
import type { Arguments } from './arguments';
import { type Options, UsageError } from './command';
import { choiceOf } from './seg-options';
import type { Source } from './source';

export const SUV_OPTIONS: Options = {
  suv: { help: 'give PET values as SUV, by body weight unless --suv-kind says otherwise' },
  'suv-kind': { value: 'KIND', help: SUV_KIND_IDS.join(', ') },
  ...Object.fromEntries(
    Object.values(ENTRY_FIELDS).map(({ flag, label, unit, choices }) => [
      flag,
      {
        value: unit?.toUpperCase() ?? choices?.join('|') ?? 'TIME',
        help: `${label.toLowerCase()} for SUV, in place of the files'`,
      },
    ]),
  ),
};

interface SuvRequest {
  readonly kind: SuvKind;
  readonly entries: SuvEntries;
}

export function suvRequestOf(args: Arguments): SuvRequest | undefined {
  const kind = choiceOf(args, 'suv-kind', SUV_KIND_IDS) ?? (args.has('suv') ? 'bw' : undefined);
  const given = ENTRY_NAMES.filter((name) => args.has(ENTRY_FIELDS[name].flag));
  if (!kind && given[0]) throw new UsageError(`--${ENTRY_FIELDS[given[0]].flag} needs --suv`);
  try {
    const texts = given.map((name) => [name, args.value(ENTRY_FIELDS[name].flag)]);
    return kind && { kind, entries: parseEntries(Object.fromEntries(texts)) };
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** The source as it is, if no SUV was asked for. */
export function withSuv(source: Source, request: SuvRequest | undefined, path: string): Source {
  if (!request) return source;
  const convert = (volume: Source['volume']) => inSuv(volume, request.kind, request.entries, source.siblings);
  try {
    const [first, ...others] = source.channels;
    return { ...source, volume: convert(source.volume), channels: [convert(first), ...others.map(convert)] };
  } catch (error) {
    if (!(error instanceof SuvError)) throw error;
    const advice = error.entry ? `; give it with --${ENTRY_FIELDS[error.entry].flag}` : '';
    throw new FileError(path, `no SUV: ${error.message}${advice}`);
  }
}
