import { randomBytes } from 'node:crypto';
import { uidFromBytes } from '../../../shared/dicom/uid';

export function newUid(): string {
  return uidFromBytes(randomBytes(16));
}
