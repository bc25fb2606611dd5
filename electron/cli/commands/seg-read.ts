import { INTERPRETED_TYPES, type InterpretedType } from '../../../shared/formats/rt/interpreted-type';
import type { Seg } from '../../../shared/formats/seg/model';
import { placeOnOwnStack } from '../../../shared/formats/seg/own-stack';
import { placeSeg } from '../../../shared/formats/seg/place';
import { withTilesJoined } from '../../../shared/formats/seg/tiled';
import { explainFraction } from '../../../shared/mask/levels';
import { type Message, word } from '../../../shared/messages/message';
import { countOf } from '../../../shared/words';
import type { NamedFile } from '../../services/files/atomic-folder';
import { blamingFile, FileError } from '../../services/files/file-errors';
import { inheritedFrom, unusedSeriesNumber } from '../../services/instances/new-instance';
import { readWholeSeg } from '../../services/segmentations/concatenation';
import { labelFilesOf, type LabelFormat } from '../../services/segmentations/label-export';
import { STRUCTURE_SET_FILE, structureSetOf } from '../../services/segmentations/structure-set';
import type { Arguments } from '../arguments';
import { type Command, FORCE_OPTION, JSON_OPTION, type Options, UsageError } from '../command';
import { writeOutputFolder } from '../output';
import { choiceOf, preferSourceOf, thresholdOf, withThreshold } from '../seg-options';
import { openSource, SOURCE_OPTIONS } from '../source';
import type { Terminal } from '../terminal';

const TYPE_NAMES = INTERPRETED_TYPES.join(', ').toLowerCase();

const STRUCTURE_SET_OPTIONS: Options = {
  source: { value: 'PATH', help: 'for rtstruct: the images that the contours lie on' },
  'roi-type': { value: 'N=TYPE', many: true, help: `for rtstruct: segment N is one of ${TYPE_NAMES}` },
  ...SOURCE_OPTIONS,
};

interface Export {
  readonly files: readonly NamedFile[];
  readonly warnings: readonly Message[];
  /** Such as "2 label files". */
  readonly summary: string;
}

function asLabelFiles(path: string, seg: Seg, format: LabelFormat, args: Arguments): Export {
  const isThresholded = args.has('threshold');
  const { image, segments: placed } = blamingFile(path, () => placeOnOwnStack(withTilesJoined(seg)));
  // In a label file, 0 is the background.
  const shift = placed[0]!.number === 0 ? 1 : 0;
  const segments = placed.map((one) => ({
    ...one,
    number: one.number + shift,
    ...(isThresholded && { fraction: undefined }),
  }));
  const { seriesNumber, seriesDescription, details } = seg;
  const options = { format, merge: args.has('merge'), seriesNumber, seriesDescription, details };
  const { files, warnings } = labelFilesOf(image, segments, options);
  return {
    files,
    warnings: [...seg.warnings, ...(isThresholded ? explainFraction(seg.fraction) : []), ...warnings],
    summary: countOf(files.length - 1, 'label file'),
  };
}

/** By segment number. */
function interpretedTypesOf(args: Arguments): Map<number, InterpretedType> {
  return new Map(
    args.values('roi-type').map((text) => {
      const [, number, name] = /^(\d+)=(.*)$/.exec(text) ?? [];
      const type = INTERPRETED_TYPES.find((known) => known === name?.toUpperCase());
      if (type) return [Number(number), type];
      throw new UsageError(`--roi-type takes a segment's number and one of ${TYPE_NAMES}, as in 1=gtv, not "${text}"`);
    }),
  );
}

function asStructureSet(path: string, seg: Seg, args: Arguments, terminal: Terminal): Export {
  const sourcePath = args.value('source')!;
  const types = interpretedTypesOf(args);
  const unknown = [...types.keys()].find((number) => !seg.segments.some((one) => one.number === number));
  if (unknown !== undefined) throw new FileError(path, `it has no segment ${unknown}`);
  const { volume, seriesNumbers } = openSource(sourcePath, args, terminal, { prefer: preferSourceOf(seg) });
  const { image } = volume;
  const placed = blamingFile(path, () => placeSeg(seg, image, volume.locations[0]!.instance.patient));
  const structures = placed.segments.map((segment) => ({ ...segment, interpretedType: types.get(segment.number) }));
  const source = { image, inherited: inheritedFrom(volume) };
  const seriesNumber = unusedSeriesNumber([...seriesNumbers, seg.seriesNumber]);
  const { bytes, warnings } = blamingFile(sourcePath, () => structureSetOf(source, structures, { seriesNumber }));
  return {
    files: [{ name: STRUCTURE_SET_FILE, chunks: [bytes] }],
    warnings: [...placed.warnings, ...warnings],
    summary: 'an RT Structure Set',
  };
}

export const command: Command = {
  operand: 'SEG',
  description:
    "Writes each segment of a SEG as a label file on the SEG's own grid, and their descriptions as dcmqi's meta.json.\n" +
    'A fractional segment gets values from 0 to 1, unless --threshold is given.\n' +
    'With --format rtstruct, writes one RT Structure Set on the slices of --source instead.',
  options: {
    output: { short: 'o', value: 'DIR', required: true, help: 'the folder to write into' },
    merge: { help: 'use as few files as overlap allows' },
    format: { value: 'FORMAT', help: 'nrrd, the default, nifti or rtstruct' },
    threshold: { value: 'T', help: 'make labels of the fractions that reach T, from 0 to 1' },
    ...STRUCTURE_SET_OPTIONS,
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark seg read lesions.dcm --merge -o labels',
  async run(args, terminal) {
    const [path, folder] = [args.operands[0]!, args.value('output')!];
    const format = choiceOf(args, 'format', ['nrrd', 'nifti', 'rtstruct']) ?? 'nrrd';
    const misplaced = (format === 'rtstruct' ? ['merge'] : Object.keys(STRUCTURE_SET_OPTIONS)).find((one) =>
      args.has(one),
    );
    if (misplaced) throw new UsageError(`--${misplaced} does not go with --format ${format}`);
    if (format === 'rtstruct' && !args.has('source')) throw new UsageError('--format rtstruct needs --source PATH');
    const threshold = thresholdOf(args);
    const seg = withThreshold(await readWholeSeg(path), threshold, terminal);
    const { files, warnings, summary } =
      format === 'rtstruct' ? asStructureSet(path, seg, args, terminal) : asLabelFiles(path, seg, format, args);
    terminal.warn(...warnings);
    await writeOutputFolder(folder, files, args.has('force'), [path, ...args.values('source')]);

    if (args.has('json'))
      terminal.printJson({ folder, files: files.map(({ name }) => name), warnings: warnings.map(word) });
    else terminal.print(`Wrote ${folder}: ${countOf(seg.segments.length, 'segment')} in ${summary}`);
  },
};
