// A group as the window holds it: its stored shapes without those that were edited, and the edited ones beside them.
import { getOrCreate } from '../../shared/collections';
import { inverse, mapped, scaleOf } from '../../shared/dicom/image/tile-matrix';
import { type AnnotationEdit, type AnnotationGroup, countWith } from '../../shared/document/annotations';
import type { Figure, Shape } from '../../shared/document/markup';
import { reaches, reachOf, shapesOutOfFocus } from '../../shared/formats/ann/showing';
import type { Vec2, Vec3 } from '../../shared/geometry/vector';
import { type GraphicType, pointsOf, ShapesBuilder } from '../../shared/slide/annotation-model';
import { type Binning, binningOf } from '../../shared/slide/histogram';
import {
  type BoxedShapes,
  countInside,
  type Hit,
  leavingOut,
  pickAt,
  withBoxes,
} from '../../shared/slide/shape-search';

/** The index of a stored annotation, or the id of a drawn one. */
export type AnnotationKey = number | string;

const SHAPES: Record<GraphicType, Shape> = {
  POINT: 'point',
  POLYLINE: 'path',
  POLYGON: 'polygon',
  ELLIPSE: 'ellipse',
  RECTANGLE: 'rectangle',
};

/** The slide's focal planes, and the one on show. */
export interface Depth {
  readonly depthsUm: readonly number[];
  readonly depthUm: number;
}

const binnings = new WeakMap<Float32Array, Binning>();

export class AnnotationLayer {
  readonly stored?: BoxedShapes;
  readonly edited: BoxedShapes;
  readonly count: number;
  private readonly editedKeys: readonly AnnotationKey[];

  constructor(
    readonly group: AnnotationGroup,
    readonly edits: readonly AnnotationEdit[],
    /** Undefined while the stored shapes load, and the reason if they cannot. */
    readonly arrival: BoxedShapes | string | undefined,
    /** Present if each shape shows only in its own focal planes. */
    readonly depth?: Depth,
  ) {
    const shapes = typeof arrival === 'object' ? arrival.shapes : undefined;
    function isInFocus({ index, zMm }: AnnotationEdit): boolean {
      if (!depth) return true;
      const drawnAt = zMm ?? shapes!.z![0]!;
      return reaches(index === undefined ? [drawnAt, drawnAt] : reachOf(shapes!, index), depth.depthsUm, depth.depthUm);
    }
    const [builder, kept] = [new ShapesBuilder(), edits.filter((edit) => edit.points && isInFocus(edit))];
    for (const { points } of kept) builder.add(points!);
    this.edited = withBoxes(group.description.graphicType, builder.build());
    this.editedKeys = kept.map(({ id, index }) => index ?? id);
    const replaced = edits.flatMap(({ index }) => index ?? []);
    const unseen = depth ? shapesOutOfFocus(shapes!, depth.depthsUm, depth.depthUm) : [];
    this.stored = typeof arrival === 'object' ? leavingOut(arrival, replaced.concat(unseen)) : undefined;
    this.count = countWith(group, edits);
  }

  get isWhole(): boolean {
    return !this.group.stored || this.stored !== undefined;
  }

  get parts(): BoxedShapes[] {
    return this.stored ? [this.stored, this.edited] : [this.edited];
  }

  /** The point and the hit are in millimetres on the slide. */
  pick(point: Vec2 | Vec3, reachMm: number): (Hit & { key: AnnotationKey })[] {
    const { toSlide } = this.group.space;
    const [own, unitMm] = [mapped(inverse(toSlide), point), scaleOf(toSlide)];
    return this.parts.flatMap((part) => {
      const hit = pickAt(part, own, reachMm / unitMm);
      if (!hit) return [];
      const key = part === this.edited ? this.editedKeys[hit.index]! : hit.index;
      return { ...hit, away: hit.away * unitMm, size: hit.size * unitMm, key };
    });
  }

  countInside(outline: readonly Vec3[]): number {
    const fromSlide = inverse(this.group.space.toSlide);
    const ring = outline.flatMap((point) => mapped(fromSlide, point));
    return this.parts.reduce((sum, part) => sum + countInside(part, ring), 0);
  }

  /** In millimetres on the slide. Undefined if it is no longer there. */
  figureOf(key: AnnotationKey, z: number): Figure | undefined {
    const at = this.editedKeys.indexOf(key);
    const flat =
      at >= 0 ? pointsOf(this.edited.shapes, at) : this.isAsStored(key) && pointsOf(this.stored!.shapes, key);
    if (!flat) return undefined;
    const pointAt = (_: unknown, index: number): Vec3 => [
      ...mapped(this.group.space.toSlide, [flat[2 * index]!, flat[2 * index + 1]!]),
      z,
    ];
    return {
      shape: SHAPES[this.group.description.graphicType],
      points: Array.from({ length: flat.length / 2 }, pointAt),
    };
  }

  /** A polygon that slants through the tissue would no longer be flat if one corner moved. */
  hasFreeCorners(key: AnnotationKey): boolean {
    const [{ graphicType }, shapes] = [this.group.description, this.stored?.shapes];
    const [low, high] = typeof key === 'number' && shapes?.z ? reachOf(shapes, key) : [0, 0];
    return graphicType === 'POLYLINE' || (graphicType === 'POLYGON' && low === high);
  }

  /** One for each of the group's measurements; NaN where it has none. */
  valuesOf(key: AnnotationKey): number[] {
    const { measurements } = this.group.description;
    return measurements.map((_, at) => (this.isAsStored(key) ? this.stored!.shapes.values[at]![key]! : NaN));
  }

  binningBy(measurementIndex: number | undefined): Binning | undefined {
    const values = this.stored?.shapes.values[measurementIndex ?? -1];
    return values && getOrCreate(binnings, values, () => binningOf(values));
  }

  private isAsStored(key: AnnotationKey): key is number {
    return typeof key === 'number' && Number.isFinite(this.stored?.boxes[4 * key]);
  }
}
