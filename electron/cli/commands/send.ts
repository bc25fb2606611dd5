import { resolve } from 'node:path';
import type { Server } from '../../../shared/api/share';
import { MAX_JSON_BYTES, parseJsonFile } from '../../../shared/dicom/model/from-json';
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import { countOf } from '../../../shared/words';
import { FileError } from '../../services/files/file-errors';
import { withFileSource } from '../../services/files/file-source';
import type { BatchRequest } from '../../services/sharing/batch';
import { requestOf, withDamaged } from '../../services/sharing/from-paths';
import { sendBatch } from '../../services/sharing/send';
import type { Arguments } from '../arguments';
import { type Command, JSON_OPTION, UsageError } from '../command';
import { howToInclude, reportOutcome, SHARE_OPTIONS, shareOptionsOf } from '../share-options';
import { scanGiven } from '../source';

/** Secrets come from the environment, since arguments show in the list of processes and in the shell's history. */
function serverOf(args: Arguments): Server {
  const [user, { VOXMARK_PASSWORD: password, VOXMARK_TOKEN: token }] = [args.value('user'), process.env];
  if (user && password === undefined) throw new UsageError('--user needs its password in VOXMARK_PASSWORD');
  if (args.has('token') && !token) throw new UsageError('--token needs the token in VOXMARK_TOKEN');
  const timeoutSeconds = args.ordinal('timeout');
  return { url: args.value('to')!, user, password, token: args.has('token') ? token : undefined, timeoutSeconds };
}

function failedIn(report: string, { files }: BatchRequest): string[] {
  const failed = withFileSource(report, (source) => {
    if (source.size > MAX_JSON_BYTES) throw new InputError(`it is larger than the limit of ${MAX_JSON_BYTES / 1e6} MB`);
    const listed = (parseJsonFile(source.read(0, source.size)) as { failed?: unknown } | null)?.failed;
    const paths = Array.isArray(listed) ? listed.map((one) => (one as { file?: unknown } | null)?.file) : [undefined];
    if (paths.every((path) => typeof path === 'string')) return paths;
    throw new InputError('it is not what "voxmark send --json" prints');
  });
  const known = new Map(files.map(({ path }) => [resolve(path), path]));
  const stray = failed.find((path) => !known.has(resolve(path)));
  if (stray !== undefined) throw new FileError(report, `it lists ${stray}, which is not among the files to send`);
  return failed.map((path) => known.get(resolve(path))!);
}

export const command: Command = {
  operand: 'PATH...',
  description:
    'Stores studies with their results on a DICOMweb server (STOW-RS), and lists each file that failed.\n' +
    'No other command uses the network.',
  options: {
    to: { value: 'URL', required: true, help: "the server's DICOMweb address" },
    user: { value: 'NAME', help: 'log in with the password in VOXMARK_PASSWORD' },
    token: { help: 'log in with the bearer token in VOXMARK_TOKEN' },
    timeout: { value: 'SECONDS', help: 'how long the server may stay silent; 60 by default' },
    retry: { value: 'REPORT', help: 'only the files that failed in this output of --json' },
    ...SHARE_OPTIONS,
    ...JSON_OPTION,
  },
  example: 'voxmark send samples/pet-ct --to https://pacs.example.org/dicom-web --json',
  async run(args, terminal) {
    const [server, options, report] = [serverOf(args), shareOptionsOf(args), args.value('retry')];
    if (report && options.deidentify) {
      throw new UsageError('a second run would make other UIDs; export with --deidentify first, and send that');
    }
    const scan = scanGiven(args.operands, terminal);
    const request = requestOf(scan, options, howToInclude);
    const only = report === undefined ? undefined : failedIn(report, request);
    const onProgress = (done: number, total: number) => terminal.progress('Sending:', done, total);
    let isWaiting = false;
    function onWait(secondsLeft: number): void {
      if (!isWaiting) terminal.warn(message('command.serverBusy', { seconds: secondsLeft }));
      isWaiting = secondsLeft > 0;
    }
    const outcome = await sendBatch({ ...request, server, only }, { onProgress, onWait });
    const warned = outcome.warned.length > 0 ? `, ${outcome.warned.length} with a warning` : '';
    reportOutcome(withDamaged(outcome, scan), `Stored ${countOf(outcome.fileCount, 'file')}${warned}`, args, terminal);
    const [first] = outcome.failed;
    if (first)
      throw new InputError(`${countOf(outcome.failed.length, 'file')} failed, such as ${first.file}: ${first.reason}`);
  },
};
