import { basename } from 'node:path';
import { MAX_BASE64_BYTES } from '../../../shared/base64';
import { codify } from '../../../shared/dicom/model/codify';
import type { DataElement } from '../../../shared/dicom/model/element';
import { message } from '../../../shared/messages/message';
import { blamingFile } from '../../services/files/file-errors';
import { type Command, FORCE_OPTION, JSON_OPTION, UsageError } from '../command';
import { checkOutput, writeOutput } from '../output';
import { dataSetOf, openTarget, parseTarget } from '../selection';

const DEFAULT_BINARY_BYTES = 100;

export const command: Command = {
  operand: 'FILE[::PATH] [SCRIPT]',
  description:
    'Prints, or saves as SCRIPT, a script that rebuilds the data set, or the item at PATH, with the voxmark library.\n' +
    'The script includes the patient details. It is TypeScript that Node also runs as it is, if named .mjs.',
  options: {
    'exclude-size': {
      short: 'e',
      value: 'BYTES',
      help: `longer binary values get a marked placeholder, and stay empty; ${DEFAULT_BINARY_BYTES} by default`,
    },
    'include-private': { short: 'p', help: 'keep private elements' },
    'save-as': { short: 's', value: 'OUT', help: 'the file that the script saves; by default NAME-rebuilt.dcm' },
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark codify plan.dcm make-plan.mjs -s new-plan.dcm',
  async run(args, terminal) {
    const [target, output, force] = [parseTarget(args.operands[0]!), args.operands[1], args.has('force')];
    const size = args.value('exclude-size') ?? String(DEFAULT_BINARY_BYTES);
    if (!/^\d+$/.test(size)) throw new UsageError(`-e takes a whole number of bytes, not "${size}"`);
    const maxBinaryBytes = Math.min(Number(size), MAX_BASE64_BYTES);
    const savePath = args.value('save-as') ?? `${basename(target.path).replace(/\.(dcm|json)$/i, '')}-rebuilt.dcm`;
    if (output) checkOutput(output, force, [target.path]);

    // Pixel data that gets a placeholder anyway need not be read, however large it is.
    let selection = openTarget(target, { pixelData: false });
    const isWanted = (element: DataElement) =>
      element.kind === 'deferred' && (element.byteLength ?? Infinity) <= maxBinaryBytes;
    if ([...selection.data].some(isWanted)) selection = openTarget(target, {});
    const data = dataSetOf(selection);
    if (!args.has('include-private')) data.removePrivate();

    const { text, placeholders } = blamingFile(target.path, () => codify(data, { maxBinaryBytes, savePath }));
    if (placeholders > 0) {
      terminal.warn(message('command.placeholders', { count: placeholders }));
    }
    if (output) await writeOutput(output, [Buffer.from(`${text}\n`)], force);
    if (args.has('json')) terminal.printJson({ ...(output ? { file: output } : { script: text }), placeholders });
    else terminal.print(output ? `Wrote ${output}` : text);
  },
};
