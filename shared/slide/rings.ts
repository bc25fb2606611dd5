// Outlines as flat lists of x and y, which is how a million of them are held.
import type { Bounds } from '../dicom/image/tile-matrix';

export type Flat = ArrayLike<number>;

/** Positive if it runs clockwise on a screen, where y points down. */
export function signedArea(ring: Flat): number {
  let sum = 0;
  const [x, y] = [ring[0]!, ring[1]!];
  for (let at = 2; at + 3 < ring.length; at += 2)
    sum += (ring[at]! - x) * (ring[at + 3]! - y) - (ring[at + 2]! - x) * (ring[at + 1]! - y);
  return sum / 2;
}

/** From the same first point. */
export function reversed(ring: Flat): number[] {
  return Array.from(ring, (_, at) => ring[((ring.length - (at & ~1)) % ring.length) + (at & 1)]!);
}

export function boundsOf(points: Flat): Bounds {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < points.length; at += 2) {
    left = Math.min(left, points[at]!);
    right = Math.max(right, points[at]!);
    top = Math.min(top, points[at + 1]!);
    bottom = Math.max(bottom, points[at + 1]!);
  }
  return [left, top, right, bottom];
}

/** Where the ring crosses a horizontal line, from left to right, and in which sense. */
function crossings(ring: Flat, y: number): [x: number, sense: number][] {
  const found: [number, number][] = [];
  for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2) {
    const y0 = ring[before + 1]!;
    const y1 = ring[at + 1]!;
    if (y0 > y === y1 > y) continue;
    found.push([ring[before]! + ((y - y0) / (y1 - y0)) * (ring[at]! - ring[before]!), y1 > y0 ? 1 : -1]);
  }
  return found.sort((a, b) => a[0] - b[0]);
}

/** The stretches of a horizontal line that the ring winds around. */
export function spansAt(ring: Flat, y: number): [from: number, to: number][] {
  const spans: [number, number][] = [];
  let [winding, from] = [0, 0];
  for (const [x, sense] of crossings(ring, y)) {
    if (winding === 0) from = x;
    winding += sense;
    if (winding === 0) spans.push([from, x]);
  }
  return spans;
}

/** A test for many points. Each looks only at the edges of its own band, however many corners the ring has. */
export function insideTest(ring: Flat): (x: number, y: number) => boolean {
  const [left, top, right, bottom] = boundsOf(ring);
  const bands = Array.from({ length: Math.min(1024, ring.length >> 1) }, (): number[] => []);
  const bandOf = (y: number) =>
    Math.min(bands.length - 1, Math.floor(((y - top) / (bottom - top || 1)) * bands.length));
  for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2) {
    const [y0, y1] = [ring[before + 1]!, ring[at + 1]!];
    for (let band = bandOf(Math.min(y0, y1)); band <= bandOf(Math.max(y0, y1)); band++)
      bands[band]!.push(ring[before]!, y0, ring[at]!, y1);
  }
  return (x, y) => {
    if (!(x >= left && x <= right && y >= top && y <= bottom)) return false;
    const edges = bands[bandOf(y)]!;
    let winding = 0;
    for (let at = 0; at < edges.length; at += 4) {
      const y0 = edges[at + 1]!;
      const y1 = edges[at + 3]!;
      if (y0 > y === y1 > y) continue;
      if (edges[at]! + ((y - y0) / (y1 - y0)) * (edges[at + 2]! - edges[at]!) <= x) winding += y1 > y0 ? 1 : -1;
    }
    return winding !== 0;
  };
}

/** `axes` are the ends of the long axis, then those of the short one. */
export function ellipseRing(axes: Flat, corners = 48): number[] {
  const [x, y] = [(axes[0]! + axes[2]!) / 2, (axes[1]! + axes[3]!) / 2];
  const [ux, uy, vx, vy] = [axes[2]! - x, axes[3]! - y, (axes[6]! - axes[4]!) / 2, (axes[7]! - axes[5]!) / 2];
  const ring: number[] = [];
  for (let at = 0; at < corners; at++) {
    const [cos, sin] = [Math.cos((2 * Math.PI * at) / corners), Math.sin((2 * Math.PI * at) / corners)];
    ring.push(x + ux * cos + vx * sin, y + uy * cos + vy * sin);
  }
  return ring;
}
