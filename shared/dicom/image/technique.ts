// What an MR or PET image says about how it was made, beyond what tells its frames apart.
import { FrameAttributes } from '../functional-groups';
import type { DataSet } from '../data-set';

export interface Technique {
  /** Image Type, Scanning Sequence, Acquisition Contrast and Corrected Image, whose terms do not clash. */
  readonly terms: readonly string[];
  readonly repetitionMs?: number;
  readonly hasContrast?: boolean;
  readonly protocol?: string;
  readonly bodyPart?: string;
}

/** Scanners fill the agent with these when none was given. */
export const NO_AGENT = /^(|n|no|none|0|nein|kein\w*|without.*|ohne.*)$/i;

export function readTechnique(data: DataSet): Technique {
  const frame = new FrameAttributes(data, 0);
  const administered = frame.text('ContrastBolusAgentAdministered', 'ContrastBolusUsageSequence');
  return {
    terms: [
      ...data.texts('ImageType'),
      ...data.texts('ScanningSequence'),
      ...data.texts('AcquisitionContrast'),
      ...data.texts('CorrectedImage'),
    ],
    repetitionMs: frame.number('RepetitionTime', 'MRTimingAndRelatedParametersSequence'),
    hasContrast: administered === 'YES' || !NO_AGENT.test(data.text('ContrastBolusAgent')),
    protocol: data.text('ProtocolName'),
    bodyPart: data.text('BodyPartExamined'),
  };
}
