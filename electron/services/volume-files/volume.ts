// Writes the channels of a stack as NRRD or NIfTI, slice by slice.
import { enclosingLattice, type Lattice } from '../../../shared/geometry/lattice';
import type { FrameValues } from '../../../shared/geometry/reslice';
import { shapeOf } from '../../../shared/geometry/shape';
import { length } from '../../../shared/geometry/vector';
import { type Message, message } from '../../../shared/messages/message';
import type { ScalarType } from '../../../shared/scalars';
import type { Volume } from '../../../shared/series/stacks';
import { readFrameFile, scratchFor } from '../images/volume-frame';
import type { ScannedFile } from '../scan/scan';
import { framesOf, type NextFrame, ownSlices, resampledSlices, slicesOf } from './slices';
import { type Slice, TypeFinder } from './value-type';
import { VOLUME_FORMATS, type VolumeFormatName } from './volume-formats';

type Channels = readonly [Volume<ScannedFile>, ...Volume<ScannedFile>[]];

export interface VolumeFormat {
  readonly kind: VolumeFormatName;
  readonly gzip: boolean;
}

export interface WrittenVolume {
  readonly lattice: Lattice;
  readonly type: ScalarType;
  readonly warnings: Message[];
}

/** As `writeAtomically`: a chunk is overwritten when the next but one is asked for, and a failure leaves nothing. */
export type WriteChunks = (chunks: AsyncIterable<Uint8Array>) => Promise<void>;

type WriteFrames = (type: ScalarType, next: NextFrame) => Promise<void>;

class TypeOutgrown extends Error {}

async function readSlice({ file, rescale }: Slice, scratch: Uint8Array): Promise<FrameValues> {
  return { stored: (await readFrameFile(file, { storedOnly: true, scratch })).stored, rescale };
}

/** Frames are read once more beforehand, until the type is certain: usually the first tells. */
async function writeNative(slices: readonly Slice[], scratch: Uint8Array, write: WriteFrames): Promise<ScalarType> {
  const finder = new TypeFinder(slices);
  for (const slice of slices) if (!finder.settled) finder.see(await readSlice(slice, scratch));
  let index = 0;
  await write(finder.type, (place) => readSlice(slices[index++]!, place));
  return finder.type;
}

/** Decoding twice costs too much, so the first frame chooses the type, and writing starts over if one outgrows it. */
async function writeCompressed(slices: readonly Slice[], write: WriteFrames): Promise<ScalarType> {
  const finder = new TypeFinder(slices);
  for (;;) {
    const frames = framesOf(slices);
    const decodeNext = async () => {
      const frame = (await frames.next()).value!;
      finder.see(frame);
      return frame;
    };
    try {
      const peeked = [await decodeNext()];
      const { type } = finder;
      await write(type, async () => {
        const frame = peeked.pop() ?? (await decodeNext());
        if (finder.type !== type) throw new TypeOutgrown();
        return frame;
      });
      return type;
    } catch (error) {
      if (!(error instanceof TypeOutgrown)) throw error;
    } finally {
      await frames.return();
    }
  }
}

/** `write` may be called again after its chunks have failed. */
export async function writeVolume(
  channels: Channels,
  { kind, gzip }: VolumeFormat,
  write: WriteChunks,
): Promise<WrittenVolume> {
  const lattice = enclosingLattice(channels[0].image.stack);
  const writeValues = (type: ScalarType, values: AsyncIterable<Uint8Array>) =>
    write(VOLUME_FORMATS[kind].encode({ lattice, type, channels: channels.length }, values, gzip));

  if (!channels.every(({ image }) => shapeOf(image.stack).kind === 'regular')) {
    await writeValues('float32', resampledSlices(channels, lattice));

    const warning = message('exports.interpolated', { distanceMm: length(lattice.steps[2]) });
    return { lattice, type: 'float32', warnings: [warning] };
  }
  const slices = slicesOf(channels);
  const { columns, rows } = channels[0].image.stack;
  const writeFrames: WriteFrames = (type, next) =>
    writeValues(type, ownSlices([columns, rows, slices.length], type, next, !gzip));
  const type = slices.some(({ file }) => file.layout.encapsulated)
    ? await writeCompressed(slices, writeFrames)
    : await writeNative(slices, scratchFor(channels[0]), writeFrames);
  return { lattice, type, warnings: [] };
}
