import { type Affine, chained } from '../../../shared/dicom/image/tile-matrix';
import type { ViewPlane } from '../../../shared/geometry/planes';
import { slideToPlane } from '../../../shared/slide/plane';
import type { Camera } from '../camera';

/** From millimetres on the glass to the viewport's CSS pixels, or to `density` times as many. */
export function slideToScreen(plane: ViewPlane, camera: Camera, density = 1): Affine {
  const [scale, [x, y]] = [density * camera.pixelsPerMm.value, camera.toScreen([0, 0])];
  return chained(slideToPlane(plane), [scale, 0, 0, scale, density * x, density * y]);
}
