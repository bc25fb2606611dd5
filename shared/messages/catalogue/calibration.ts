import { fixed } from '../parameters';

export const CALIBRATION = {
  'calibration.geometry': fixed('Sizes are corrected for magnification, and hold at one depth in the patient.'),
  'calibration.fiducial': fixed('Sizes are calibrated on an object of known size, and hold at its depth.'),
  'calibration.unstated': fixed(
    'The file does not say whether sizes are corrected for magnification; they are taken as at the detector.',
  ),
  'calibration.film': fixed('Sizes hold on the scanned film or paper, not in the patient.'),
  'calibration.scout': fixed('A scout is a projection: sizes hold at the centre of the scanner.'),
  'calibration.capture': fixed(
    'The pixel size is the one that this capture states; nothing says that it was calibrated.',
  ),
  'calibration.magnification': fixed(
    'Sizes are corrected by the magnification that the file states, and hold at one depth in the patient.',
  ),
  'calibration.resized': fixed(
    'The ultrasound regions do not fit the image, which may have been resized: lengths are in pixels.',
  ),
  'calibration.detector': fixed('Sizes hold at the detector; the anatomy is magnified.'),
  'calibration.pixels': fixed('The images state no pixel size: lengths are in pixels.'),
  'calibration.oblongPixels': fixed('The pixels are not square: lengths count pixel widths.'),
  'calibration.outsideRegion': fixed('Does not lie within one calibrated ultrasound region: there are no millimetres.'),
  'calibration.beyondRegion': fixed(
    'Reaches beyond one calibrated ultrasound region: the millimetres do not hold there.',
  ),
};
