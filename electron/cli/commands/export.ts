import { countOf } from '../../../shared/words';
import { reviewBatch } from '../../services/sharing/batch';
import { requestOf, withDamaged } from '../../services/sharing/from-paths';
import { writeMedia } from '../../services/sharing/media';
import { type Command, JSON_OPTION, UsageError } from '../command';
import { interruptibly } from '../output';
import { howToInclude, reportOutcome, SHARE_OPTIONS, shareOptionsOf } from '../share-options';
import { scanGiven } from '../source';

export const command: Command = {
  operand: 'PATH...',
  description:
    'Copies studies with their results into a new folder or zip with a DICOMDIR, de-identified if asked.\n' +
    'Name the save folder as a PATH too, if the results are not beside the images.',
  options: {
    output: { short: 'o', value: 'OUT', help: 'the folder to make, or a name that ends in .zip' },
    ...SHARE_OPTIONS,
    review: { help: 'write nothing; say what would be left out, and which text would be kept' },
    ...JSON_OPTION,
  },
  example: 'voxmark export samples/pet-ct --deidentify --shift-dates --keep-characteristics -o case.zip',
  async run(args, terminal) {
    const [path, options] = [args.has('review') ? undefined : args.value('output'), shareOptionsOf(args)];
    if (!path && !args.has('review')) throw new UsageError('-o OUT is missing');
    const scan = scanGiven(args.operands, terminal);
    const request = requestOf(scan, options, howToInclude);
    const onProgress = (done: number, total: number) =>
      terminal.progress(path ? 'Exporting:' : 'Reading:', done, total);
    const outcome = await interruptibly((signal) =>
      path
        ? writeMedia({ ...request, path, zip: /\.zip$/i.test(path) }, { signal, onProgress })
        : reviewBatch(request, { signal, onProgress }),
    );
    const files = countOf(outcome.fileCount, 'file');
    reportOutcome(
      withDamaged(outcome, scan),
      path ? `Wrote ${path}: ${files} and a DICOMDIR` : `${files} would be shared`,
      args,
      terminal,
    );
  },
};
