// Reads a file of probabilities or occupancies as bytes, one slice at a time.
import { InputError } from '../../errors';
import { stackOfLattice } from '../../geometry/lattice';
import { FULL_LEVEL, type LevelPlane, levelsUnder } from '../../mask/levels';
import type { MaskPlane } from '../../mask/plane';
import { planeOfSamples } from '../seg/pixels';
import { bytesPerVoxel, type VolumeHeader } from '../volume';
import { type LabelVolume, valuesOf } from './collect';

/** Arithmetic leaves probabilities a little outside their range. */
const TOLERANCE = 1e-3;
const MAX_LEVEL_BYTES = 2 ** 30;

export function mayHoldFractions({ type, rescale }: VolumeHeader): boolean {
  return type.startsWith('float') || !Number.isInteger(rescale.slope);
}

/**
 * Each layer is one segment, with the label 1. Undefined if the file is no such thing: it has a value outside 0 to 1,
 * none between them, or the wrong length.
 */
export async function collectFractions(
  header: VolumeHeader,
  chunks: AsyncIterable<Uint8Array>,
): Promise<LabelVolume | undefined> {
  const { stack, reversed } = stackOfLattice(header.lattice);
  const [columns, rows, slices] = header.lattice.size;
  const { slope, intercept } = header.rescale;
  const lanes = header.interleaved ? header.layers : 1;
  const block = new Uint8Array(columns * rows * lanes * bytesPerVoxel(header.type));
  const layers = Array.from({ length: header.layers }, () => ({
    mask: new Map<number, MaskPlane>(),
    levels: new Map<number, LevelPlane>(),
  }));
  const bytes = new Uint8Array(columns * rows);
  let [filled, blocksDone, keptBytes, isFractional] = [0, 0, 0, false];

  function addBlock(): boolean {
    const values = valuesOf(block, header);
    const slice = blocksDone % slices;
    for (let lane = 0; lane < lanes; lane++) {
      for (let at = 0; at < bytes.length; at++) {
        const value = values[at * lanes + lane]! * slope + intercept || 0;
        if (value < -TOLERANCE || value > 1 + TOLERANCE) return false;
        const level = (bytes[at] = Math.round(value * FULL_LEVEL));
        if (level > 0 && level < FULL_LEVEL) isFractional = true;
      }
      const [layer, plane] = [layers[lane + lanes * Math.floor(blocksDone / slices)], planeOfSamples(bytes, columns)];
      if (!layer) return false;
      if (!plane) continue;
      keptBytes += plane.rows * plane.columns;
      if (keptBytes > MAX_LEVEL_BYTES) throw new InputError('its fractions need more than 1 GiB');
      const frameIndex = reversed ? slices - 1 - slice : slice;
      layer.mask.set(frameIndex, plane);
      layer.levels.set(
        frameIndex,
        levelsUnder(plane, (row, column) => bytes[row * columns + column]!),
      );
    }
    blocksDone++;
    return true;
  }

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const part = chunk.subarray(at, at + block.length - filled);
      block.set(part, filled);
      at += part.length;
      filled = (filled + part.length) % block.length;
      if (filled === 0 && !addBlock()) return undefined;
    }
  }
  if (!isFractional) return undefined;
  if (blocksDone * lanes < slices * header.layers) throw new InputError('the file is cut short');
  return {
    stack,
    reversed,
    flat: header.flat,
    placeless: header.placeless,
    layers: layers.map(({ mask }) => new Map([[1, mask]])),
    levels: layers.map(({ levels }) => levels),
    warnings: header.warnings,
  };
}
