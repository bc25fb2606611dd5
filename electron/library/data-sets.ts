import { deflateRawSync } from 'node:zlib';
import type { EditableDataSet } from '../../shared/dicom/model/data-set';
import { encodeFile } from '../../shared/dicom/model/write';
import { readDataSetFile } from '../services/files/data-set-file';
import { blamingFile } from '../services/files/file-errors';
import { checked, FLAG, TEXT } from './options';
import { type OutputOptions, writeFile } from './output';

/** Reads a DICOM or DICOM JSON file. With `pixelData: false` the pixels stay on disk, and the result cannot be written. */
export function readDataSet(path: string, options: { readonly pixelData?: boolean } = {}): EditableDataSet {
  const { pixelData = true } = checked('readDataSet', { pixelData: FLAG }, options);
  return readDataSetFile(path, { pixelData });
}

/** The syntax is by default the one in `data.meta`, else explicit little endian. Pixels are not converted to suit it. */
export async function writeDataSet(
  path: string,
  data: EditableDataSet,
  options: OutputOptions & { readonly transferSyntaxUid?: string } = {},
): Promise<void> {
  const { transferSyntaxUid } = checked('writeDataSet', { force: FLAG, transferSyntaxUid: TEXT }, options);
  const chunks = blamingFile(path, () => encodeFile(data, { transferSyntaxUid, deflate: deflateRawSync }));
  await writeFile(path, chunks, options);
}
