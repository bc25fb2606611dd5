// The names, numbers and places that a data set states.
import type { EditableDataSet } from '../dicom/model/data-set';
import { entryOf, isPrivateTag } from '../dicom/model/dictionary';
import { textValues } from '../dicom/model/element';
import { statesIdentifier } from './content';
import { formsOfDate, partsOfName } from './text';

const IDENTIFYING =
  /^(PatientID|OtherPatientIDs|AccessionNumber|StudyID|AdmissionID|InstitutionName|InstitutionAddress|StationName|DeviceSerialNumber|PatientAddress|VerifyingOrganization|ResponsibleOrganization|MedicalRecordLocator|RequestedProcedureID|ServiceEpisodeID|BarcodeValue|ClinicalTrial(SubjectID|SubjectReadingID|SiteID|SiteName|TimePointID)|(Container|Specimen|Slide)Identifier|SpecimenAccessionNumber)$|TelephoneNumbers$|^(Placer|Filler)OrderNumber/;

export function identifiersIn(data: EditableDataSet): string[] {
  const found = formsOfDate(data.text('PatientBirthDate'));
  for (const holder of data.walk()) {
    if (holder.has('TextValue') && statesIdentifier(holder)) found.push(holder.text('TextValue'));
    for (const element of holder) {
      if (element.kind !== 'text' || isPrivateTag(element.tag)) continue;
      const entry = entryOf(element.tag);
      if (element.vr === 'PN' || entry?.vrs[0] === 'PN') found.push(...partsOfName(element.text));
      else if (IDENTIFYING.test(entry?.keyword ?? '')) found.push(...textValues(element));
    }
  }
  return found;
}
