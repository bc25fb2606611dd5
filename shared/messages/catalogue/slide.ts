import { countOf, rounded } from '../../words';
import { define, fixed, number } from '../parameters';

export const SLIDE = {
  'slide.lacksTiles': define(
    { columns: number, rows: number, count: number },
    ({ columns, rows, count }) => `The level of ${columns} × ${rows} pixels lacks ${countOf(count, 'tile')}.`,
  ),
  'slide.lacksFiles': define(
    { columns: number, rows: number, count: number },
    ({ columns, rows, count }) => `The level of ${columns} × ${rows} pixels lacks ${count} of its files.`,
  ),
  'slide.lacksLevel': define(
    { finerColumns: number, finerRows: number, columns: number, rows: number },
    ({ finerColumns, finerRows, columns, rows }) =>
      `A level is missing between ${finerColumns} × ${finerRows} and ${columns} × ${rows} pixels.`,
  ),
  'slide.resampled': fixed('The finest level here is a resampled one: the scanned level is missing.'),
  'slide.lacksCoarseLevels': fixed('The coarse levels are missing: zoom in to see the tissue.'),
  'slide.coarserOverlay': define(
    { columns: number, rows: number },
    ({ columns, rows }) => `Its finest level is incomplete, so that of ${columns} × ${rows} pixels is shown.`,
  ),
  'slide.labelsScaled': define(
    { scale: number },
    ({ scale }) => `The labels were taken to cover the whole slide, ${rounded(scale)} pixels for each.`,
  ),
  'slide.labelsInPieces': define(
    { values: number, polygons: number },
    ({ values, polygons }) => `Some values lie in several pieces: ${values} values gave ${polygons} polygons.`,
  ),
  'slide.valuesTooLarge': define(
    { count: number },
    ({ count }) => `${countOf(count, 'value')} too large for a measurement to hold; the outlines are whole.`,
  ),
  'slide.shapesCollapsed': define(
    { count: number },
    ({ count }) => `${countOf(count, 'shape')} with too few points left out.`,
  ),
  'slide.featuresSplit': define(
    { count: number },
    ({ count }) => `The measurements of ${countOf(count, 'feature')} in several parts were left out.`,
  ),
  'slide.otherFocalPlane': define(
    { count: number },
    ({ count }) => `${countOf(count, 'shape')} of another focal plane than the first will show in every plane.`,
  ),
  'slide.shapesOutside': define(
    { count: number, columns: number, rows: number },
    ({ count, columns, rows }) =>
      `${countOf(count, 'shape')} outside the slide's ${columns} × ${rows} pixels: is this the right slide?`,
  ),
};
