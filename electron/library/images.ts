import { readPixelLayout } from '../../shared/dicom/pixels/layout';
import { WRITABLE_SYNTAXES } from '../../shared/dicom/transfer-syntaxes';
import { InputError } from '../../shared/errors';
import { word } from '../../shared/messages/message';
import type { ScalarArray } from '../../shared/scalars';
import { withDicomFile } from '../services/files/dicom-file';
import { readFileFrame } from '../services/images/frames';
import { transcodeFile } from '../services/images/transcode';
import { checkIndex } from './check-index';
import { checked, FLAG } from './options';
import { type OutputOptions, writeFile } from './output';

export interface Frame {
  /** Stored values, row by row; the samples of a colour pixel lie together. */
  readonly samples: ScalarArray;
  /** The colour space that the samples are in. */
  readonly photometric: string;
}

/** The frames of one file, in the file's order. */
export interface Image {
  readonly rows: number;
  readonly columns: number;
  readonly samplesPerPixel: number;
  readonly frameCount: number;
  /** Reads this frame and no other. YBR becomes RGB unless `raw`; palettes and rescaling are not applied. */
  readFrame(frameIndex: number, options?: { readonly raw?: boolean }): Promise<Frame>;
}

/** Reads the header only, and leaves nothing to close. */
export function openImage(path: string): Image {
  const layout = withDicomFile(path, readPixelLayout);
  const { rows, columns, samplesPerPixel, frameCount } = layout;
  const readFrame: Image['readFrame'] = async (frameIndex, options = {}) => {
    const { raw } = checked('readFrame', { raw: FLAG }, options);
    checkIndex(frameIndex, frameCount, 'frame');
    const { samples, photometric } = await readFileFrame(path, layout, frameIndex, { raw });
    return { samples, photometric };
  };
  return { rows, columns, samplesPerPixel, frameCount, readFrame };
}

/** Copies a file into another transfer syntax without loss. `syntax` is a name that `voxmark transcode` takes. */
export async function transcode(
  path: string,
  output: string,
  syntax: string,
  options: OutputOptions = {},
): Promise<{ warnings: readonly string[] }> {
  checked('transcode', { force: FLAG }, options);
  const uid = WRITABLE_SYNTAXES.get(syntax);
  if (!uid) throw new InputError(`no syntax "${syntax}"; there are: ${[...WRITABLE_SYNTAXES.keys()].join(', ')}`);
  const { chunks, warnings } = await transcodeFile(path, uid);
  await writeFile(output, chunks, options);
  return { warnings: warnings.map(word) };
}
