// The orientation fields of an NRRD header, converted to LPS millimetres.
import { InputError } from '../../errors';
import type { Vec3 } from '../../geometry/vector';
import { message, type Message } from '../../messages/message';
import { quoted } from '../../text';
import { UNIT_AXES } from '../volume';

type Fields = ReadonlyMap<string, string>;

export interface NrrdSpace {
  readonly origin: Vec3;
  /** One for each axis; undefined for an axis that is not spatial. */
  readonly directions: readonly (Vec3 | undefined)[];
  readonly warnings: readonly Message[];
  readonly placeless?: string;
}

const SIGNS_TO_LPS = new Map<string, Vec3>([
  ['lps', [1, 1, 1]],
  ['left-posterior-superior', [1, 1, 1]],
  ['ras', [-1, -1, 1]],
  ['right-anterior-superior', [-1, -1, 1]],
  ['las', [1, -1, 1]],
  ['left-anterior-superior', [1, -1, 1]],
]);

/** ITK takes these as LPS too. */
const UNNAMED_SPACES = new Set(['', 'scanner-xyz', '3d-right-handed']);

const MM_PER_UNIT = new Map([
  ...['', 'mm', 'millimeter', 'millimeters', 'millimetre', 'millimetres'].map((name) => [name, 1] as const),
  ...['um', 'µm', 'micron', 'microns'].map((name) => [name, 0.001] as const),
  ['cm', 10],
  ['m', 1000],
]);

function readScales(fields: Fields): number[] {
  const units = fields.get('spaceunits')?.match(/"[^"]*"|\S+/g) ?? [];
  return [0, 1, 2].map((axis) => {
    const unit = (units[axis] ?? units[0] ?? '').replaceAll('"', '');
    const scale = MM_PER_UNIT.get(unit.toLowerCase());
    if (scale === undefined) throw new InputError(`its space unit ${quoted(unit)} is not one of mm, cm, m and um`);
    return scale;
  });
}

function parseVector(text: string, field: string): number[] | undefined {
  if (text.toLowerCase() === 'none') return undefined;
  const parts = /^\((.*)\)$/.exec(text)?.[1]?.split(',') ?? [];
  // pynrrd has written a missing direction this way.
  if (parts.length > 0 && parts.every((part) => part.trim().toLowerCase() === 'nan')) return undefined;
  const values = parts.map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (values.length < 2 || values.length > 3 || !values.every(Number.isFinite)) {
    throw new InputError(`its ${field} holds ${quoted(text)} where a vector such as (1,0,0) belongs`);
  }
  return values;
}

export function readSpace(fields: Fields, axisCount: number): NrrdSpace {
  const [directionsText, originText] = [fields.get('spacedirections'), fields.get('spaceorigin')];
  if (!directionsText || !originText) {
    const placeless = `it has no "space ${directionsText ? 'origin' : 'directions'}", so it cannot be placed`;
    if (axisCount > 3 || /none|nan/i.test(directionsText ?? '')) throw new InputError(placeless);
    return { origin: UNIT_AXES.origin, directions: UNIT_AXES.steps.slice(0, axisCount), warnings: [], placeless };
  }
  const space = (fields.get('space') ?? '').toLowerCase();
  const named = SIGNS_TO_LPS.get(space);
  if (!named && !UNNAMED_SPACES.has(space)) throw new InputError(`its space ${quoted(space)} is not LPS, RAS or LAS`);
  const signs = named ?? [1, 1, 1];
  const scales = readScales(fields);

  const origin = parseVector(originText, 'space origin');
  const directions = (directionsText.match(/\([^()]*\)|\S+/g) ?? []).map((one) => parseVector(one, 'space directions'));
  if (!origin) throw new InputError('it has no "space origin", so it cannot be placed');
  if (directions.some((direction) => direction && direction.length !== origin.length)) {
    throw new InputError('its space directions and space origin differ in their number of coordinates');
  }
  const toLps = (values: number[]): Vec3 => {
    const [x = 0, y = 0, z = 0] = values.map((value, axis) => value * signs[axis]! * scales[axis]! + 0);
    return [x, y, z];
  };
  const warnings = origin.length === 2 ? [message('labels.twoCoordinates')] : [];
  if (!named && origin.length === 3) warnings.push(message('labels.takenAsLps'));
  return { origin: toLps(origin), directions: directions.map((direction) => direction && toLps(direction)), warnings };
}
