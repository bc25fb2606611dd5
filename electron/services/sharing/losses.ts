// What the recipient of a de-identified file will miss, or may still make out.
import type { DeidentifyOptions } from '../../../shared/api/share';
import type { EditableDataSet } from '../../../shared/dicom/model/data-set';
import { type Message, message } from '../../../shared/messages/message';
import type { SharedFile } from './select';

const HEAD = /HEAD|BRAIN|SKULL|FACE|SINUS|ORBIT|WHOLE/i;
const NAMING_THE_PART = ['BodyPartExamined', 'StudyDescription', 'SeriesDescription', 'ProtocolName'];

export function* lossesOf(data: EditableDataSet, file: SharedFile, options: DeidentifyOptions): Generator<Message> {
  const { shiftDates, keepCharacteristics, keepScannerValues } = options;
  if (data.text('Modality') === 'PT' && !(shiftDates && keepCharacteristics)) {
    yield message('share.suvLost');
  }
  if (!keepScannerValues && file.isDiffusion && !statesDiffusion(data)) {
    yield message('share.diffusionLost', { series: file.series });
  }
  if (data.has('SliceThickness') && NAMING_THE_PART.some((keyword) => HEAD.test(data.text(keyword)))) {
    yield message('share.face');
  }
}

function statesDiffusion(data: EditableDataSet): boolean {
  return [...data.walk()].some((holder) => holder.has('DiffusionBValue'));
}
