import { WRITABLE_SYNTAXES } from '../../../shared/dicom/transfer-syntaxes';
import { word } from '../../../shared/messages/message';
import { transcodeFile } from '../../services/images/transcode';
import { chosenCodec, CODEC_OPTION } from '../codec-option';
import { type Command, FORCE_OPTION, JSON_OPTION, UsageError } from '../command';
import { checkOutput, writeOutput } from '../output';

const SYNTAX_NAMES = [...WRITABLE_SYNTAXES.keys()].join(', ');

export const command: Command = {
  operand: 'FILE',
  description:
    'Writes a copy of a DICOM file in another transfer syntax, without loss.\n' +
    'It keeps its UIDs and all other elements, private ones included.',
  options: {
    syntax: { value: 'S', required: true, help: SYNTAX_NAMES },
    output: { short: 'o', value: 'FILE', required: true, help: 'the copy' },
    ...CODEC_OPTION,
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark transcode slice.dcm --syntax jpeg-ls -o small.dcm',
  async run(args, terminal) {
    const [path, output, force] = [args.operands[0]!, args.value('output')!, args.has('force')];
    const [syntax, codec] = [args.value('syntax')!, chosenCodec(args)];
    const transferSyntaxUid = WRITABLE_SYNTAXES.get(syntax);
    if (!transferSyntaxUid) throw new UsageError(`no syntax "${syntax}"; there are: ${SYNTAX_NAMES}`);
    checkOutput(output, force, [path]);
    const onProgress = (done: number, total: number) => terminal.progress('Converting frame', done, total);
    const { chunks, warnings } = await transcodeFile(path, transferSyntaxUid, { codec, onProgress });
    terminal.warn(...warnings);
    await writeOutput(output, chunks, force);
    const bytes = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    if (args.has('json')) terminal.printJson({ file: output, transferSyntaxUid, bytes, warnings: warnings.map(word) });
    else terminal.print(`Wrote ${output}: ${syntax}, ${bytes} bytes`);
  },
};
