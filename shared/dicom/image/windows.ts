// The windows and VOI LUTs that a file offers (PS3.3 C.11.2).
import { getOrCreate, rangeOf } from '../../collections';
import { InputError } from '../../errors';
import type { DataSet } from '../data-set';
import type { FrameAttributes } from '../functional-groups';
import { readLookupTable } from './lookup-table';
import { positive } from './numbers';
import { brightness, type Voi } from './voi';

const MAX_CURVE_POINTS = 256;
const MAX_VOIS = 32;

/** Many frames can share one table. */
const curves = new WeakMap<DataSet, Voi[]>();

function curveOf(item: DataSet, signed: boolean, maxPoints: number): Voi[] {
  const { first, bits, entries } = readLookupTable(item, signed);
  // The flat ends say nothing, and would leave few points for the part between them.
  let [start, end] = [0, entries.length - 1];
  while (start < end && entries[start + 1] === entries[0]) start++;
  while (end > start && entries[end - 1] === entries.at(-1)) end--;
  if (start === end) return [];
  // A stated depth that the entries exceed, or leave nearly all black, is wrong.
  const usedBits = Math.ceil(Math.log2(rangeOf(entries)[1] + 1));
  const white = 2 ** (usedBits > bits || usedBits <= bits - 4 ? usedBits : bits) - 1;
  const whole = { curve: Array.from(entries.subarray(start, end + 1), (entry) => entry / white) };
  const count = Math.min(maxPoints, whole.curve.length);
  const curve = Array.from({ length: count }, (_, at) => brightness(whole, at / (count - 1)));
  return [{ label: item.text('LUTExplanation'), center: first + (start + end) / 2, width: end - start, curve }];
}

/** A damaged table costs a way to show the image, not its values. */
function readCurve(item: DataSet, signed: boolean, maxPoints: number): Voi[] {
  try {
    return getOrCreate(curves, item, () => curveOf(item, signed, maxPoints));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function windowOf(center: number, width: number, shape: string, label: string): Voi {
  if (shape === 'SIGMOID') return { label, center, width, curve: 'sigmoid' };
  // LINEAR counts whole values (C.11.2.1.2.1). A window too narrow for that can only be meant exactly.
  const exact = shape === 'LINEAR_EXACT' || width < 1 || (width === 1 && !Number.isInteger(center));
  if (exact) return { label, center, width, curve: 'linear' };
  return { label, center: center - 0.5, width: width - 1 || 1, curve: 'linear', corrected: true };
}

/** In terms of the Modality LUT's output, which `signed` says can be negative. Tables come first. */
export function readVois(frame: FrameAttributes, signed: boolean, maxPoints?: number): Voi[] {
  return voisIn(frame.group('FrameVOILUTSequence') ?? frame.holderOf('WindowCenter'), signed, maxPoints);
}

export function voisIn(holder: DataSet, signed: boolean, maxPoints = MAX_CURVE_POINTS): Voi[] {
  const tables = holder.items('VOILUTSequence');
  const vois = tables.length > 0 ? tables.slice(0, MAX_VOIS).flatMap((item) => readCurve(item, signed, maxPoints)) : [];
  const [centers, widths] = [holder.numbers('WindowCenter'), holder.numbers('WindowWidth')];
  const [shape, labels] = [holder.text('VOILUTFunction'), holder.texts('WindowCenterWidthExplanation')];
  for (let at = 0; at < centers.length && vois.length < MAX_VOIS; at++) {
    if (!Number.isFinite(centers[at]) || !positive(widths[at])) continue;
    const voi = windowOf(centers[at]!, widths[at]!, shape, labels[at] ?? '');
    const repeats = ({ center, width, curve }: Voi) =>
      center === voi.center && width === voi.width && curve === voi.curve;
    if (!vois.some(repeats)) vois.push(voi);
  }
  return vois;
}
