import type { DicomFile } from './file';
import { SOP_CLASSES } from './sop-classes';

export function isDirectoryFile({ meta, data }: DicomFile): boolean {
  return meta.text('MediaStorageSOPClassUID') === SOP_CLASSES.directory || data.has('DirectoryRecordSequence');
}

export interface ListedFile {
  /** The components of its path below the DICOMDIR's folder. */
  readonly parts: readonly string[];
  readonly sopInstanceUid: string;
}

export function listedFiles({ data }: DicomFile): ListedFile[] {
  return data
    .items('DirectoryRecordSequence')
    .map((record) => ({
      parts: record.texts('ReferencedFileID').flatMap((part) => part.split('/')),
      sopInstanceUid: record.text('ReferencedSOPInstanceUIDInFile'),
    }))
    .filter(({ parts }) => parts.length > 0);
}
