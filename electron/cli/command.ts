import type { Arguments } from './arguments';
import type { Terminal } from './terminal';

export interface Option {
  readonly help: string;
  /** Names the value in the help. An option without one is a flag. */
  readonly value?: string;
  readonly short?: string;
  /** Takes every word up to the next option, and may be repeated. */
  readonly many?: boolean;
  readonly required?: boolean;
}

/** By long name, without the dashes. */
export type Options = Readonly<Record<string, Option>>;

export interface Command {
  /** Such as `PATH`, `PATH...` for one or more, `[PATH...]` for any number, or `FILE [SCRIPT]` for one or two. */
  readonly operand?: string;
  readonly description: string;
  readonly options: Options;
  readonly example: string;
  run(args: Arguments, terminal: Terminal): void | Promise<void>;
}

/** The command line is wrong, whatever the files hold. */
export class UsageError extends Error {}

export const JSON_OPTION: Options = { json: { help: 'print one JSON document' } };
export const FORCE_OPTION: Options = { force: { help: 'replace existing output' } };
