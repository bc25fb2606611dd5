// Does one job for a case, or for each case of a cohort. A case's folder appears whole, which is what resuming goes by.
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import * as v from 'valibot';
import { messageOf } from '../../../shared/errors';
import { type Cell, encodeCsv } from '../../../shared/formats/csv';
import { fingerprint } from '../../../shared/hash';
import { about, distinctMessages, freeText, message, type Message, word } from '../../../shared/messages/message';
import { nameOf } from '../../../shared/models/inputs';
import { type Manifest, titleOf } from '../../../shared/models/manifest';
import type { NamedFile } from '../../services/files/atomic-folder';
import { blameFile, blamingFile, FileError } from '../../services/files/file-errors';
import { stampOf } from '../../services/files/file-source';
import { findFiles } from '../../services/scan/walk';
import type { Arguments } from '../arguments';
import { checkOutputFolder, writeOutput, writeOutputFolder } from '../output';
import { tableLines, type Terminal } from '../terminal';
import { type Case, choiceOfSeries, openCase } from './cases';

const RECORD_NAME = 'result.json';
const TABLE_NAME = 'results.csv';

const RECORD = v.looseObject({
  format: v.literal(1),
  /** Of all that decides the result, apart from the images. */
  key: v.string(),
  /** Of the names, sizes and times of the case's files. */
  stamp: v.optional(v.string()),
  /** Of the file beside the record, which a power cut or a copy may have cut short. */
  fileBytes: v.optional(v.number()),
  patientId: v.string(),
  studyUid: v.string(),
  values: v.record(v.string(), v.nullable(v.union([v.number(), v.string()]))),
  warnings: v.array(v.string()),
});

type CaseRecord = v.InferOutput<typeof RECORD>;

interface Earlier {
  readonly record: CaseRecord;
  readonly file: 'whole' | 'changed' | 'gone';
}

export interface CaseJob {
  readonly manifest: Manifest;
  /** What else decides the result: the model's digest, and options. */
  readonly settings: unknown;
  /** The one file that it writes for a case, beside the record. */
  readonly fileName: string;
  /** The keys of `values`. */
  readonly columns: readonly string[];
  work(one: Case): Promise<{
    chunks: NamedFile['chunks'];
    values: readonly Cell[];
    warnings: readonly Message[];
    details?: object;
  }>;
}

export interface CaseOutcome {
  readonly name: string;
  readonly source: string;
  readonly folder: string;
  readonly status: 'done' | 'kept' | 'failed';
  readonly record?: CaseRecord;
  readonly error?: string;
}

export const jsonBytes = (value: unknown) => Buffer.from(`${JSON.stringify(value, null, 2)}\n`);

const keyOf = (job: CaseJob, args: Arguments) =>
  fingerprint(JSON.stringify([job.manifest, job.settings, choiceOfSeries(job.manifest, args)]));

function stampOfCase(source: string): string {
  const files = findFiles([source]).files.filter((path) => !basename(path).startsWith('.'));
  return fingerprint(files.map((path) => `${basename(path)} ${stampOf(path)}`).join('/'));
}

/** Without --force, an `earlier` result gives way only to one of the same study. */
async function doCase(
  job: CaseJob,
  { source, folder, earlier }: { source: string; folder: string; earlier?: Earlier },
  args: Arguments,
  terminal: Terminal,
) {
  const { manifest, fileName, columns } = job;
  const force = args.has('force') || earlier !== undefined;
  if (earlier?.file === 'changed')
    throw new FileError(join(folder, fileName), 'it has been cut short or changed; remove it to do the case again');
  checkOutputFolder(folder, [fileName, RECORD_NAME], force, [source]);
  const stamp = stampOfCase(source);
  const one = openCase(source, manifest, choiceOfSeries(manifest, args), terminal);
  const { image, locations } = one.chosen[0]!.volume;
  const [patientId, { studyUid }] = [locations[0]!.instance.patient.id, image];
  if (earlier && (earlier.record.studyUid !== studyUid || earlier.record.patientId !== patientId))
    throw new FileError(folder, 'it holds the result of another study; --force replaces it');
  const { chunks, values, warnings, details } = await job.work(one).catch((error: unknown) => {
    throw blameFile(source, error);
  });
  const record: CaseRecord = {
    format: 1,
    key: keyOf(job, args),
    stamp,
    model: titleOf(manifest),
    patientId,
    studyUid,
    inputs: one.chosen.map((candidate, at) => {
      return {
        name: manifest.inputs[at]!.name,
        seriesUid: candidate.volume.image.seriesUid,
        series: nameOf(candidate),
      };
    }),
    file: fileName,
    fileBytes: 0,
    ...details,
    values: Object.fromEntries(columns.map((column, at) => [column, values[at] ?? null])),
    warnings: distinctMessages([...one.warnings, ...warnings]).map(word),
  };
  // The files are written in turn, so the record is spelt once the other has been counted.
  async function* counted() {
    for await (const chunk of chunks) {
      record.fileBytes! += chunk.length;
      yield chunk;
    }
  }
  function* spelt() {
    yield jsonBytes(record);
  }
  const files = [
    { name: fileName, chunks: counted() },
    { name: RECORD_NAME, chunks: spelt() },
  ];
  await writeOutputFolder(folder, files, force, [source]);
  return record;
}

/** Folders and zips, but not the output, which may lie among them. */
function casesIn(cohort: string, output: string): { name: string; source: string }[] {
  const names = blamingFile(cohort, () => readdirSync(cohort)).sort(new Intl.Collator('en', { numeric: true }).compare);
  const cases = names.flatMap((entry) => {
    const source = join(cohort, entry);
    if (/^(\.|__MACOSX$)/.test(entry) || resolve(source) === resolve(output)) return [];
    if (isFolder(source)) return { name: entry, source };
    const name = /^(.+)\.zip$/i.exec(entry)?.[1];
    return name ? { name: names.includes(name) ? entry : name, source } : [];
  });
  if (cases.length === 0)
    throw new FileError(cohort, 'a cohort holds a folder or zip for each case, and this has none');
  return cases;
}

/** What cannot be looked at is taken for a case, so that it is reported. */
function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return true;
  }
}

/** Undefined if the case has no record that can be read. */
function earlierIn(folder: string, fileName: string): Earlier | undefined {
  try {
    const record = v.parse(RECORD, JSON.parse(readFileSync(join(folder, RECORD_NAME), 'utf8')));
    const size = statSync(join(folder, fileName), { throwIfNoEntry: false })?.size;
    return { record, file: size === undefined ? 'gone' : size === (record.fileBytes ?? size) ? 'whole' : 'changed' };
  } catch {
    return undefined;
  }
}

function tableOf({ columns }: CaseJob, outcomes: readonly CaseOutcome[]): Uint8Array {
  const rows = outcomes.map(({ name, record, error }) => [
    ...[name, record ? 'done' : 'failed', record?.patientId, record?.studyUid],
    ...columns.map((column) => record?.values[column]),
    ...[record?.warnings.join(' '), error?.replace(/\s+/g, ' ')],
  ]);
  return encodeCsv([['case', 'status', 'patientId', 'studyUid', ...columns, 'warnings', 'error'], ...rows]);
}

export async function runCohort(job: CaseJob, args: Arguments, terminal: Terminal): Promise<CaseOutcome[]> {
  const [cohort, output, force] = [args.value('source')!, args.value('output')!, args.has('force')];
  if (resolve(cohort) === resolve(output)) throw new FileError(output, 'it holds the cases; name another folder');
  const cases = casesIn(cohort, output).map((one) => {
    const folder = join(output, one.name);
    return { ...one, folder, earlier: force ? undefined : earlierIn(folder, job.fileName) };
  });
  const foreign = cases.find(({ earlier }) => earlier && earlier.record.key !== keyOf(job, args));
  if (foreign)
    throw new FileError(foreign.folder, 'it was made with another model or other options; --force replaces it');
  // The table is ours to write again only if a cohort has been begun here.
  const isResumed = cases.some(({ earlier }) => earlier) || isOwnTable(join(output, TABLE_NAME));
  checkOutputFolder(output, [TABLE_NAME], force || isResumed, [cohort]);
  blamingFile(output, () => mkdirSync(output, { recursive: true }));

  const outcomes = new Map<string, CaseOutcome>();
  for (const { earlier, ...one } of cases) {
    if (earlier?.file === 'whole' && earlier.record.stamp === stampOfCase(one.source))
      outcomes.set(one.name, { ...one, status: 'kept', record: earlier.record });
  }
  const inOrder = () => cases.flatMap(({ name }) => outcomes.get(name) ?? []);
  const writeTable = () => writeOutput(join(output, TABLE_NAME), [tableOf(job, inOrder())], true);
  await writeTable();
  for (const { earlier, ...one } of cases.filter(({ name }) => !outcomes.has(name))) {
    try {
      const record = await doCase(job, { ...one, earlier }, args, terminal);
      outcomes.set(one.name, { ...one, status: 'done', record });
      terminal.warn(...record.warnings.map((warning) => about(one.name, freeText(warning))));
    } catch (error) {
      outcomes.set(one.name, { ...one, status: 'failed', error: messageOf(error) });
      terminal.warn(message('command.caseFailed', { name: one.name, reason: messageOf(error) }));
    }
    await writeTable();
    if (!args.has('json'))
      terminal.print(`${outcomes.size} of ${cases.length}: ${one.name} ${outcomes.get(one.name)!.status}`);
  }
  if (inOrder().every(({ record }) => !record)) throw new FileError(cohort, 'every case failed');
  return inOrder();
}

function isOwnTable(path: string): boolean {
  try {
    return readFileSync(path, 'utf8').startsWith('case,status,patientId,studyUid,');
  } catch {
    return false;
  }
}

/** Prints the result too. */
export async function runJob(job: CaseJob, args: Arguments, terminal: Terminal): Promise<void> {
  const output = args.value('output')!;
  if (args.has('cohort')) {
    const cases = await runCohort(job, args, terminal);
    const [table, count] = [
      join(output, TABLE_NAME),
      (wanted: string) => cases.filter(({ status }) => status === wanted).length,
    ];
    if (args.has('json')) return terminal.printJson({ table, cases });
    return terminal.print(
      `Wrote ${table}: ${count('done')} done, ${count('kept')} kept from before, ${count('failed')} failed`,
    );
  }
  const record = await doCase(job, { source: args.value('source')!, folder: output }, args, terminal);
  terminal.warn(...record.warnings.map(freeText));
  if (args.has('json')) return terminal.printJson({ folder: output, ...record });
  const shown = (value: Cell) => (typeof value === 'number' ? Number(value.toPrecision(6)) : (value ?? '-'));
  const rows = job.columns.map((column) => [column, shown(record.values[column])]);
  terminal.print(`Wrote ${join(output, job.fileName)}`, ...tableLines(rows, '  '));
}
