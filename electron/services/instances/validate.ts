import { readDataSet } from '../../../shared/dicom/model/read';
import { InputError } from '../../../shared/errors';
import { type KnownSegments, validateDataSet, type Validation } from '../../../shared/validation/validate';
import { withDicomFile } from '../files/dicom-file';

/** Of a larger file, the length of the pixel data is checked, but not its values. */
const MAX_LOADED_BYTES = 512 * 2 ** 20;

export function validateFile(path: string, known?: KnownSegments): Validation {
  return withDicomFile(path, (file) => {
    const damage: string[] = [];
    const pixelData = file.body.size <= MAX_LOADED_BYTES;
    return validateDataSet(readDataSet(file, { pixelData, onDamage: (cause) => damage.push(cause) }), damage, known);
  });
}

/** Files that cannot be read are left to `validateFile` to explain. */
export function segmentsAmong(paths: readonly string[]): KnownSegments {
  const known = new Map<string, number[]>();
  for (const path of paths) {
    try {
      withDicomFile(path, ({ data }) => {
        const numbers = data.items('SegmentSequence').flatMap((segment) => segment.numbers('SegmentNumber'));
        if (numbers.length > 0) known.set(data.text('SOPInstanceUID'), numbers);
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return known;
}
