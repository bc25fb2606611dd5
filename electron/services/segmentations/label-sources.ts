// The label files and RT Structure Sets that a command or a script names, as segments on a volume.
import { latin1 } from '../../../shared/bytes';
import { InputError } from '../../../shared/errors';
import { liesNowhere } from '../../../shared/formats/labels/place';
import { placeStructures, substitutesFor } from '../../../shared/formats/rt/place';
import { isStructureSet, readStructureSet } from '../../../shared/formats/rt/read';
import type { ImageStack } from '../../../shared/series/image-stack';
import type { Volume } from '../../../shared/series/stacks';
import { withDicomFile } from '../files/dicom-file';
import { withFileSource } from '../files/file-source';
import type { ScannedFile } from '../scan/scan';
import { isLabelFile, type LabelFile, readLabelFile } from '../volume-files/label-file';

function isDicom(path: string): boolean {
  if (withFileSource(path, (source) => latin1(source.read(128, 4)) === 'DICM')) return true;
  try {
    // Planning systems often leave the preamble out.
    return withDicomFile(path, isStructureSet);
  } catch {
    return false;
  }
}

/** Each structure is a label with its ROI Number as the value. */
function readStructures(path: string, { image, locations }: Volume<ScannedFile>): LabelFile {
  return withDicomFile(path, (file) => {
    if (!isStructureSet(file))
      throw new InputError('a DICOM file, but no RTSTRUCT; labels are read from that, NRRD and NIfTI');
    const set = readStructureSet(file);
    const { segments, warnings } = placeStructures(set, [image], locations[0]!.instance.patient);
    return {
      path,
      dataPath: path,
      stack: image.stack,
      flat: false,
      layers: [new Map(segments.map(({ number, mask }) => [number, mask]))],
      names: segments.map(({ number, description }) => ({
        layer: 0,
        value: number,
        name: description.label,
        description,
      })),
      origin: set.origin,
      warnings,
    };
  });
}

/** The ids of the stacks on which a file's structures could lie in place of their own images. */
export function findSubstitutes({ path, candidates }: { path: string; candidates: readonly ImageStack[] }): string[] {
  return withDicomFile(path, (file) => substitutesFor(readStructureSet(file), candidates).map(({ id }) => id));
}

export async function readLabelSources(
  paths: readonly string[],
  volume: Volume<ScannedFile>,
  options?: { fractions?: boolean },
): Promise<LabelFile[]> {
  const files: LabelFile[] = [];
  for (const path of paths) {
    files.push(
      !isLabelFile(path) && isDicom(path)
        ? readStructures(path, volume)
        : await readLabelFile(path, { ...options, placeless: liesNowhere(volume.image) }),
    );
  }
  return files;
}
