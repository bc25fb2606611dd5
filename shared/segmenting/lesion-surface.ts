// Finds a lesion's surface along rays from its middle. A ray that runs on into a vessel or a wall meets no edge
// where its neighbours do, so it has no say, and the surface spans the contact as the rest of it suggests.
import { clamp } from '../collections';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  length,
  normalise,
  scale,
  subtract,
  type Vec3,
} from '../geometry/vector';
import type { Cube } from './cube';
import { DIRECTIONS, fitOvoid, type RaySample, smoothed } from './star';

export interface Surface {
  /** In the cube's millimetres. */
  readonly centre: Vec3;
  /** For each of DIRECTIONS. */
  readonly radiiMm: readonly number[];
  /** How much of it lies on an edge, from 0 to 1. */
  readonly edgeShare: number;
}

/** Rays reach this many times half the drag. */
export const REACH = 2.4;
const SAMPLES = 72;
const BINS = 48;
/** An edge is judged by the values this many samples before and after it. */
const EDGE_SPAN = 4;
/** How far, in the logarithm of the radius, an edge may lie from the surface so far; less in each round. */
const WIDE_LEEWAYS = [0.35, 0.3, 0.25, 0.2, 0.15, 0.12];
const NARROW_LEEWAYS = [0.2, 0.15, 0.12];
const DETAIL_LEEWAYS = [0.14, 0.12, 0.1, 0.08];
const DETAIL_WIDTH = 0.14;
/** Where edges weigh less than this, the surface falls back to the ovoid. */
const DETAIL_DOUBT = 0.3;
const CLEAR_EDGE = 0.25;
/** Each end of the drag counts as much as this many rays with a clear edge. */
const END_WEIGHT = 6;
/** The search starts from balls of these sizes, relative to the drag. */
const START_SIZES = [1, 0.8, 1.2];
/** How far a drag may miss a lesion's width, as logarithms. In doubt between a core and its rim, the rim is meant. */
const OVERSHOOT = 0.13;
const NOT_OPENED = 0.25;
/** Beyond this size, relative to the drag, edges count for less: soon in its plane, and slowly across it. */
const FREE_SIZE = 1.1;
const EXCESS_IN_PLANE = 0.12;
const EXCESS_ACROSS = 0.3;
/** Where there are no edges, the ovoid is drawn this weakly to a ball as wide as the drag. */
const BALL_WEIGHT = 0.1;
/** Under the median, so that bone or fat along half of the surface does not drown out the other half. */
const USUAL_EDGE_QUANTILE = 0.3;
const STIFFNESS = 3;
const REFINEMENTS = 2;

type Likeness = (value: number) => number;

/** From 0 to 1: how much more usual a value is among the first samples than among the second. */
function likenessOf(inside: readonly number[], outside: readonly number[]): Likeness {
  // Bins span the lesion's values and its usual contrast, so that bone or air nearby cannot squeeze them into one.
  const sorted = Float64Array.from(inside).sort();
  const at = (share: number) => sorted[Math.floor(share * (sorted.length - 1))]!;
  const median = at(0.5);
  const contrasts = new Float64Array(outside).map((value) => Math.abs(value - median)).sort();
  const margin = clamp(contrasts[contrasts.length >> 1]!, at(0.98) - at(0.02), 4 * (at(0.98) - at(0.02))) || 1e-6;
  const [low, high] = [at(0.02) - margin, at(0.98) + margin];
  const binOf = (value: number) => clamp(((value - low) / (high - low)) * (BINS - 1), 0, BINS - 1.001);
  const densityOf = (values: readonly number[]) => {
    const counts = new Float64Array(BINS);
    for (const value of values) counts[Math.round(binOf(value))]! += 1 / values.length;
    return counts.map((count, bin) => (2 * count + (counts[bin - 1] ?? count) + (counts[bin + 1] ?? count)) / 4);
  };
  const [within, around] = [densityOf(inside), densityOf(outside)];
  const table = within.map((density, bin) => (density + 1e-4) / (density + around[bin]! + 4e-4));
  return (value) => {
    const bin = binOf(value);
    return table[bin | 0]! + (table[(bin | 0) + 1]! - table[bin | 0]!) * (bin % 1);
  };
}

interface Ray {
  readonly values: Float32Array;
  /** From 0 to 1: whether the lesion could reach this many steps, given the drag's length. */
  readonly plausibility: (steps: number) => number;
}

function rayOf(cube: Cube, centre: Vec3, direction: Vec3, stepMm: number, normal: Vec3): Ray {
  const [[x, y, z], [dx, dy, dz]] = [centre, direction];
  const values = new Float32Array(SAMPLES);
  for (let step = 0; step < SAMPLES; step++) {
    const mm = step * stepMm;
    values[step] = cube.valueAt(x + dx * mm, y + dy * mm, z + dz * mm);
  }
  // The far side of a wall is an edge too. But the drag spans the lesion in its own plane, if not across it.
  const leeway = EXCESS_IN_PLANE + (EXCESS_ACROSS - EXCESS_IN_PLANE) * dot(direction, normal) ** 2;
  const plausibility = (steps: number) =>
    Math.exp(-((Math.max(0, Math.log((steps * REACH) / SAMPLES / FREE_SIZE)) / leeway) ** 2) / 2);
  return { values, plausibility };
}

/** From and to shares of a surface's radius. Every third ray is enough for a histogram. */
function samplesBetween(rays: readonly Ray[], logSteps: readonly number[], from: number, to: number): number[] {
  const values: number[] = [];
  for (let index = 0; index < rays.length; index += 3) {
    const stepAt = (share: number) => Math.min(SAMPLES - 1, Math.floor(share * Math.exp(logSteps[index]!)));
    for (let step = stepAt(from), last = stepAt(to); step <= last; step++) values.push(rays[index]!.values[step]!);
  }
  return values;
}

interface Edge {
  readonly logSteps: number;
  readonly strength: number;
  readonly steepness: number;
}

/** The steepest places of a ray at which it passes from the lesion's values to others. */
function edgesOn({ values: ray, plausibility }: Ray, likeness: Likeness): Edge[] {
  const alike = ray.map(likeness);
  const slope = (step: number) => Math.abs(ray[step + 1]! - ray[step - 1]!);
  const edges: Edge[] = [];
  let strayed = 0;
  for (let step = EDGE_SPAN; step < SAMPLES - EDGE_SPAN; step++) {
    // An edge that lies beyond other tissue belongs to something else.
    strayed += Math.max(0, 0.25 - alike[step - EDGE_SPAN]!);
    const [before, here, after] = [slope(step - 1), slope(step), slope(step + 1)];
    if (here <= before || here < after) continue;
    let [inner, outer] = [0, 1];
    for (let span = 1; span <= EDGE_SPAN; span++) {
      inner = Math.max(inner, alike[step - span]!);
      outer = Math.min(outer, alike[step + span]!);
    }
    // From a dark core to a bright rim, values pass through those of the surroundings without staying there.
    outer = (outer + 2 * alike[step + EDGE_SPAN]!) / 3;
    if (inner <= outer) continue;
    const peak = step + (after - before) / (2 * (2 * here - before - after));
    edges.push({
      logSteps: Math.log(peak),
      strength: (inner - outer) * Math.exp(-strayed) * plausibility(peak),
      steepness: here,
    });
  }
  return edges;
}

function nearestEdges(edges: readonly Edge[][], expected: readonly number[], leeway: number): RaySample[] {
  return DIRECTIONS.map((direction, index) => {
    let [value, weight] = [expected[index]!, 0];
    for (const { logSteps, strength } of edges[index]!) {
      const score = strength * Math.exp(-(((logSteps - expected[index]!) / leeway) ** 2) / 2);
      if (score > weight) [value, weight] = [logSteps, score];
    }
    return { direction, value, weight };
  });
}

/** A first guess at the surface, and the edges that were found with it. Radii are logarithms of ray steps. */
interface Fit {
  readonly ovoid: readonly number[];
  readonly edges: readonly Edge[][];
}

function orBall({ direction, value, weight }: RaySample): RaySample {
  const pull = BALL_WEIGHT * (1 - weight) ** 2;
  return {
    direction,
    value: (weight * value + pull * Math.log(SAMPLES / REACH)) / (weight + pull),
    weight: weight + pull,
  };
}

function fitFrom(
  start: readonly number[],
  rays: readonly Ray[],
  likeness: Likeness,
  ends: readonly RaySample[],
  leeways: readonly number[],
): Fit {
  const edges = weighed(
    rays.map((ray) => edgesOn(ray, likeness)),
    start,
  );
  const ovoid = leeways.reduce(
    (last, leeway) => fitOvoid([...nearestEdges(edges, last, leeway).map(orBall), ...ends], STIFFNESS),
    start,
  );
  return { ovoid, edges };
}

/** A core or a halo makes an ovoid too, so the drag's ends count beside the edges. */
function meritOf({ ovoid, edges }: Fit, ends: readonly RaySample[]): number {
  const toward = smoothed(
    DIRECTIONS.map((direction, index) => ({ direction, value: ovoid[index]!, weight: 1 })),
    0.1,
  );
  const miss = ends.reduce((sum, { direction, value }) => sum + value - toward(direction), 0) / 2;
  const support = nearestEdges(edges, ovoid, 0.1).reduce((sum, { weight }) => sum + weight, 0);
  return support * Math.exp(-((miss / (miss > 0 ? OVERSHOOT : NOT_OPENED)) ** 2) / 2);
}

/** Lets the surface leave the ovoid wherever neighbouring rays agree on an edge. */
function withDetail({ ovoid, edges }: Fit, centre: Vec3, stepMm: number): Surface {
  let [fitted, found] = [ovoid, [] as RaySample[]];
  for (const leeway of DETAIL_LEEWAYS) {
    found = nearestEdges(edges, fitted, leeway);
    const rest = found.map(({ direction, value, weight }, index) => ({
      direction,
      value: value - ovoid[index]!,
      weight,
    }));
    const detail = smoothed(rest, DETAIL_WIDTH, DETAIL_DOUBT);
    fitted = DIRECTIONS.map((direction, index) => ovoid[index]! + detail(direction));
  }
  const radiiMm = fitted.map((logSteps) => Math.min(SAMPLES, Math.exp(logSteps)) * stepMm);
  return { centre, radiiMm, edgeShare: found.filter(({ weight }) => weight > CLEAR_EDGE).length / found.length };
}

/** `half` leads from the cube's middle to one end of the drag; `aside` is a unit vector across it, in its plane. */
export function findSurface(cube: Cube, half: Vec3, aside: Vec3): Surface {
  const stepMm = (REACH * length(half)) / SAMPLES;
  const normal = normalise(cross(half, aside));
  const lookFrom = (centre: Vec3) => ({
    rays: DIRECTIONS.map((direction) => rayOf(cube, centre, direction, stepMm, normal)),
    ends: [half, scale(half, -1)].map((end) => ({
      direction: normalise(subtract(end, centre)),
      value: Math.log(distance(end, centre) / stepMm),
      weight: END_WEIGHT,
    })),
  });

  const first = lookFrom([0, 0, 0]);
  const guesses = START_SIZES.map((size) => {
    const start = DIRECTIONS.map(() => Math.log((size * SAMPLES) / REACH));
    const likeness = likenessOf(
      alongDrag(cube, scale(half, size), aside),
      samplesBetween(first.rays, start, 1.15, 1.6),
    );
    const fit = fitFrom(start, first.rays, likeness, first.ends, size === 1 ? WIDE_LEEWAYS : NARROW_LEEWAYS);
    return { fit, merit: meritOf(fit, first.ends) };
  });
  let surface = withDetail(
    guesses.reduce((best, guess) => (guess.merit > best.merit ? guess : best)).fit,
    [0, 0, 0],
    stepMm,
  );

  // The drag was seldom through the very middle, and showed few of the lesion's values.
  for (let pass = 0; pass < REFINEMENTS; pass++) {
    const centre = centroidOf(surface);
    const { rays, ends } = lookFrom(centre);
    const start = seenFrom(centre, surface).map((mm) => Math.log(mm / stepMm));
    const likeness = likenessOf(samplesBetween(rays, start, 0.1, 0.88), samplesBetween(rays, start, 1.12, 1.45));
    surface = withDetail(fitFrom(start, rays, likeness, ends, NARROW_LEEWAYS), centre, stepMm);
  }
  return surface;
}

/** Weakens the edges that are much fainter than is usual on this surface: those are noise or texture. */
function weighed(edges: readonly Edge[][], expected: readonly number[]): Edge[][] {
  const steepnesses = edges.flatMap((onRay, index) => {
    const score = ({ logSteps, strength, steepness }: Edge) =>
      strength * Math.sqrt(steepness) * Math.exp(-(((logSteps - expected[index]!) / 0.35) ** 2) / 2);
    return onRay.length > 0 ? [onRay.reduce((best, edge) => (score(edge) > score(best) ? edge : best)).steepness] : [];
  });
  const usual = Float64Array.from(steepnesses).sort()[Math.floor(steepnesses.length * USUAL_EDGE_QUANTILE)]!;
  return edges.map((onRay) =>
    onRay.map((edge) => ({
      logSteps: edge.logSteps,
      steepness: edge.steepness,
      strength: edge.strength * Math.min(1, edge.steepness / usual),
    })),
  );
}

/** The values in a narrow spindle around the drag, which is all that is known to be lesion at first. */
function alongDrag(cube: Cube, half: Vec3, aside: Vec3): number[] {
  const values: number[] = [];
  for (let along = -0.95; along < 0.96; along += 0.025) {
    for (let across = -0.25; across < 0.26; across += 0.05)
      values.push(
        cube.valueAt(...addScaled(scale(half, along), aside, across * length(half) * Math.sqrt(1 - along ** 2))),
      );
  }
  return values;
}

function centroidOf({ centre, radiiMm }: Surface): Vec3 {
  const moment = DIRECTIONS.reduce<Vec3>(
    (sum, direction, index) => addScaled(sum, direction, radiiMm[index]! ** 4),
    [0, 0, 0],
  );
  return add(centre, scale(moment, 0.75 / radiiMm.reduce((sum, radius) => sum + radius ** 3, 0)));
}

/** The radii of a surface from another centre within it. */
function seenFrom(centre: Vec3, surface: Surface): number[] {
  const raySamples = DIRECTIONS.map((direction, index) => {
    const offset = subtract(addScaled(surface.centre, direction, surface.radiiMm[index]!), centre);
    return { direction: normalise(offset), value: length(offset), weight: 1 };
  });
  const toward = smoothed(raySamples, 0.15);
  return DIRECTIONS.map((direction) => toward(direction) || length(subtract(centre, surface.centre)));
}
