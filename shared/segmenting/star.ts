// Star-shaped surfaces: one distance from a centre for each of a fixed set of directions.
import type { Vec3 } from '../geometry/vector';

const COUNT = 500;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Evenly spread, about 9° apart. */
export const DIRECTIONS: readonly Vec3[] = Array.from({ length: COUNT }, (_, index) => {
  const z = 1 - (2 * index + 1) / COUNT;
  const radius = Math.sqrt(1 - z * z);
  return [radius * Math.cos(index * GOLDEN_ANGLE), radius * Math.sin(index * GOLDEN_ANGLE), z];
});

/** A value that was found in a direction, and how far it is to be trusted. */
export interface RaySample {
  readonly direction: Vec3;
  readonly value: number;
  readonly weight: number;
}

/** Gives the weighted mean of the samples within about `width` radians of a direction. Zero has the weight `doubt`. */
export function smoothed(raySamples: readonly RaySample[], width: number, doubt = 0): (direction: Vec3) => number {
  const packed = new Float64Array(5 * raySamples.length);
  raySamples.forEach(({ direction, value, weight }, index) => {
    packed.set(direction, 5 * index);
    packed[5 * index + 3] = value;
    packed[5 * index + 4] = weight;
  });
  return (direction) => meanToward(direction[0], direction[1], direction[2], packed, 1 / (width * width), doubt);
}

function meanToward(x: number, y: number, z: number, packed: Float64Array, sharpness: number, doubt: number): number {
  let sum = 0;
  let total = doubt;
  for (let at = 0; at < packed.length; at += 5) {
    const exponent = (x * packed[at]! + y * packed[at + 1]! + z * packed[at + 2]! - 1) * sharpness;
    if (exponent < -5) continue;
    const weight = packed[at + 4]! * Math.exp(exponent);
    sum += weight * packed[at + 3]!;
    total += weight;
  }
  return sum / total;
}

/** The spherical harmonics up to the second degree, which in the logarithm of a radius make an ovoid. */
const termsOf = ([x, y, z]: Vec3) => [
  1,
  x,
  y,
  z,
  2 * x * y,
  2 * x * z,
  2 * y * z,
  x * x - y * y,
  (3 * z * z - 1) / Math.sqrt(3),
];
const TERMS = 9;
const KNOWN_TERMS = new Map(DIRECTIONS.map((direction) => [direction, termsOf(direction)]));

/** The least-squares ovoid through the samples, in each of DIRECTIONS. `stiffness` draws it towards a ball. */
export function fitOvoid(raySamples: readonly RaySample[], stiffness: number): number[] {
  const rows = Array.from({ length: TERMS }, () => new Float64Array(TERMS + 1));
  rows.forEach((row, index) => (row[index] = index === 0 ? 1e-6 : stiffness));
  for (const { direction, value, weight } of raySamples) {
    const terms = KNOWN_TERMS.get(direction) ?? termsOf(direction);
    for (let i = 0; i < TERMS; i++) {
      const row = rows[i]!;
      const factor = weight * terms[i]!;
      for (let j = 0; j < TERMS; j++) row[j]! += factor * terms[j]!;
      row[TERMS]! += factor * value;
    }
  }
  // The matrix is positive definite, so elimination needs no pivoting.
  rows.forEach((pivot, index) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[index]! / pivot[index]!;
      for (let j = index; j <= TERMS; j++) row[j]! -= factor * pivot[j]!;
    }
  });
  const factors = rows.map((row, index) => row[TERMS]! / row[index]!);
  return [...KNOWN_TERMS.values()].map((terms) => terms.reduce((sum, term, index) => sum + term * factors[index]!, 0));
}

const LATITUDES = 32;
const LONGITUDES = 64;

/** Gives the radius towards any vector, from a table of those in DIRECTIONS. */
export function radiusLookup(radii: readonly number[]): (x: number, y: number, z: number) => number {
  const raySamples = DIRECTIONS.map((direction, index) => ({ direction, value: radii[index]!, weight: 1 }));
  const width = LONGITUDES + 2;
  const table = new Float64Array((LATITUDES + 2) * width);
  for (let row = 0; row < LATITUDES + 2; row++) {
    const polar = (row * Math.PI) / LATITUDES;
    const [ring, z] = [Math.sin(polar), Math.cos(polar)];
    const toward = smoothed(
      raySamples.filter(({ direction }) => Math.abs(direction[2] - z) < 0.25),
      0.08,
    );
    for (let column = 0; column < width; column++) {
      const turn = (column * 2 * Math.PI) / LONGITUDES - Math.PI;
      table[row * width + column] = toward([ring * Math.cos(turn), ring * Math.sin(turn), z]);
    }
  }
  return (x, y, z) => {
    const row = (Math.atan2(Math.sqrt(x * x + y * y), z) / Math.PI) * LATITUDES;
    const column = (Math.atan2(y, x) / (2 * Math.PI) + 0.5) * LONGITUDES;
    const first = (row | 0) * width + (column | 0);
    const share = column % 1;
    const upper = table[first]! * (1 - share) + table[first + 1]! * share;
    const lower = table[first + width]! * (1 - share) + table[first + width + 1]! * share;
    return upper + (lower - upper) * (row % 1);
  };
}
