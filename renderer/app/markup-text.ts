// Markups and their numbers in words.
import type { RegionValuesView, Sized } from '../../shared/api/views';
import type { Figure, Shape } from '../../shared/document/markup';
import { type Size, type SizeName, sizesOf, sizesOn } from '../../shared/measure/markup';
import { angleText, areaText, lengthText, type Sizing, sizingOf, valueText } from './format';

export const SHAPE_NAMES: Record<Shape, string> = {
  length: 'Length',
  bidirectional: 'Bidirectional',
  angle: 'Angle',
  point: 'Point',
  arrow: 'Arrow',
  rectangle: 'Rectangle',
  circle: 'Circle',
  ellipse: 'Ellipse',
  polygon: 'Outline',
  path: 'Line',
};

export const SIZE_NAMES: Record<SizeName, string> = {
  length: 'Length',
  longAxis: 'Long axis',
  shortAxis: 'Short axis',
  pathLength: 'Length',
  angle: 'Angle',
  area: 'Area',
  diameter: 'Diameter',
  majorAxis: 'Major axis',
  minorAxis: 'Minor axis',
  perimeter: 'Perimeter',
};

export function sizeText([name, value]: Size, calibration?: Sizing): string {
  return name === 'angle' ? angleText(value) : (name === 'area' ? areaText : lengthText)(value, calibration);
}

/** The sizes of a figure on its own image, and how they are spelled. */
export function measureOn(figure: Figure, image?: Sized): { sizes: readonly Size[]; sizing?: Sizing } {
  if (!image?.severalScales) return { sizes: sizesOf(figure), sizing: sizingOf(image) };
  const { sizes, calibration } = sizesOn(figure, { ...image, stack: image.stack! });
  return { sizes, sizing: calibration };
}

/** The figure that stands for the whole markup; empty for a point or an arrow. */
export function principalText(figure: Figure, image?: Sized): string {
  const { sizes, sizing: calibration } = measureOn(figure, image);
  const [first, second] = sizes;
  if (figure.shape === 'bidirectional') {
    // On a slide the two may differ in their unit.
    const long = calibration === 'microscopic' ? sizeText(first!, calibration) : first![1].toFixed(1);
    return `${long} × ${sizeText(second!, calibration)}`;
  }
  return first ? sizeText(first, calibration) : '';
}

/** "52.1 ± 8.3 HU", or the value of a single voxel. */
export function meanText({ numbers: { intensity }, unit }: RegionValuesView): string {
  if (!intensity) return '';
  const { mean, sd } = intensity;
  return sd === undefined ? valueText(mean, unit) : `${valueText(mean)} ± ${valueText(sd, unit)}`;
}

/** The lines of a markup's label. `name` is its finding's. */
export function markupWords(
  markup: Figure & { readonly text?: string },
  name: string | undefined,
  image: Sized | undefined,
  regionValue?: RegionValuesView,
): string[] {
  return [markup.text ?? name ?? '', principalText(markup, image), regionValue ? meanText(regionValue) : ''].filter(
    Boolean,
  );
}
