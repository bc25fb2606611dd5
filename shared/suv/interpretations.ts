// What a PET frame's stored values can be read as.
import type { FrameHeader, Rescale } from '../dicom/frame-header';
import type { PetFrame } from '../dicom/image/pet';
import { type Message, message } from '../messages/message';
import { SUV_KIND_IDS, SUV_KINDS, type SuvKind, suvKindOfUnit } from '../terminology/suv-kinds';
import { SuvError } from './entries';

/** Activity in Bq/mL, or an SUV that the scanner worked out. */
export interface Interpretation {
  readonly rescale: Rescale;
  readonly kind: SuvKind | 'activity';
  readonly note?: Message;
}

export function times({ slope, intercept }: Rescale, factor: number): Rescale {
  return { slope: slope * factor, intercept: intercept * factor };
}

function storedKind({ units, suvType }: PetFrame): SuvKind {
  const type = suvType || (units === 'CM2ML' ? 'BSA' : 'BW');
  const kind = SUV_KIND_IDS.find((one) => SUV_KINDS[one].suvType === type);
  if (kind && (kind === 'bsa') === (units === 'CM2ML')) return kind;
  throw new SuvError(`SUV Type (0054,1006) "${suvType}" is unknown, or does not go with Units ${units}`);
}

function countInterpretations(header: FrameHeader, pet: PetFrame): Interpretation[] {
  const { rescale, thicknessMm } = header;
  const { units, philipsActivityFactor, philipsSuvFactor } = pet;
  const scaled: Interpretation[] = [];
  if (units === 'CNTS' && philipsActivityFactor)
    scaled.push({ rescale: times(rescale, philipsActivityFactor), kind: 'activity' });
  if (units === 'CNTS' && philipsSuvFactor && (pet.suvType || 'BW') === 'BW') {
    scaled.push({ rescale: times(rescale, philipsSuvFactor), kind: 'bw' });
  }
  if (scaled.length > 0) return scaled;
  const seconds = units === 'CPS' ? 1 : pet.durationSeconds;
  if (pet.doseCalibrated && seconds && thicknessMm) {
    const voxelMl = (header.rowSpacingMm * header.columnSpacingMm * thicknessMm) / 1000;
    const note = message('suv.calibratedCounts');
    return [{ rescale: times(rescale, 1 / (seconds * voxelMl)), kind: 'activity', note }];
  }
  const factors = "Philips's scale factors, (7053,1000) and (7053,1009)";
  throw new SuvError(`Units (0054,1001) is ${units}, with neither a dose calibration nor one of ${factors}`);
}

/** The best comes first. There is at least one, or else a SuvError. */
export function interpretationsOf(header: FrameHeader, pet: PetFrame): Interpretation[] {
  const { rescale } = header;
  const { units, mapping } = pet;
  if (mapping && !header.table) {
    return [{ rescale: times(mapping, 1), kind: suvKindOfUnit(mapping.unit) ?? 'activity' }];
  }
  const mapped = suvKindOfUnit(header.unit);
  if (mapped) return [{ rescale, kind: mapped }];
  if (header.unit === 'Bq/ml' || units === 'BQML') return [{ rescale, kind: 'activity' }];
  if (units === 'GML' || units === 'CM2ML') return [{ rescale, kind: storedKind(pet) }];
  if (units === 'CNTS' || units === 'CPS') return countInterpretations(header, pet);
  throw new SuvError(`Units (0054,1001) is ${units ? `${units}, which does not tell the activity` : 'missing'}`);
}
