// What a scan keeps of one file of a slide.
import { readCode } from '../codes';
import type { DataSet } from '../data-set';
import type { PixelLayout } from '../pixels/layout';
import { readTileMap } from './tile-map';
import type { Matrix } from './tile-matrix';

export const PICTURE_KINDS = ['LABEL', 'OVERVIEW'] as const;
export type PictureKind = (typeof PICTURE_KINDS)[number];

export interface OpticalPath {
  readonly id: string;
  readonly name: string;
}

export interface TiledHeader {
  readonly matrix: Matrix;
  /** Present if it is a photograph of the glass, and no level of the pyramid. */
  readonly picture?: PictureKind;
  readonly isResampled: boolean;
  readonly containerId: string;
  readonly opticalPaths: readonly OpticalPath[];
  readonly depthsUm: readonly number[];
  readonly objectivePower?: number;
  readonly concatenation?: { readonly uid: string; readonly total?: number };
  /** How many frames the files of its concatenation must hold together. Absent if tiles may be left out. */
  readonly tileCount?: number;
}

function nameOf(path: DataSet | undefined, id: string): string {
  const wavelength = path?.number('IlluminationWaveLength');
  const color = readCode(path?.item('IlluminationColorCodeSequence'))?.meaning;
  return path?.text('OpticalPathDescription') || (wavelength ? `${wavelength} nm` : color) || `Path ${id}`.trim();
}

export function readTiledHeader(data: DataSet, layout: PixelLayout): TiledHeader {
  const { matrix, channels, depthsUm, tileCount } = readTileMap(data, layout);
  const [types, paths] = [data.texts('ImageType'), data.items('OpticalPathSequence')];
  const uid = data.text('ConcatenationUID');
  return {
    matrix,
    picture: PICTURE_KINDS.find((kind) => kind === types[2]),
    isResampled: types[3] === 'RESAMPLED',
    containerId: data.text('ContainerIdentifier'),
    opticalPaths: channels.map((id) => ({
      id,
      name: nameOf(
        paths.find((path) => path.text('OpticalPathIdentifier') === id),
        id,
      ),
    })),
    depthsUm,
    objectivePower: paths[0]?.number('ObjectiveLensPower') || undefined,
    concatenation: uid ? { uid, total: data.number('InConcatenationTotalNumber') } : undefined,
    tileCount: data.text('DimensionOrganizationType') === 'TILED_FULL' ? tileCount : undefined,
  };
}
