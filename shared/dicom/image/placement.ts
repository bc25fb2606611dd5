// Reads a position and an orientation, in the patient or in a volume.
import { InputError } from '../../errors';
import { dot, length, normalise, type Vec3 } from '../../geometry/vector';
import type { Keyword } from '../attributes';
import type { DataSet } from '../data-set';
import { finiteNumbers } from './numbers';

/** Direction cosines further than this from unit length or from a right angle are not rounding. */
const COSINE_TOLERANCE = 0.02;

export function readPoint(holder: DataSet, keyword: Keyword): Vec3 | undefined {
  const point = finiteNumbers(holder, keyword, 3);
  return point && [point[0]!, point[1]!, point[2]!];
}

export function readAxes(holder: DataSet, keyword: Keyword): { across: Vec3; down: Vec3 } | undefined {
  const cosines = finiteNumbers(holder, keyword, 6);
  if (!cosines || cosines.every((cosine) => cosine === 0)) return undefined;
  const across: Vec3 = [cosines[0]!, cosines[1]!, cosines[2]!];
  const down: Vec3 = [cosines[3]!, cosines[4]!, cosines[5]!];
  const errors = [length(across) - 1, length(down) - 1, dot(across, down)];
  if (errors.some((error) => Math.abs(error) > COSINE_TOLERANCE)) {
    throw new InputError(`${keyword} "${cosines.join('\\')}" is not two perpendicular unit vectors`);
  }
  return { across: normalise(across), down: normalise(down) };
}
