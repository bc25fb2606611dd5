// The names and colours of labels, as FreeSurfer, 3D Slicer and ITK-SNAP list them.
import type { Rgb } from '../../document/segment-description';
import { InputError } from '../../errors';
import { decodeTextFile, quoted } from '../../text';

export type ColorTable = ReadonlyMap<number, { readonly name: string; readonly color: Rgb }>;

/** Value, colour, opacity, two flags and a name in quotes. */
const ITK_SNAP = /^(?<value>\d+)\s+(?<rgb>\d+\s+\d+\s+\d+)\s+[\d.,]+\s+\d\s+\d\s+["“”](?<name>.*)["“”]$/;
/** Value, name, colour and transparency. */
const FREESURFER = /^(?<value>\d+)\s+(?<name>[^\s"“”].*?)\s+(?<rgb>\d+\s+\d+\s+\d+)\s+\d+(\s+\d)?(\s*#.*)?$/;

export function readColorTable(bytes: Uint8Array): ColorTable {
  const table = new Map<number, { name: string; color: Rgb }>();
  decodeTextFile(bytes)
    .split(/\r\n?|\n/)
    .forEach((text, index) => {
      const line = text.trim();
      if (line === '' || line.startsWith('#')) return;
      const fields = (ITK_SNAP.exec(line) ?? FREESURFER.exec(line))?.groups;
      const [red = 0, green = 0, blue = 0] = fields?.rgb!.split(/\s+/).map(Number) ?? [];
      if (!fields || Math.max(red, green, blue) > 255) {
        throw new InputError(
          `line ${index + 1} is not a label of a FreeSurfer or ITK-SNAP colour table: ${quoted(line)}`,
        );
      }
      const [value, name] = [Number(fields.value), fields.name!.trim()];
      if ((table.get(value)?.name ?? name) !== name)
        throw new InputError(`line ${index + 1} gives label ${value} a second name`);
      table.set(value, { name, color: [red, green, blue] });
    });
  if (table.size === 0) throw new InputError('the colour table holds no labels');
  return table;
}
