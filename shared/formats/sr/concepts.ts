// The concepts of TID 1500 and the templates that it includes (PS3.16 annex A).
import { type Code, dcm, sameCode, sct } from '../../terminology/code';

export const CONCEPTS = {
  report: dcm('126000', 'Imaging Measurement Report'),
  language: dcm('121049', 'Language of Content Item and Descendants'),
  english: { value: 'en-US', scheme: 'RFC5646', meaning: 'English (United States)' },
  observerType: dcm('121005', 'Observer Type'),
  person: dcm('121006', 'Person'),
  personName: dcm('121008', 'Person Observer Name'),
  organization: dcm('121009', "Person Observer's Organization Name"),
  device: dcm('121007', 'Device'),
  deviceUid: dcm('121012', 'Device Observer UID'),
  deviceName: dcm('121013', 'Device Observer Name'),
  procedureReported: dcm('121058', 'Procedure reported'),
  imageLibrary: dcm('111028', 'Image Library'),
  libraryGroup: dcm('126200', 'Image Library Group'),
  modality: dcm('121139', 'Modality'),
  studyDate: dcm('111060', 'Study Date'),
  frameOfReference: dcm('112227', 'Frame of Reference UID'),
  sliceThickness: dcm('112225', 'Slice Thickness'),
  evaluations: { value: 'C0034375', scheme: 'UMLS', meaning: 'Qualitative Evaluations' },
  measurements: dcm('126010', 'Imaging Measurements'),
  group: dcm('125007', 'Measurement Group'),
  trackingId: dcm('112039', 'Tracking Identifier'),
  trackingUid: dcm('112040', 'Tracking Unique Identifier'),
  timePoint: { value: 'C2348792', scheme: 'UMLS', meaning: 'Time Point' },
  timePointType: dcm('126072', 'Time Point Type'),
  timePointOrder: dcm('126073', 'Time Point Order'),
  findingCategory: sct('276214006', 'Finding category'),
  finding: dcm('121071', 'Finding'),
  findingSite: sct('363698007', 'Finding Site'),
  laterality: sct('272741003', 'Laterality'),
  topographicalModifier: sct('106233006', 'Topographical modifier'),
  referencedSegment: dcm('121191', 'Referenced Segment'),
  sourceSeries: dcm('121232', 'Source series for segmentation'),
  imageRegion: dcm('111030', 'Image Region'),
  sourceOfMeasurement: dcm('121112', 'Source of Measurement'),
  /** It shows other viewers where a value lies. Nobody drew it, so it is never read as a markup. */
  computedLine: { value: 'ComputedLine', scheme: '99VOXMARK', meaning: 'Computed line' },
  comment: dcm('121106', 'Comment'),
  derivation: dcm('121401', 'Derivation'),
  method: sct('370129005', 'Measurement Method'),
  sumOfVoxels: dcm('126030', 'Sum of segmented voxel method for volume'),
  normality: dcm('121402', 'Normality'),
  significance: dcm('121403', 'Level of Significance'),
  algorithmName: dcm('111001', 'Algorithm Name'),
  algorithmVersion: dcm('111003', 'Algorithm Version'),
  geometricPurpose: dcm('130400', 'Geometric purpose of region'),
  volume: sct('118565006', 'Volume'),
  length: sct('410668003', 'Length'),
  longAxis: sct('103339001', 'Long axis'),
  shortAxis: sct('103340004', 'Short axis'),
  pathLength: dcm('121211', 'Path length'),
  angle: dcm('110859', 'Angle'),
  area: sct('42798000', 'Area'),
  diameter: sct('81827009', 'Diameter'),
  majorAxis: sct('131187009', 'Major Axis'),
  minorAxis: sct('131188004', 'Minor Axis'),
  perimeter: sct('131191004', 'Perimeter'),
  mean: sct('373098007', 'Mean'),
  sd: sct('386136009', 'Standard Deviation'),
  min: sct('255605001', 'Minimum'),
  max: sct('56851009', 'Maximum'),
} as const satisfies Record<string, Code>;

/** The direction cosines of rows and columns (TID 1604). */
export const ORIENTATION = ['Row X', 'Row Y', 'Row Z', 'Column X', 'Column Y', 'Column Z'].map((name, at) =>
  dcm(String(110904 + at), `Image Orientation (Patient) ${name}`),
);

const loinc = (value: string, meaning: string): Code => ({ value, scheme: 'LN', meaning });

const ACTIVITY = dcm('110821', 'Nuclear Medicine Tomographic Activity');

/** By modality: the procedure (CID 100), and what its voxel values are (CID 7180). */
const MODALITIES = new Map([
  ['CT', [loinc('25045-6', 'CT unspecified body region'), dcm('112031', 'Attenuation Coefficient')]],
  ['MR', [loinc('25056-3', 'MRI unspecified body region'), dcm('110852', 'MR signal intensity')]],
  ['PT', [loinc('44136-0', 'PET unspecified body region'), ACTIVITY]],
]);

export function procedureOf(modality: string): Code {
  return MODALITIES.get(modality)?.[0] ?? sct('363679005', 'Imaging procedure');
}

export const isUsualProcedure = (code: Code): boolean =>
  [...MODALITIES.keys(), ''].some((modality) => sameCode(code, procedureOf(modality)));

/** The standard has no code for a value of unknown kind, such as a colour's brightness or a map made from MR. */
export function quantityOf({ modality, unit, color }: { modality: string; unit: string; color: boolean }): Code {
  const derived = color || (unit !== '' && (modality === 'MR' || (modality === 'CT' && unit !== "[hnsf'U]")));
  const usual = derived ? undefined : MODALITIES.get(modality)?.[1];
  return usual ?? { value: 'PixelValue', scheme: '99VOXMARK', meaning: 'Pixel value' };
}
