// How the positions of two stacks relate. Links, fusion, resampling and models all ask here.
import { add, distance, subtract, type Vec3 } from '../geometry/vector';
import { hasPatientSpace, type ImageStack } from './image-stack';

/** A stack, or its entry in the study list, which names a frame of reference only if positions hold in it. */
export type Spatial = Pick<ImageStack, 'id'> &
  Partial<Pick<ImageStack, 'studyUid' | 'seriesUid' | 'frameOfReferenceUid' | 'placed' | 'calibration'>>;

/** For each space, a point of it. These points are taken to be the same place in the patient. */
export type Landmarks = ReadonlyMap<string, Vec3>;

export interface Relation {
  /**
   * "frame-of-reference": the files state the same patient coordinates. Only then are numbers taken across.
   * "series": one series that has no such coordinates. "landmarks": a match that the reader made, or can correct.
   */
  readonly basis: 'frame-of-reference' | 'series' | 'landmarks';
  /** Takes a point of the first stack to the same place in the second. */
  transform(point: Vec3): Vec3;
}

const SAME_MM = 1e-6;

const patientFrameOf = ({ frameOfReferenceUid = '', placed = true, calibration = 'patient' }: Spatial) =>
  hasPatientSpace({ frameOfReferenceUid, placed, calibration }) ? frameOfReferenceUid : undefined;

/** Studies are kept apart even in one frame of reference, so that the reader can still shift one against the other. */
export function spaceOf(stack: Spatial): string {
  const frame = patientFrameOf(stack);
  if (frame) return `${stack.studyUid} ${frame}`;
  return (stack.placed && stack.seriesUid) || stack.id;
}

/** Undefined if nothing says how they relate. */
export function relationBetween(from: Spatial, to: Spatial, landmarks?: Landmarks): Relation | undefined {
  const [here, there] = [from, to].map((stack) => landmarks?.get(spaceOf(stack)));
  const isShifted = here && there && distance(here, there) >= SAME_MM;
  const frame = patientFrameOf(from);
  if (!isShifted && frame && frame === patientFrameOf(to))
    return { basis: 'frame-of-reference', transform: (point) => point };
  if (spaceOf(from) === spaceOf(to)) return { basis: 'series', transform: (point) => point };
  return here && there && { basis: 'landmarks', transform: (point) => add(point, subtract(there, here)) };
}

export const shareFrameOfReference = (a: Spatial | undefined, b: Spatial | undefined): boolean =>
  a !== undefined && b !== undefined && relationBetween(a, b)?.basis === 'frame-of-reference';

/** For the frame of reference that a file of results names. */
export function isInFrameOfReference({ frameOfReferenceUid, statedUids }: ImageStack, uid: string): boolean {
  return uid !== '' && (uid === frameOfReferenceUid || (statedUids?.framesOfReference.includes(uid) ?? false));
}
