import * as v from 'valibot';
import { diffusionChannels, usualBValues } from '../../shared/diffusion/adc';
import type { MapDescription } from '../../shared/formats/pmap/model';
import { mapVoxels } from '../../shared/formats/pmap/voxels';
import { encodeMap } from '../../shared/formats/pmap/write';
import { isSameMessage } from '../../shared/messages/message';
import { UNSCALED } from '../../shared/rescale';
import type { ScalarArray } from '../../shared/scalars';
import { inSuv } from '../../shared/suv/convert';
import { ENTRY_NAMES, parseEntries, type SuvEntries } from '../../shared/suv/entries';
import { SUV_KIND_IDS, type SuvKind } from '../../shared/terminology/suv-kinds';
import { inheritedFrom, newInstance, takeSeriesNumber } from '../services/instances/new-instance';
import { makeAdcMap } from '../services/parametric-maps/adc';
import { readMapImage } from '../services/parametric-maps/map-files';
import { checkedMapDescription } from './descriptions';
import { checked, FINITE, FLAG, oneOf } from './options';
import { type OutputOptions, writeFile } from './output';
import { volumeOf } from './scan';
import { readableSourceOf, sourceOf } from './sources';
import type { Volume } from './volume';

const SUV_OPTIONS = {
  kind: v.optional(oneOf(SUV_KIND_IDS), 'bw'),
  // Their values are checked as those of the window and the command are.
  ...Object.fromEntries(ENTRY_NAMES.map((name) => [name, v.optional(v.unknown())])),
};

/** The same PET volume with SUV for its values. Segments fit both. An InputError says what is missing. */
export function toSuv(volume: Volume, options: SuvEntries & { readonly kind?: SuvKind } = {}): Volume {
  const { kind } = checked('toSuv', SUV_OPTIONS, options);
  const source = sourceOf(volume);
  const { scanned, stack } = source;
  const stored = stack.find(({ image }) => image.id === scanned.image.id)!;
  const notes =
    source.warnings?.filter((one) => !scanned.image.valueNotes?.some((note) => isSameMessage(note, one))) ?? [];
  return volumeOf({ ...source, scanned: inSuv(stored, kind, parseEntries(options), stack) }, notes);
}

/** Writes a Parametric Map. `values` is an NRRD or NIfTI file, or one typed array for each slice of `source`. */
export async function writeMap(
  path: string,
  source: Volume,
  values: string | readonly ScalarArray[],
  described: MapDescription,
  options: OutputOptions = {},
): Promise<void> {
  checked('writeMap', { force: FLAG }, options);
  const description = checkedMapDescription(described);
  const { scanned } = sourceOf(source);
  const { image } = scanned;
  const voxels =
    typeof values === 'string'
      ? (await readMapImage(values, image.stack)).voxels
      : mapVoxels(image.stack, values, UNSCALED);
  const instance = newInstance(
    description.seriesNumber ?? takeSeriesNumber(sourceOf(source).seriesNumbers),
    description.seriesDescription ?? description.quantity.meaning,
  );
  const chunks = encodeMap({ instance, inherited: inheritedFrom(scanned), sources: [image], voxels, description });
  await writeFile(path, chunks, options);
}

/** Fits the diffusion stack that `channel` is part of, and writes the ADC in µm²/s as a Parametric Map. */
export async function writeAdcMap(
  path: string,
  channel: Volume,
  options: OutputOptions & { readonly bValues?: readonly number[] } = {},
): Promise<void> {
  checked('writeAdcMap', { force: FLAG, bValues: v.optional(v.array(FINITE)) }, options);
  const source = readableSourceOf(channel);
  const bValues = options.bValues ?? usualBValues([...diffusionChannels(source.stack).keys()]);
  const { chunks } = await makeAdcMap({
    channels: source.stack,
    bValues,
    seriesNumber: takeSeriesNumber(source.seriesNumbers),
  });
  await writeFile(path, chunks, options);
}
