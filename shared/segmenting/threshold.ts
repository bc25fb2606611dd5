// Selects voxels by their rescaled value.
import { InputError } from '../errors';
import type { FrameValues } from '../geometry/reslice';
import { gridOf } from '../geometry/stack';
import { type Mask, type MaskPlane, subtractPlane, voxelCount } from '../mask/plane';
import { indicesFrom, planeInRange, type Range, type Runs, runsOf, runsOutside } from '../mask/runs';
import { message } from '../messages/message';
import type { OperationContext } from '../operations/operation';
import { valueUnitSymbol } from '../terminology/units';

export type Method =
  | { readonly kind: 'range'; readonly low: number; readonly high: number }
  | { readonly kind: 'otsu'; readonly above: boolean }
  | { readonly kind: 'percent'; readonly percent: number };

export type Voxels = Pick<OperationContext, 'image' | 'readFrame' | 'note'>;

const BINS = 4096;
/** Otsu's histogram of a larger volume is taken from evenly spaced rows. */
const MAX_SURVEYED_VOXELS = 8e6;

const shown = (value: number): string => String(Number(value.toPrecision(5)));

/** The bin after which a cut gives the greatest variance between the two sides; amid empty bins, the middle one. */
export function otsuBin(counts: Float64Array): number {
  let [total, moment] = [0, 0];
  counts.forEach((count, bin) => {
    total += count;
    moment += count * bin;
  });
  let [below, momentBelow, best, first, last] = [0, 0, -1, 0, 0];
  for (let bin = 0; bin < counts.length - 1; bin++) {
    below += counts[bin]!;
    momentBelow += counts[bin]! * bin;
    const spread = below * (total - below) * (momentBelow / below - (moment - momentBelow) / (total - below)) ** 2;
    if (spread > best) [best, first, last] = [spread, bin, bin];
    else if (spread === best && last === bin - 1) last = bin;
  }
  return (first + last) >> 1;
}

/** Widens `range` to the values of the runs or, given `counts`, adds them to a histogram over it. */
function survey(
  runs: Runs,
  frame: FrameValues,
  columns: number,
  padding: Range,
  range: Float64Array,
  counts?: Float64Array,
) {
  const { stored } = frame;
  const { slope, intercept } = frame.rescale;
  const [padLow, padHigh] = padding;
  let [low, high] = [range[0]!, range[1]!];
  const perBin = BINS / (high - low);
  for (let at = 0; at < runs.length; at += 3) {
    for (
      let index = runs[at]! * columns + runs[at + 1]!, end = runs[at]! * columns + runs[at + 2]!;
      index < end;
      index++
    ) {
      const raw = stored[index]!;
      if ((raw >= padLow && raw <= padHigh) || !Number.isFinite(raw)) continue;
      const value = raw * slope + intercept;
      if (counts) counts[Math.min(BINS - 1, ((value - low) * perBin) | 0)]!++;
      else {
        if (value < low) low = value;
        if (value > high) high = value;
      }
    }
  }
  range.set([low, high]);
}

/** Within a mask if one is given, which is then also where the maximum or Otsu's threshold is taken from. */
export async function thresholdMask({ image, readFrame, note }: Voxels, method: Method, within?: Mask): Promise<Mask> {
  const grid = gridOf(image.stack);
  const { columns } = image.stack;
  const unit = valueUnitSymbol(image.unit);
  const whole = runsOutside(undefined, grid);
  const scope = new Map(
    within
      ? [...within].map(([frameIndex, plane]) => [frameIndex, runsOf(plane)])
      : indicesFrom(0, grid.frameCount - 1).map((frameIndex) => [frameIndex, whole]),
  );

  async function findRange(): Promise<Range> {
    if (method.kind === 'range') {
      if (method.low > method.high) throw new InputError('the lower limit is above the upper one');
      return [method.low, method.high];
    }
    const extremes = Float64Array.of(Infinity, -Infinity);
    const voxels = within ? voxelCount(within) : grid.frameCount * image.stack.rows * columns;
    const rowStep = method.kind === 'otsu' ? Math.ceil(voxels / MAX_SURVEYED_VOXELS) : 1;
    const thinned = (runs: Runs, frameIndex: number) =>
      rowStep > 1 ? runs.filter((_, at) => (runs[at - (at % 3)]! + frameIndex) % rowStep === 0) : runs;
    const pass = async (counts?: Float64Array) => {
      for (const [at, runs] of scope)
        survey(thinned(runs, at), await readFrame(at), columns, image.frames[at]!.padding ?? [1, 0], extremes, counts);
    };
    await pass();
    const [least, most] = [extremes[0]!, extremes[1]!];
    if (least > most) throw new InputError('there are no voxels to take a threshold from');
    if (method.kind === 'percent') {
      if (most <= 0)
        throw new InputError(`a share of the maximum needs a positive maximum, and here it is ${shown(most)}`);
      const cut = most * (method.percent / 100);
      note(message('threshold.ofMaximum', { maximum: most, cut, unit }));
      return [cut, Infinity];
    }
    if (least === most)
      throw new InputError(`all of these voxels have the value ${shown(most)}, so no threshold parts them`);
    const counts = new Float64Array(BINS);
    await pass(counts);
    // A hair under the bin's edge, so that no value falls on both sides.
    const cut = least + ((otsuBin(counts) + 1 - 1e-6) * (most - least)) / BINS;
    note(message('threshold.otsu', { cut, unit }));
    return method.above ? [cut, Infinity] : [-Infinity, cut];
  }

  const range = await findRange();
  const mask = new Map<number, MaskPlane>();
  for (const [frameIndex, runs] of scope) {
    const frame = await readFrame(frameIndex);
    let plane = planeInRange(runs, frame, columns, range);
    // Padding is not anatomy, whatever its value.
    const padded = image.frames[frameIndex]!.padding?.map((raw) => raw * frame.rescale.slope + frame.rescale.intercept);
    if (plane && padded && Math.max(...padded) >= range[0] && Math.min(...padded) <= range[1]) {
      const filler = planeInRange(runs, frame, columns, [Math.min(...padded), Math.max(...padded)]);
      if (filler) plane = subtractPlane(plane, filler);
    }
    if (plane) mask.set(frameIndex, plane);
  }
  return mask;
}
