// A state's Modality, VOI and Presentation LUTs (PS3.4 N.2.1), as one window on the values that a stack shows.
import { getOrCreate, rangeOf } from '../../collections';
import type { DataSet } from '../../dicom/data-set';
import type { Rescale } from '../../dicom/frame-header';
import { convertVois } from '../../dicom/image/frame-values';
import { lookUp, type LookupTable, readLookupTable } from '../../dicom/image/lookup-table';
import { brightness, linearVoi, type Voi } from '../../dicom/image/voi';
import { voisIn } from '../../dicom/image/windows';

const CURVE_POINTS = 256;
const MAX_SAMPLED_BITS = 16;
/** A change of brightness that no screen shows. */
const UNSEEN = 1 / 1024;

/** How an image's stored values become those of its stack. */
export interface StoredValues {
  readonly bits: number;
  readonly isSigned: boolean;
  readonly rescale: Rescale;
  /** Its Modality LUT, which comes before the rescale. A map's table of real values cannot be followed back. */
  readonly table?: LookupTable | 'real-world';
}

const curveOf = (brightnessAt: (share: number) => number) =>
  Array.from({ length: CURVE_POINTS }, (_, at) => brightnessAt(at / (CURVE_POINTS - 1)));

const areSame = (a: LookupTable, b: LookupTable) =>
  a.first === b.first && a.entries.length === b.entries.length && a.entries.every((one, at) => one === b.entries[at]);

function storedRangeOf({ bits, isSigned }: StoredValues): [low: number, high: number] {
  return isSigned ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
}

/** Follows every stored value along both ways, for LUTs that no straight line leads between. */
function sampled(stored: StoredValues, shownOf: (value: number) => number, greyOf: (value: number) => number) {
  if (stored.bits > MAX_SAMPLED_BITS) return undefined;
  const [low, high] = storedRangeOf(stored);
  const points = Array.from({ length: high - low + 1 }, (_, at) => [shownOf(low + at), greyOf(low + at)] as const);
  points.sort((a, b) => a[0] - b[0]);
  const differsFrom = (end: (typeof points)[number]) => (point: typeof end) => Math.abs(point[1] - end[1]) > UNSEEN;
  const [start, end] = [points.findIndex(differsFrom(points[0]!)), points.findLastIndex(differsFrom(points.at(-1)!))];
  const [from, to] = [points[start - 1]?.[0] ?? NaN, points[end + 1]?.[0] ?? NaN];
  if (!(to > from)) return undefined;
  let next = start;
  const curve = curveOf((share) => {
    const value = from + share * (to - from);
    while (next <= end && points[next]![0] < value) next++;
    const [[x0, y0], [x1, y1]] = [points[next - 1]!, points[next]!];
    return x1 > x0 ? y0 + ((y1 - y0) * (value - x0)) / (x1 - x0) : y1;
  });
  return { label: '', center: (from + to) / 2, width: to - from, curve };
}

/** Joins a Presentation LUT to the window, so that the two are one curve. */
function shaper(data: DataSet): (voi: Voi) => Voi {
  const item = data.item('PresentationLUTSequence');
  if (!item) return (voi) => voi;
  const { entries, bits } = readLookupTable(item, false);
  const table = { curve: Array.from(entries, (entry) => Math.min(1, entry / (2 ** bits - 1))) };
  return (voi) => {
    // A sigmoid goes on beyond its width, and a curve ends there.
    const reach = voi.curve === 'sigmoid' ? 3 : 1;
    const curve = curveOf((share) => brightness(table, brightness(voi, 0.5 + reach * (share - 0.5))));
    return { ...voi, width: reach * voi.width, curve };
  };
}

/** Takes an item of the Softcopy VOI LUT Sequence. Gives undefined if the state leaves no way to show the image. */
export function windowReader(data: DataSet): (item: DataSet | undefined, stored: StoredValues) => Voi | undefined {
  // The state's own take the place of the images', even where it has none (PS3.4 N.2.1.1).
  const rescale: Rescale = { slope: data.number('RescaleSlope') || 1, intercept: data.number('RescaleIntercept') ?? 0 };
  const [tableItem, shape] = [data.item('ModalityLUTSequence'), shaper(data)];

  function read(item: DataSet | undefined, stored: StoredValues): Voi | undefined {
    const { table: own, rescale: ownRescale } = stored;
    if (own === 'real-world') return undefined;
    const table = tableItem && readLookupTable(tableItem, stored.isSigned);
    const through =
      (lut: LookupTable | undefined, { slope, intercept }: Rescale) =>
      (value: number) =>
        (lut ? lookUp(lut, value) : value) * slope + intercept;
    const output = through(table, rescale);
    const [low, high] = table ? [0, 2 ** table.bits - 1] : rangeOf(storedRangeOf(stored).map(output));
    // A Presentation LUT without a window takes the whole range.
    const whole = data.has('PresentationLUTSequence') && linearVoi({ center: (low + high) / 2, width: high - low });
    const stated = (item && voisIn(item, low < 0)[0]) ?? whole;
    if (!stated) return undefined;
    const voi = shape(stated);
    const isStraight = table && own ? areSame(table, own) : !table && !own;
    const [converted] = isStraight ? convertVois([voi], rescale, ownRescale) : [];
    const greyOf = (value: number) => brightness(voi, (output(value) - voi.center) / voi.width + 0.5);
    return converted ?? sampled(stored, through(own, ownRescale), greyOf);
  }

  const known = new Map<DataSet | undefined, Map<unknown, Voi | undefined>>();
  return (item, stored) =>
    getOrCreate(
      getOrCreate(known, item, () => new Map<unknown, Voi | undefined>()),
      stored.table ?? `${stored.rescale.slope} ${stored.rescale.intercept}`,
      () => read(item, stored),
    );
}
