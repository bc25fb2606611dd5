// Microscopy Bulk Simple Annotations (PS3.3 C.37.1.2), with the coordinates of a group in one typed array.
import type { Affine } from '../dicom/image/tile-matrix';
import type { Rgb, SegmentDescription } from '../document/segment-description';
import type { FrameReference } from '../series/image-stack';
import { type Code, sct } from '../terminology/code';

export const GRAPHIC_TYPES = ['POINT', 'POLYLINE', 'POLYGON', 'ELLIPSE', 'RECTANGLE'] as const;
export type GraphicType = (typeof GRAPHIC_TYPES)[number];

export const FIXED_POINTS: Partial<Record<GraphicType, number>> = { POINT: 1, ELLIPSE: 4, RECTANGLE: 4 };
export const leastPoints = (type: GraphicType) => FIXED_POINTS[type] ?? (type === 'POLYGON' ? 3 : 2);
export const isClosed = (type: GraphicType) => type !== 'POINT' && type !== 'POLYLINE';

export const ANATOMICAL_STRUCTURE = sct('91723000', 'Anatomical Structure');
export const CELL = sct('4421005', 'Cell');
export const NUCLEUS = sct('84640000', 'Nucleus');
export const AREA = sct('42798000', 'Area');
/** For the names of measurements that have no standard code. */
export const OWN_SCHEME = '99VOXMARK';

/** Far from the pinks and purples of stained tissue. */
const COLORS: readonly Rgb[] = [
  [0, 200, 83],
  [0, 150, 255],
  [255, 214, 0],
  [0, 210, 210],
  [255, 120, 0],
  [150, 230, 0],
];
export const groupColor = (index: number): Rgb => COLORS[index % COLORS.length]!;

export interface Measured {
  readonly name: Code;
  readonly unit: Code;
  readonly opticalPathIds?: readonly string[];
}

export type Algorithm = NonNullable<SegmentDescription['algorithm']>;

export interface GroupDescription {
  readonly uid: string;
  readonly label: string;
  readonly comment?: string;
  readonly color: Rgb;
  readonly graphicType: GraphicType;
  readonly category: Code;
  readonly type: Code;
  readonly typeModifiers?: readonly Code[];
  readonly generation: SegmentDescription['algorithmType'];
  readonly algorithms: readonly Algorithm[];
  /** Absent if it holds for all. */
  readonly opticalPathIds?: readonly string[];
  /** These two are for slide coordinates only. */
  readonly commonZ?: readonly number[];
  readonly isOnAllPlanes?: boolean;
  readonly measurements: readonly Measured[];
}

export type Floats = Float32Array | Float64Array;

export interface Shapes {
  /** x and y of each point. */
  readonly coordinates: Floats;
  /** Of each point, if they do not share one. */
  readonly z?: Floats;
  /** The first point of each annotation, and then the number of points. */
  readonly starts: Uint32Array;
  /** For each of the group's measurements, a value for each annotation; NaN where it has none. */
  readonly values: readonly Float32Array[];
}

export interface Group {
  readonly description: GroupDescription;
  readonly shapes: Shapes;
}

/** What a group's coordinates count. */
export interface Space {
  /** The image whose total pixel matrix they are in. Absent if they are millimetres on the slide. */
  readonly image?: FrameReference;
  readonly toSlide: Affine;
  /** Present if that image, or the frame of it that is named, has only these of the slide's focal planes. */
  readonly depthsUm?: readonly number[];
}

export const countOfShapes = ({ starts }: Shapes) => starts.length - 1;

export function pointsOf({ coordinates, starts }: Shapes, index: number): Floats {
  return coordinates.subarray(2 * starts[index]!, 2 * starts[index + 1]!);
}

/** Gathers annotations one at a time. */
export class ShapesBuilder {
  private coordinates = new Float64Array(1024);
  private readonly starts = [0];
  private readonly values: number[][] = [];

  get count(): number {
    return this.starts.length - 1;
  }

  add(points: ArrayLike<number>): void {
    const at = 2 * this.starts.at(-1)!;
    if (at + points.length > this.coordinates.length) {
      const larger = new Float64Array(2 * (at + points.length));
      larger.set(this.coordinates);
      this.coordinates = larger;
    }
    this.coordinates.set(points, at);
    this.starts.push((at + points.length) / 2);
  }

  /** Of the annotation that was added last. */
  measure(measurementIndex: number, value: number): void {
    const column = (this.values[measurementIndex] ??= []);
    while (column.length < this.count) column.push(NaN);
    column[this.count - 1] = value;
  }

  /** In single precision if that loses nothing. */
  build(): Shapes {
    const exact = this.coordinates.subarray(0, 2 * this.starts.at(-1)!);
    const values = Array.from(this.values, (column = []) => {
      const all = new Float32Array(this.count).fill(NaN);
      all.set(column);
      return all;
    });
    const coordinates = exact.every((value) => Math.fround(value) === value) ? new Float32Array(exact) : exact.slice();
    return { coordinates, starts: Uint32Array.from(this.starts), values };
  }
}
