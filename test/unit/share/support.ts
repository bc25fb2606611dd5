import { randomBytes } from 'node:crypto';
import { Deidentifier } from '../../../electron/services/sharing/deidentifier';
import { EditableDataSet as DataSet } from '../../../shared/dicom/model/data-set';
import { encodeFile } from '../../../shared/dicom/model/write';

const FILE = { patientKey: 'a', series: 'CT series 1', seriesName: 'CT axial', path: 'a' };
export const CT = '1.2.840.10008.5.1.4.1.1.2';

export function run(values, options = {}) {
  const data = values instanceof DataSet ? values : new DataSet({ SOPClassUID: CT, ...values });
  const deidentifier = new Deidentifier([], options, randomBytes(32));
  deidentifier.rewrite(data, FILE);
  const methods = data.items('DeidentificationMethodCodeSequence').map((item) => item.text('CodeValue'));
  return { data, methods, bytes: Buffer.concat(encodeFile(data)).toString('latin1'), deidentifier };
}

export const code = (CodeValue, CodeMeaning = 'Something', CodingSchemeDesignator = 'DCM') =>
  new DataSet({ CodeValue, CodingSchemeDesignator, CodeMeaning });
export const item = (concept, values, RelationshipType = 'CONTAINS') =>
  new DataSet({ RelationshipType, ConceptNameCodeSequence: concept, ...values });
