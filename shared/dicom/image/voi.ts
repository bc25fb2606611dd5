// How values become brightness (PS3.3 C.11.2), in one form for every kind of window and LUT.
import { clamp } from '../../collections';

export interface DisplayWindow {
  readonly center: number;
  readonly width: number;
}

/** A value is shown with `brightness(voi, (value - center) / width + 0.5)`. */
export interface Voi extends DisplayWindow {
  /** Empty if the file gives it no name. */
  readonly label: string;
  /** A list holds brightnesses from 0 to 1, evenly spaced from one end of the window to the other. */
  readonly curve: 'linear' | 'sigmoid' | readonly number[];
  /** It is a LINEAR window made exact, so its numbers are not quite the ones that the file states. */
  readonly corrected?: boolean;
}

/** The numbers that a reader knows the window by. */
export function statedWindow({ center, width, corrected }: Voi): DisplayWindow {
  return corrected ? { center: center + 0.5, width: width + 1 } : { center, width };
}

/** From 0 to 1. `position` is 0 and 1 at the ends of the window, and may lie beyond them. */
export function brightness({ curve }: Pick<Voi, 'curve'>, position: number): number {
  if (curve === 'sigmoid') return 1 / (1 + Math.exp(2 - 4 * position));
  const within = clamp(position, 0, 1);
  if (curve === 'linear' || Number.isNaN(within)) return within;
  const at = within * (curve.length - 1);
  const [before, after] = [curve[Math.floor(at)]!, curve[Math.ceil(at)]!];
  return before + (after - before) * (at % 1);
}

export function linearVoi({ center, width }: DisplayWindow, label = ''): Voi {
  return { center, width, label, curve: 'linear' };
}
