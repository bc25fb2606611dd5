import type { DataSet } from '../dicom/data-set';
import { InputError } from '../errors';
import { type Message, message } from '../messages/message';

export interface PatientIdentity {
  readonly id: string;
  readonly name: string;
}

export function readPatientIdentity(data: DataSet): PatientIdentity {
  return { id: data.text('PatientID'), name: data.text('PatientName') };
}

/** Programs drop or garble accents and the further groups of a name, so those do not count. */
const plainName = (name: string) =>
  name
    .split('=')[0]!
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, '') || name;
const shown = ({ id, name }: PatientIdentity) => `"${name}", ID "${id}"`;

/**
 * Refuses outlines of another patient. Outlines that name the very images were anonymised apart from them,
 * and those with the same ID may only spell the name differently: both get a warning instead.
 */
export function checkSamePatient(outlined: PatientIdentity, imaged: PatientIdentity, namesImages: boolean): Message[] {
  if (outlined.id === imaged.id && plainName(outlined.name) === plainName(imaged.name)) return [];

  if (namesImages || (outlined.id !== '' && outlined.id === imaged.id))
    return [message('segment.otherPatient', { outlined: shown(outlined), imaged: shown(imaged) })];
  throw new InputError(`it is of another patient (${shown(outlined)}) than the images (${shown(imaged)})`);
}
