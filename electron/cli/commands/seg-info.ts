import { summariseSegments } from '../../../shared/formats/seg/summary';
import { countOf, rounded } from '../../../shared/words';
import { readSegFile } from '../../services/segmentations/seg-file';
import { type Command, JSON_OPTION } from '../command';
import { tableLines } from '../terminal';

export const command: Command = {
  operand: 'SEG',
  description: 'Lists the segments of a DICOM Segmentation, with voxel counts and centroids in LPS millimetres.',
  options: JSON_OPTION,
  example: 'voxmark seg info lesions.dcm --json',
  async run(args, terminal) {
    const seg = await readSegFile(args.operands[0]!);
    terminal.warn(...seg.warnings);
    const segments = summariseSegments(seg).map(({ number, description, voxels, centroid }) => {
      const { label, color, category, type } = description;
      return { number, label, voxels, centroid: centroid ?? null, color, category, type };
    });
    if (args.has('json'))
      return terminal.printJson({
        type: seg.type,
        fractionalType: seg.fraction?.kind,
        frames: seg.frames.length,
        segments,
      });
    const rows = segments.map(({ number, label, type, voxels, centroid }) => {
      return [number, label, type.meaning, voxels, centroid?.map((value) => rounded(value)).join(',') ?? '-'];
    });
    terminal.print(
      `${seg.type}, ${countOf(seg.frames.length, 'frame')} of ${seg.columns} × ${seg.rows}`,
      ...tableLines([['#', 'Label', 'Type', 'Voxels', 'Centroid'], ...rows]),
    );
  },
};
