import { countOf } from '../../../shared/words';
import { blamingFile } from '../../services/files/file-errors';
import { encodeReportFromMeta, readReportMetaFile } from '../../services/reports/report-from-meta';
import { type Command, FORCE_OPTION, JSON_OPTION } from '../command';
import { checkOutput, writeOutput } from '../output';
import { scanGiven } from '../source';

export const command: Command = {
  description:
    "Writes a TID 1500 report from dcmqi's metadata. The files that it names, by name or by UID, are looked for in the sources.",
  options: {
    meta: { value: 'JSON', required: true, help: "the report, in dcmqi's sr-tid1500 schema" },
    source: { value: 'PATH', many: true, required: true, help: 'the images, the SEG and any value map' },
    output: { short: 'o', value: 'SR', required: true, help: 'the report to write' },
    'skip-missing': { help: 'leave images that are not found out of the image library, instead of refusing' },
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark sr write --meta measurements.json --source samples/abdomen-ct lesions.dcm -o report.dcm',
  async run(args, terminal) {
    const [metaPath, path, force] = [args.value('meta')!, args.value('output')!, args.has('force')];
    checkOutput(path, force, [metaPath, ...args.values('source')]);
    const meta = readReportMetaFile(metaPath);
    const scan = scanGiven(args.values('source'), terminal);
    const segs = scan.files.flatMap((file) => (file.result?.kind === 'seg' ? file.path : []));
    checkOutput(path, force, segs);
    const { bytes, instance, warnings } = blamingFile(metaPath, () =>
      encodeReportFromMeta(meta, scan, args.has('skip-missing')),
    );
    terminal.warn(...warnings);
    await writeOutput(path, [bytes], force);
    const { sopInstanceUid, seriesUid } = instance;
    if (args.has('json')) terminal.printJson({ file: path, sopInstanceUid, seriesUid, groups: meta.groups.length });
    else terminal.print(`Wrote ${path}: ${countOf(meta.groups.length, 'group')}`);
  },
};
