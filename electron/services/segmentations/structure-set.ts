// Segments as an RT Structure Set, for the command, the library and the window alike.
import type { Segment } from '../../../shared/document/document';
import { encodeStructureSet, type StructureSetInput, type StructureToWrite } from '../../../shared/formats/rt/write';
import { explainFraction } from '../../../shared/mask/levels';
import { message, type Message } from '../../../shared/messages/message';
import { explainUids } from '../../../shared/series/image-stack';
import { newInstance } from '../instances/new-instance';

export const STRUCTURE_SET_FILE = 'rtstruct.dcm';

export function structureSetOf(
  source: Pick<StructureSetInput, 'image' | 'inherited'>,
  structures: readonly (StructureToWrite & Pick<Segment, 'fraction'>)[],
  { seriesNumber, seriesDescription = 'Structures' }: { seriesNumber: number; seriesDescription?: string },
): { bytes: Uint8Array; warnings: Message[] } {
  const instance = newInstance(seriesNumber, seriesDescription);
  const warnings = structures.flatMap(({ description: { label }, mask, fraction }) =>
    mask.size === 0
      ? [message('exports.noContours', { label })]
      : explainFraction(fraction).map((note) => message('segment.about', { label, message: note })),
  );
  return {
    bytes: encodeStructureSet({ ...source, instance, structures }),
    warnings: [...warnings, ...explainUids(source.image)],
  };
}
