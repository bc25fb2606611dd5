import { word } from '../../../shared/messages/message';
import { groupSeries, type Series } from '../../../shared/series/series';
import { countOf } from '../../../shared/words';
import { damagedAmong, type ScannedFile } from '../../services/scan/scan';
import { type Command, JSON_OPTION } from '../command';
import { scanGiven } from '../source';

function summarise(series: Series<ScannedFile>) {
  return {
    uid: series.uid,
    studyUid: series.study.uid,
    studyDate: series.study.date,
    patientName: series.patient.name,
    patientId: series.patient.id,
    number: series.number ?? null,
    modality: series.modality,
    description: series.description,
    instances: series.instances.length,
    stacks: series.stacks.map((channels) => {
      const { columns, rows, positions } = channels[0]!.image.stack;
      return { columns, rows, slices: positions.length, channels: channels.map((channel) => channel.label) };
    }),
    warnings: series.warnings.map(word),
  };
}

function describe(series: ReturnType<typeof summarise>): string[] {
  const title = [series.patientName || '(no name)', series.studyDate, series.modality, series.description];
  const stacks = series.stacks.map(({ columns, rows, slices, channels }, index) => {
    const named = channels.length > 1 ? `; channels: ${channels.join(', ')}` : '';
    return `Stack ${index + 1}: ${columns} × ${rows} × ${slices}${named}`;
  });
  const details = [`Series ${series.uid}, ${countOf(series.instances, 'instance')}`, ...stacks, ...series.warnings];
  return [title.filter(Boolean).join('  '), ...details.map((line) => `  ${line}`)];
}

export const command: Command = {
  operand: 'PATH...',
  description:
    'Lists each series in files, folders, zip archives or a DICOMDIR, and each file that was skipped, with the reason.\n' +
    'Only headers are read.',
  options: JSON_OPTION,
  example: 'voxmark scan samples --json',
  run(args, terminal) {
    const { files, skipped: unread } = scanGiven(args.operands, terminal);
    const skipped = [...unread, ...damagedAmong(files)];
    const series = groupSeries(files).map(summarise);
    if (args.has('json')) {
      terminal.printJson({ series, skipped: skipped.map(({ file, reason }) => ({ file, reason })) });
      return;
    }
    for (const one of series) terminal.print(...describe(one));
    for (const { file, reason } of skipped) terminal.print(`Skipped ${file}: ${reason}`);
    terminal.print(`${countOf(series.length, 'series', 'series')}, ${countOf(skipped.length, 'file')} skipped`);
  },
};
