// The options and the report that `export` and `send` have in common.
import { type BlackOut, BURNED_IN_CHOICES, type ShareChoice, type ShareOutcome } from '../../shared/api/share';
import { message, word } from '../../shared/messages/message';
import type { Arguments } from './arguments';
import { type Options, UsageError } from './command';
import type { Terminal } from './terminal';

const DEIDENTIFYING: Options = {
  name: { value: 'NAME', help: "the patient's new name, as Family^Given" },
  id: { value: 'ID', help: "the patient's new ID" },
  'shift-dates': { help: 'move dates by a secret number of days instead of removing them' },
  'keep-characteristics': { help: 'keep sex, age, size and weight; with --shift-dates, SUV still works' },
  'keep-descriptions': { help: 'keep descriptions and comments, without known names, numbers and dates' },
  'keep-scanner-values': { help: 'keep the private numbers that state b-values' },
  cleared: { value: 'PATH', many: true, help: 'include these pictures: you have looked, and they identify nobody' },
  'black-out': {
    value: 'AREA',
    many: true,
    help: 'include the pictures of a size with a rectangle blacked out: COLUMNSxROWS:X,Y,WIDTH,HEIGHT',
  },
  'leave-out': { value: 'WHICH', help: 'pictures with burned-in text: suspected (the default), stated or none' },
};

export const SHARE_OPTIONS: Options = {
  study: { value: 'UID', many: true, help: 'only these studies; by default all that have images' },
  'all-saves': { help: 'earlier Saves too, not only the latest' },
  deidentify: { help: "apply the standard's basic confidentiality profile" },
  ...DEIDENTIFYING,
};

export const howToInclude = (columns: number, rows: number): string =>
  `Look at them. Then add --cleared PATH if they show nothing that identifies, or cover it with --black-out ${columns}x${rows}:X,Y,WIDTH,HEIGHT.`;

function parseBlackOut(area: string): BlackOut {
  const numbers = /^(\d+)[x×](\d+):(\d+),(\d+),(\d+),(\d+)$/i.exec(area)?.slice(1).map(Number);
  if (!numbers) throw new UsageError(`--black-out takes a size and a rectangle, as 640x480:0,0,640,60, not "${area}"`);
  const [columns = 0, rows = 0, x = 0, y = 0, width = 0, height = 0] = numbers;
  return { columns, rows, rectangles: [{ x, y, width, height }] };
}

export function shareOptionsOf(args: Arguments): ShareChoice {
  const stray = args.has('deidentify') ? undefined : Object.keys(DEIDENTIFYING).find((name) => args.has(name));
  if (stray) throw new UsageError(`--${stray} needs --deidentify`);
  const leaveOut = BURNED_IN_CHOICES.find((choice) => choice === (args.value('leave-out') ?? 'suspected'));
  if (!leaveOut) throw new UsageError(`--leave-out takes ${BURNED_IN_CHOICES.join(', ')}`);
  const deidentify = {
    patientName: args.value('name'),
    patientId: args.value('id'),
    shiftDates: args.has('shift-dates'),
    keepCharacteristics: args.has('keep-characteristics'),
    keepDescriptions: args.has('keep-descriptions'),
    keepScannerValues: args.has('keep-scanner-values'),
    leaveOut,
    cleared: args.values('cleared'),
    blackOut: args.values('black-out').map(parseBlackOut),
  };
  return {
    studyUids: args.values('study'),
    allSaves: args.has('all-saves'),
    deidentify: args.has('deidentify') ? deidentify : undefined,
  };
}

export function reportOutcome(outcome: ShareOutcome, summary: string, args: Arguments, terminal: Terminal): void {
  terminal.warn(
    ...outcome.leftOut.map(({ file, reason }) => message('command.leftOut', { file, reason })),
    ...outcome.warnings,
  );
  if (args.has('json')) return terminal.printJson({ ...outcome, warnings: outcome.warnings.map(word) });
  terminal.print(
    ...outcome.keptText.map((text) => `Kept text: ${text.replace(/\s+/g, ' ')}`),
    ...outcome.failed.map(({ file, reason }) => `Failed ${file}: ${reason}`),
    outcome.leftOut.length > 0 ? `${summary}; ${outcome.leftOut.length} left out` : summary,
  );
}
