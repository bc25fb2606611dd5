// A polygon of a bulk annotation has one outline that must not cross itself, and no holes (PS3.3 C.37.1.2.1.1).
// So each hole is opened to the outside by a hairline channel: one simple polygon, with the area of the shape.
import { InputError } from '../errors';
import { boundsOf, type Flat, reversed, signedArea } from './rings';

/** In pixels. The four decimals of exported GeoJSON keep its two sides apart. */
export const CHANNEL_WIDTH = 2 ** -10;
export const MAX_HOLES = 100_000;
/** A hole may touch the outline. */
const TOUCHING = 1e-6;

/** Named by the index of its first point. */
interface Edge {
  readonly ringIndex: number;
  readonly start: number;
}

/** It runs level, from the left side of a hole to the nearest edge further left. */
interface Channel {
  readonly mouth: Edge;
  readonly x: number;
  readonly y: number;
  readonly halfWidth: number;
  end?: Edge & { readonly x: number; readonly isUpward: boolean };
}

const endOf = (ring: Flat, start: number) => (start + 2) % ring.length;

function xAt(ring: Flat, start: number, y: number): number {
  const end = endOf(ring, start);
  const share = (y - ring[start + 1]!) / (ring[end + 1]! - ring[start + 1]!);
  return ring[start]! + Math.min(1, Math.max(0, share)) * (ring[end]! - ring[start]!);
}

/** A hole runs anticlockwise, so its left side runs down the screen. The channel starts beside its leftmost point. */
function channelFrom(hole: Flat, ringIndex: number): Channel {
  let best: Channel | undefined;
  for (let start = 0; start < hole.length; start += 2) {
    const end = endOf(hole, start);
    const drop = hole[end + 1]! - hole[start + 1]!;
    if (drop <= 0) continue;
    const halfWidth = Math.min(CHANNEL_WIDTH, drop / 4) / 2;
    const y = hole[start]! <= hole[end]! ? hole[start + 1]! + 3 * halfWidth : hole[end + 1]! - 3 * halfWidth;
    const x = xAt(hole, start, y);
    if (!best || x < best.x) best = { mouth: { ringIndex, start }, x, y, halfWidth };
  }
  return best!;
}

function firstFrom(byY: readonly Channel[], y: number): number {
  let low = 0;
  for (let high = byY.length; low < high;) {
    const middle = (low + high) >> 1;
    if (byY[middle]!.y < y) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each channel ends on a ring that comes before its own, so that all lead to the outline and none in a circle. */
function findEnds(rings: readonly Flat[], channels: readonly Channel[]): void {
  const byY = [...channels].sort((a, b) => a.y - b.y);
  rings.forEach((ring, ringIndex) => {
    for (let start = 0; start < ring.length; start += 2) {
      const fromY = ring[start + 1]!;
      const toY = ring[endOf(ring, start) + 1]!;
      const isUpward = toY < fromY;
      for (let at = firstFrom(byY, Math.min(fromY, toY)); at < byY.length && byY[at]!.y < Math.max(fromY, toY); at++) {
        const channel = byY[at]!;
        if (channel.mouth.ringIndex <= ringIndex) continue;
        const x = xAt(ring, start, channel.y);
        const isNearer = !channel.end || x > channel.end.x || (x === channel.end.x && isUpward);
        if (isNearer && x <= channel.x + TOUCHING) channel.end = { ringIndex, start, x, isUpward };
      }
    }
  });
}

/** Walks the outline, and at each channel goes in, around the hole, and out again. Holes can be chained too deep to recurse. */
function walk(rings: readonly Flat[], channels: readonly Channel[]): number[] {
  const endingOn = rings.map(() => new Map<number, Channel[]>());
  for (const channel of [...channels].sort((a, b) => a.y - b.y)) {
    const { ringIndex, start } = channel.end!;
    if (!endingOn[ringIndex]!.get(start)?.push(channel)) endingOn[ringIndex]!.set(start, [channel]);
  }
  const points: number[] = [];
  function add(x: number, y: number): void {
    if (x !== points.at(-2) || y !== points.at(-1)) points.push(x, y);
  }
  const addOn = ({ ringIndex, start }: Edge, y: number) => add(xAt(rings[ringIndex]!, start, y), y);

  const trail: { ringIndex: number; at: number; left: number; entered?: Channel }[] = [
    { ringIndex: 0, at: rings[0]!.length - 2, left: rings[0]!.length / 2 },
  ];
  for (let place = trail.at(-1); place; place = trail.at(-1)) {
    const ring = rings[place.ringIndex]!;
    // The edges on which channels end run up the screen, so the lowest is met first.
    const channel = endingOn[place.ringIndex]!.get(place.at)?.pop();
    if (channel) {
      for (const edge of [channel.end!, channel.mouth]) addOn(edge, channel.y + channel.halfWidth);
      const { ringIndex, start } = channel.mouth;
      trail.push({ ringIndex, at: start, left: rings[ringIndex]!.length / 2, entered: channel });
    } else if (place.left-- > 0) {
      place.at = endOf(ring, place.at);
      add(ring[place.at]!, ring[place.at + 1]!);
    } else {
      const { entered } = trail.pop()!;
      if (entered) for (const edge of [entered.mouth, entered.end!]) addOn(edge, entered.y - entered.halfWidth);
    }
  }
  return points;
}

/** The rings may run either way, and do not repeat their first point. */
export function withHolesOpened(outline: Flat, holes: readonly Flat[]): Flat {
  if (holes.length > MAX_HOLES) throw new InputError(`a shape has more than ${MAX_HOLES} holes`);
  const inner = holes
    .map((ring) => ({ ring, area: signedArea(ring), left: boundsOf(ring)[0] }))
    .filter(({ area }) => area !== 0)
    .sort((a, b) => a.left - b.left)
    .map(({ ring, area }) => (area > 0 ? reversed(ring) : ring));
  if (inner.length === 0) return outline;
  const rings = [signedArea(outline) < 0 ? reversed(outline) : outline, ...inner];
  const channels = inner.map((hole, index) => channelFrom(hole, index + 1));
  findEnds(rings, channels);
  if (!channels.every(({ end }) => end?.isUpward))
    throw new InputError('a hole lies outside its outline or within another hole, so the area is unknown');
  return walk(rings, channels);
}
