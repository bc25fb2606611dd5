// Draws one slice with vtk.js, in the plane's own millimetres: x to the right and y downwards.
import '@kitware/vtk.js/Rendering/OpenGL/ImageMapper';
import '@kitware/vtk.js/Rendering/OpenGL/ImageSlice';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray';
import vtkImageData from '@kitware/vtk.js/Common/DataModel/ImageData';
import vtkPiecewiseFunction from '@kitware/vtk.js/Common/DataModel/PiecewiseFunction';
import vtkImageMapper from '@kitware/vtk.js/Rendering/Core/ImageMapper';
import vtkImageSlice from '@kitware/vtk.js/Rendering/Core/ImageSlice';
import vtkColorTransferFunction from '@kitware/vtk.js/Rendering/Core/ColorTransferFunction';
import type { Vec2 } from '../../shared/geometry/vector';
import { COLOR_MAPS, type ColorMapName } from '../../shared/layout/fusion';
import { brightness, linearVoi, type Voi } from '../../shared/dicom/image/voi';
import { Stage } from './stage';

export interface SliceImage {
  readonly size: Vec2;
  /** The centre of the first sample. */
  readonly origin: Vec2;
  readonly spacing: Vec2;
  /** Rescaled values, or interleaved colours. */
  readonly values: Float32Array | Uint8Array;
}

/** A second stack in colour. Its values run from 0 to 1 along the colour map. */
export interface ColorLayer {
  readonly shares: SliceImage;
  readonly colorMap: ColorMapName;
  readonly opacity: number;
}

export interface SliceLook {
  readonly window: Voi;
  readonly inverted: boolean;
  /** Around the image, as when the reader has inverted it. */
  readonly isOnWhite?: boolean;
  readonly pixelated?: boolean;
  readonly layer?: ColorLayer;
  readonly centre: Vec2;
  readonly heightMm: number;
  readonly pixels: Vec2;
}

const CURVE_POINTS = 256;
const ANY_RANGE = { min: -1e30, max: 1e30 };

/** How many widths the shades span: a sigmoid goes on past the ends of its window. */
const reachOf = ({ curve }: Voi) => (curve === 'sigmoid' ? 3.5 : 1);

/** A colour layer fades in over this share of its range, so that its background does not veil the image. */
const FADE_SHARE = 0.1;

/** An image at a depth; lower ones are nearer. */
class Picture {
  readonly actor = vtkImageSlice.newInstance();
  readonly colors = vtkColorTransferFunction.newInstance();
  private readonly mapper = vtkImageMapper.newInstance();
  private readonly data = vtkImageData.newInstance();
  private readonly scalars = vtkDataArray.newInstance({ values: new Float32Array(1) });
  private shown?: SliceImage;

  constructor(
    private readonly depth: number,
    private readonly filtersFloats: boolean,
  ) {
    this.data.getPointData().setScalars(this.scalars);
    this.mapper.setInputData(this.data);
    this.actor.setMapper(this.mapper);
    this.actor.getProperty().setRGBTransferFunction(0, this.colors);
    // It is still blended, but without the passes that sort translucent things, which are slow in software.
    this.actor.setForceOpaque(true);
  }

  /** From each value to its opacity. */
  fade(...points: Vec2[]): void {
    const opacities = vtkPiecewiseFunction.newInstance();
    for (const point of points) opacities.addPoint(...point);
    this.actor.getProperty().setPiecewiseFunction(0, opacities);
  }

  show(image: SliceImage, pixelated = false): void {
    if (pixelated) this.actor.getProperty().setInterpolationTypeToNearest();
    else this.actor.getProperty().setInterpolationTypeToLinear();
    if (image === this.shown) return;
    this.data.setDimensions(...image.size, 1);
    this.data.setOrigin([...image.origin, this.depth]);
    this.data.setSpacing([...image.spacing, 1]);
    this.scalars.setData(image.values, image.values instanceof Uint8Array ? 3 : 1);
    // vtk.js would search every slice for its range, only to learn whether half floats could hold it.
    if (this.filtersFloats && image.values instanceof Float32Array) this.scalars.setRange(ANY_RANGE, 0);
    this.data.modified();
    this.shown = image;
  }
}

function colorPicture(filtersFloats: boolean): Picture {
  const picture = new Picture(-1, filtersFloats);
  picture.fade([0, 0], [FADE_SHARE, 1]);
  picture.actor.getProperty().setColorWindow(1);
  picture.actor.getProperty().setColorLevel(0.5);
  return picture;
}

export class SliceScene {
  private readonly stage: Stage;
  private readonly filtersFloats: boolean;
  private readonly base: Picture;
  private over?: Picture;
  private colorMap?: ColorMapName;
  private inverted?: boolean;
  private curve?: Voi['curve'];

  constructor(container: HTMLElement) {
    // The colour layer is drawn second, so no depth is needed.
    this.stage = new Stage(container, { depth: false });
    this.filtersFloats = this.stage.context.getExtension('OES_texture_float_linear') !== null;
    this.base = new Picture(0, this.filtersFloats);
    // Without a function of its own, vtk.js makes a new texture of ones at every step.
    this.base.fade([0, 1], [1, 1]);
    this.stage.renderer.addActor(this.base.actor);
    // Compiling the shaders takes longer than fetching a first image, so it is done before one is asked for.
    const blank: SliceImage = { size: [2, 2], origin: [0, 0], spacing: [1, 1], values: new Float32Array(4) };
    this.draw(blank, {
      window: linearVoi({ center: 1, width: 1 }),
      inverted: false,
      centre: [0, 0],
      heightMm: 2,
      pixels: [2, 2],
    });
  }

  draw(
    image: SliceImage,
    { window, inverted, isOnWhite, pixelated, layer, centre, heightMm, pixels }: SliceLook,
  ): void {
    this.base.show(image, pixelated);
    // For greys this picks the shader that looks up no opacity.
    this.base.actor.getProperty().setIndependentComponents(image.values instanceof Float32Array);
    this.over?.actor.setVisibility(layer !== undefined);
    if (layer) this.overlay(layer, pixelated);
    if (inverted !== this.inverted || window.curve !== this.curve) this.shade(window, inverted);
    this.base.actor.getProperty().setColorWindow(window.width * reachOf(window));
    this.base.actor.getProperty().setColorLevel(window.center);
    const grey = isOnWhite ? 1 : 0;
    this.stage.renderer.setBackground(grey, grey, grey);
    const camera = this.stage.renderer.getActiveCamera();
    camera.setFocalPoint(...centre, 0);
    camera.setPosition(...centre, -10);
    camera.setViewUp(0, -1, 0);
    camera.setClippingRange(1, 20);
    camera.setParallelScale(heightMm / 2);
    // Blending reads every pixel back, which only a colour layer needs.
    const { context } = this.stage;
    context[layer ? 'enable' : 'disable'](context.BLEND);
    this.stage.draw(pixels);
  }

  dispose(): void {
    this.stage.dispose();
  }

  private overlay({ shares, colorMap, opacity }: ColorLayer, pixelated?: boolean): void {
    if (!this.over) this.stage.renderer.addActor((this.over = colorPicture(this.filtersFloats)).actor);
    const { actor, colors } = this.over;
    this.over.show(shares, pixelated);
    actor.getProperty().setOpacity(opacity);
    if (colorMap === this.colorMap) return;
    colors.removeAllPoints();
    COLOR_MAPS[colorMap].forEach(([red, green, blue], at) =>
      colors.addRGBPoint(at, red / 255, green / 255, blue / 255),
    );
    this.colorMap = colorMap;
  }

  private shade(voi: Voi, inverted: boolean): void {
    const count = voi.curve === 'linear' ? 2 : CURVE_POINTS;
    this.base.colors.removeAllPoints();
    for (let point = 0; point < count; point++) {
      const level = brightness(voi, 0.5 + (point / (count - 1) - 0.5) * reachOf(voi));
      const grey = inverted ? 1 - level : level;
      this.base.colors.addRGBPoint(point, grey, grey, grey);
    }
    [this.curve, this.inverted] = [voi.curve, inverted];
  }
}
