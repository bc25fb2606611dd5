// Writes a PDF or CSV for a colleague, under a name that is not yet taken.
import { followUpCsv } from '../../../shared/follow-up/csv';
import type { FollowUp } from '../../../shared/follow-up/history';
import { type Message, message } from '../../../shared/messages/message';
import { unusedPath } from '../files/atomic-folder';
import { writeAtomically } from '../files/atomic-write';
import { type KeyImage, keyImageOf, type KeyImageRequest } from './key-image';

export interface PrintoutRequest {
  readonly followUp: FollowUp;
  readonly folder: string;
  readonly format: 'pdf' | 'csv';
  readonly keyImages: readonly KeyImageRequest[];
}

async function encode({ followUp, format, keyImages }: PrintoutRequest) {
  const study = followUp.study!;
  if (format === 'csv') return { bytes: followUpCsv(followUp, [study]), warnings: [] };
  const images: KeyImage[] = [];
  for (const request of keyImages) images.push(await keyImageOf(request));
  const { bytes, warnings } = await (await import('./pdf')).encodePdf(followUp, study, images);
  const lacking = [...new Set(images.filter(({ picture }) => !picture).map(({ title }) => title))].join(', ');
  return {
    bytes,
    warnings: [...warnings, ...(lacking ? [message('exports.keyImageLacking', { titles: lacking })] : [])],
  };
}

export async function writePrintout(request: PrintoutRequest): Promise<{ path: string; warnings: Message[] }> {
  const { patient, date } = request.followUp.study!;
  const { bytes, warnings } = await encode(request);
  const id = patient.id.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, 32);
  const path = unusedPath(request.folder, ['Report', id, date].filter(Boolean).join(' '), `.${request.format}`);
  await writeAtomically(path, [bytes]);
  return { path, warnings };
}
