// Parameters that the messages of several subjects have.
import { identifying } from '../parameters';

export const segmentLabel = identifying({ neutral: 'The segment', show: (label) => `"${label}"` });
export const modelInput = identifying({ neutral: 'An input' });
export const modality = identifying({
  neutral: 'another series',
  harmless: 'CT MR PT NM US CR DX MG XA RF OT SC SM SEG RTDOSE'.split(' '),
});
