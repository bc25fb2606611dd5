// What a scan keeps of an image. Tables, palettes and overlay bits stay in the file, and are read with the frame.
import type { Message } from '../../messages/message';
import type { DataSet } from '../data-set';
import type { DicomFile } from '../file';
import { type FrameHeader, readFrameHeader } from '../frame-header';
import { FrameAttributes } from '../functional-groups';
import { type PixelLayout, readPixelLayout } from '../pixels/layout';
import { isLossy } from '../transfer-syntaxes';
import { isColor } from './frame-values';
import { type ImpliedVolume, readImpliedVolume } from './implied-volume';
import { type Mosaic, splitMosaic } from './mosaic';
import { positive } from './numbers';
import { hasOverlays } from './overlay';
import { readTechnique, type Technique } from './technique';
import { isTiled } from './tile-matrix';
import { readTiledHeader, type TiledHeader } from './tiled-header';

/** In the letters of `directionLetters`, which has S and I for DICOM's H and F. */
export interface Sides {
  readonly right: string;
  readonly down: string;
}

export interface ImageHeader {
  readonly layout: PixelLayout;
  /** One for each frame or, of a mosaic, for each slice. */
  readonly frames: readonly FrameHeader[];
  readonly frameOfReferenceUid: string;
  /** The frames state no positions in the patient, and theirs were worked out. */
  readonly impliedPositions?: boolean;
  /** Present if those are in coordinates of the volume's own, which may have a UID. */
  readonly ownSpace?: { readonly uid: string };
  /** Whether references to this image need a frame number. */
  readonly multiFrame: boolean;
  readonly localizer: boolean;
  readonly lossy: boolean;
  readonly inverted: boolean;
  readonly mosaic?: Mosaic;
  /** Present for a file of a slide. `frames` then has only the first tile. */
  readonly tiled?: TiledHeader;
  readonly overlays?: boolean;
  readonly sides?: Sides;
  readonly frameTimeMs?: number;
  /** Of MR and PET only. */
  readonly technique?: Technique;
  /** What had to be assumed. */
  readonly notes?: readonly Message[];
  /** Names what would give wrong positions or values if the image were read like any other. */
  readonly unsupported?: string;
}

/** INVERSE is how MONOCHROME1 is shown, not a second inversion (PS3.3 C.7.6.1). Where they disagree, the shape holds. */
export function isInverted(data: DataSet, layout: PixelLayout): boolean {
  const shape = data.text('PresentationLUTShape');
  return !isColor(layout) && (shape === 'INVERSE' || (shape !== 'IDENTITY' && layout.photometric === 'MONOCHROME1'));
}

/** Animals have other letters, some of them the same with another meaning (PS3.3 C.7.6.1.1.1). */
function readSides(data: DataSet): Sides | undefined {
  const text = new FrameAttributes(data, 0).text('PatientOrientation', 'PatientOrientationInFrameSequence');
  const [, right, down] = /^([LRAPHF]{1,3}) *\\ *([LRAPHF]{1,3})$/.exec(text) ?? [];
  if (!right || !down || data.text('AnatomicalOrientationType') === 'QUADRUPED') return undefined;
  const axisOf = (letters: string) => 'LRAPHF'.indexOf(letters[0]!) >> 1;
  if (axisOf(right) === axisOf(down) && right.length + down.length === 2) return undefined;
  const spelled = (letters: string) => letters.replace('H', 'S').replace('F', 'I');
  return { right: spelled(right), down: spelled(down) };
}

function readFrameTime(data: DataSet): number | undefined {
  const steps = data.numbers('FrameTimeVector').slice(1);
  const rate = positive(data.number('CineRate')) ?? positive(data.number('RecommendedDisplayFrameRate'));
  return (
    positive(data.number('FrameTime')) ??
    positive(steps.reduce((sum, step) => sum + step, 0) / steps.length) ??
    (rate && 1000 / rate)
  );
}

/** Only slices of a known size stack up to a volume. */
function impliedVolumeOf(data: DataSet, kind: Parameters<typeof readFrameHeader>[2]): ImpliedVolume | undefined {
  const implied = readImpliedVolume(data, kind.layout.frameCount, kind.modality);
  if (!implied) return undefined;
  const { calibration, projection } = readFrameHeader(data, 0, kind, implied.frames[0]);
  const isProjection = projection || (implied.ownSpace && readFrameHeader(data, 0, kind).projection);
  return calibration === 'patient' && !isProjection ? implied : undefined;
}

export function readImageHeader(file: DicomFile, modality: string): ImageHeader {
  const { data } = file;
  const layout = readPixelLayout(file);
  const types = data.texts('ImageType');
  const localizer = types.includes('LOCALIZER') || types.includes('SCOUT');
  const kind = { layout, modality, localizer };
  const tiled = isTiled(data) ? readTiledHeader(data, layout) : undefined;
  const implied = tiled ? undefined : impliedVolumeOf(data, kind);
  const frameAt = (index: number) => readFrameHeader(data, index, kind, implied?.frames[index]);
  const first = frameAt(0);
  const enhanced = data.has('PerFrameFunctionalGroupsSequence');
  const alike = !enhanced && !implied && !data.has('GridFrameOffsetVector');
  const frames = [first];
  for (let index = 1; index < layout.frameCount && !tiled; index++) frames.push(alike ? first : frameAt(index));

  const header: { -readonly [Key in keyof ImageHeader]: ImageHeader[Key] } = {
    layout,
    frames,
    frameOfReferenceUid: data.text('FrameOfReferenceUID'),
    multiFrame: layout.frameCount > 1 || enhanced,
    localizer,
    lossy: isLossy(layout.transferSyntaxUid, data.text('LossyImageCompression')),
    inverted: isInverted(data, layout),
  };
  if (tiled) header.tiled = tiled;
  if (implied) {
    header.impliedPositions = true;
    header.notes = implied.note ? [implied.note] : undefined;
    if (implied.ownSpace) header.ownSpace = { uid: data.text('VolumeFrameOfReferenceUID') };
  }
  if (hasOverlays(data)) header.overlays = true;
  if (modality === 'MR' || modality === 'PT') header.technique = readTechnique(data);
  if (!first.placement) {
    header.sides = readSides(data);
    header.frameTimeMs = layout.frameCount > 1 ? readFrameTime(data) : undefined;
  }
  if (types.includes('MOSAIC')) {
    const unsupported = 'mosaics that do not state the size and place of their slices';
    Object.assign(header, splitMosaic(data, layout, first) ?? { unsupported });
  }
  return header;
}
