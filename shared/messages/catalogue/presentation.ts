import { fixed } from '../parameters';

export const PRESENTATION = {
  'presentation.fixedSize': fixed('It asks for a fixed size; its area is fitted to the viewport instead.'),
  'presentation.maskSubtraction': fixed('Its mask subtraction is not applied.'),
  'presentation.noWindow': fixed('It has no window that can be used, so the window stays as it was.'),
  'presentation.otherAspect': fixed("It asks for pixels of another shape; they keep the images' own."),
  'presentation.incompleteShutter': fixed('A shutter that is incomplete is not applied.'),
  'presentation.unusableGraphics': fixed('Graphics or text without a usable shape or place are left out.'),
};
