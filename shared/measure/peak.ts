// SUVpeak: the highest mean of a sphere of 1 mL that is centred on one of a region's voxels.
import type { FrameValues } from '../geometry/reslice';
import type { Grid, Stack } from '../geometry/stack';
import { forEachRun, type MaskPlane } from '../mask/plane';

const RADIUS_MM = Math.cbrt(3000 / (4 * Math.PI));
/** The sphere's share of a voxel is exact in depth, and summed over points this far apart within the slice. */
const SAMPLE_MM = 0.2;

/** Finer pixels would take hours, and in coarser ones the sphere is lost. */
const PIXEL_RANGE_MM = [0.2, 30] as const;

/** Row offset, column offset and volume of each voxel of a frame that the sphere reaches. */
type Section = Float64Array;

export function suitsPeak({ rowSpacingMm, columnSpacingMm }: Stack): boolean {
  return [rowSpacingMm, columnSpacingMm].every((mm) => mm >= PIXEL_RANGE_MM[0] && mm <= PIXEL_RANGE_MM[1]);
}

/** The frames that a sphere centred in this one reaches. */
export function framesNear({ boundsMm, offsetsMm, frameCount }: Grid, frameIndex: number): number[] {
  let [first, last] = [frameIndex, frameIndex];
  while (first > 0 && boundsMm[first]! > offsetsMm[frameIndex]! - RADIUS_MM) first--;
  while (last < frameCount - 1 && boundsMm[last + 1]! < offsetsMm[frameIndex]! + RADIUS_MM) last++;
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function sectionOf({ stack }: Grid, [row, column, belowMm, aboveMm]: readonly number[]): Section {
  const along = (centre: number, spacingMm: number) => {
    const [count, reach] = [Math.ceil(spacingMm / SAMPLE_MM), RADIUS_MM / spacingMm];
    const first = Math.round(centre - reach);
    return Array.from({ length: Math.round(centre + reach) - first + 1 }, (_, index) => ({
      offset: first + index,
      squares: Array.from(
        { length: count },
        (_, at) => ((first + index - 0.5 + (at + 0.5) / count - centre) * spacingMm) ** 2,
      ),
    }));
  };
  const [rows, columns] = [along(row!, stack.rowSpacingMm), along(column!, stack.columnSpacingMm)];
  const cells = rows.flatMap((down) =>
    columns.flatMap((across) => {
      let volume = 0;
      for (const y of down.squares) {
        for (const x of across.squares) {
          const half = Math.sqrt(Math.max(0, RADIUS_MM ** 2 - x - y));
          volume += Math.max(0, Math.min(half, aboveMm!) - Math.max(-half, belowMm!));
        }
      }
      return volume > 0 ? [down.offset, across.offset, volume] : [];
    }),
  );
  return Float64Array.from(cells);
}

export class PeakFinder {
  /** A regular stack needs the same few for every frame. */
  private readonly sections = new Map<string, Section>();

  constructor(private readonly grid: Grid) {}

  /** `frames` holds those of `framesNear`. What lies outside the image, or has no value, is left out of the mean. */
  peakOf(plane: MaskPlane, frameIndex: number, frames: ReadonlyMap<number, FrameValues>): number {
    const { rows, columns } = this.grid.stack;
    const parts = framesNear(this.grid, frameIndex).map((index) => ({
      ...frames.get(index)!,
      section: this.section(frameIndex, index),
    }));
    let peak = -Infinity;
    forEachRun(plane, (row, start, end) => {
      for (let column = start; column < end; column++) {
        let [sum, volume] = [0, 0];
        for (const { stored, rescale, padding, section } of parts) {
          for (let at = 0; at < section.length; at += 3) {
            const y = row + section[at]!;
            const x = column + section[at + 1]!;
            const value = y >= 0 && y < rows && x >= 0 && x < columns ? stored[y * columns + x]! : NaN;
            if (!Number.isFinite(value) || (padding && value >= padding[0] && value <= padding[1])) continue;
            sum += (value * rescale.slope + rescale.intercept) * section[at + 2]!;
            volume += section[at + 2]!;
          }
        }
        if (sum / volume > peak) peak = sum / volume;
      }
    });
    return peak;
  }

  private section(centreFrame: number, frameIndex: number): Section {
    const { grid } = this;
    const depths = [0, 1].map((side) => grid.boundsMm[frameIndex + side]! - grid.offsetsMm[centreFrame]!);
    // In a tilted stack, each frame is shifted against the last.
    const place = [...grid.pixelAt(frameIndex, grid.stack.positions[centreFrame]!), ...depths];
    const key = place.map((value) => Math.round(value * 1000)).join();
    if (!this.sections.has(key)) this.sections.set(key, sectionOf(grid, place));
    return this.sections.get(key)!;
  }
}
