// Annotations as a FeatureCollection that QuPath imports.
import { type Affine, mapped } from '../../dicom/image/tile-matrix';
import { CELL, countOfShapes, type GraphicType, type Group, pointsOf } from '../../slide/annotation-model';
import { ellipseRing, type Flat } from '../../slide/rings';
import { sameCode } from '../../terminology/code';
import { qupathNamesOf } from './measurement-names';

const CHUNK_CHARACTERS = 2 ** 20;
const tidy = (value: number) => Math.round(value * 1e4) / 1e4;

function geometryOf(type: GraphicType, points: Flat, toPixels: Affine): object {
  const positionsOf = (flat: Flat) =>
    Array.from({ length: flat.length / 2 }, (_, at) => mapped(toPixels, [flat[2 * at]!, flat[2 * at + 1]!]).map(tidy));
  const positions = positionsOf(points);
  if (type === 'POINT') return { type: 'Point', coordinates: positions[0] };
  if (type === 'POLYLINE') return { type: 'LineString', coordinates: positions };
  const ring = type === 'ELLIPSE' ? positionsOf(ellipseRing(points, 100)) : positions;
  // QuPath makes an upright ellipse of whatever has this mark.
  const isEllipse = type === 'ELLIPSE' && [0, 1].some((axis) => positions[0]![axis] === positions[1]![axis]);
  return { type: 'Polygon', coordinates: [[...ring, ring[0]]], ...(isEllipse && { isEllipse }) };
}

/** `toPixels` leads from a group's coordinates to the pixels of the finest level. */
export function* encodeGeoJson(groups: Iterable<Group & { readonly toPixels: Affine }>): Generator<Uint8Array> {
  let [text, separator] = ['{"type":"FeatureCollection","features":[', '\n'];
  for (const { description, shapes, toPixels } of groups) {
    const { label, color, graphicType, generation, type } = description;
    const isCell = graphicType === 'POLYGON' && sameCode(type, CELL);
    const objectType = generation === 'MANUAL' ? 'annotation' : isCell ? 'cell' : 'detection';
    const names = qupathNamesOf(description.measurements);
    for (let index = 0; index < countOfShapes(shapes); index++) {
      const values = names.flatMap((name, at) => {
        const value = shapes.values[at]![index]!;
        const short = Number(value.toPrecision(7));
        return Number.isFinite(value) ? [[name, Math.fround(short) === value ? short : value]] : [];
      });
      const measurements = values.length > 0 ? Object.fromEntries(values) : undefined;
      const properties = { objectType, classification: { name: label, color }, measurements };
      const geometry = geometryOf(graphicType, pointsOf(shapes, index), toPixels);
      text += separator + JSON.stringify({ type: 'Feature', geometry, properties });
      separator = ',\n';
      if (text.length < CHUNK_CHARACTERS) continue;
      yield new TextEncoder().encode(text);
      text = '';
    }
  }
  yield new TextEncoder().encode(`${text}\n]}\n`);
}
