import { openDicom } from '../../../shared/dicom/file';
import { transcode, type Transcoded, type TranscodeOptions } from '../../../shared/dicom/pixels/transcode';
import { CODEC_HOST } from '../files/codec-host';
import { inflate } from '../files/dicom-file';
import { blameFile } from '../files/file-errors';
import { FileSource } from '../files/file-source';

/** The bytes of a file in another transfer syntax. Faults name the file. */
export async function transcodeFile(
  path: string,
  transferSyntaxUid: string,
  options: Omit<TranscodeOptions, 'host'> = {},
): Promise<Transcoded> {
  let source: FileSource | undefined;
  try {
    source = new FileSource(path);
    return await transcode(openDicom(source, inflate), transferSyntaxUid, { ...options, host: CODEC_HOST });
  } catch (error) {
    throw blameFile(path, error);
  } finally {
    source?.close();
  }
}
