// What the Basic Application Level Confidentiality Profile (PS3.15 annex E) does to each attribute.
import table from '../../resources/dictionary/confidentiality.json';
import type { DeidentifyOptions } from '../api/share';
import { type DictionaryEntry, groupOf, isGroupLength } from '../dicom/model/dictionary';

/**
 * `keep` still enters a sequence, and takes known IDs out of text, which `verbatim` does not. `clean` takes out all that
 * the files are known to state. A `label` keeps only known words; a `description` stays only if it has no others.
 */
export type Action =
  'remove' | 'empty' | 'dummy' | 'uid' | 'shift' | 'clean' | 'label' | 'description' | 'keep' | 'verbatim';

const ROWS = new Map(
  table.rows.map((row) => {
    const [tag = '', basic = '', characteristics, dates, descriptors, content, graphics] = row.split('|');
    return [parseInt(tag, 16), { basic, characteristics, dates, descriptors, content, graphics }];
  }),
);

/** They identify too, though the table does not list them. */
const ALSO_REMOVED =
  /^(IssuerOf|Encrypted|PrivateDataElement|PatientAlternativeCalendar|StorageMediaFileSetID|OrderPlacerIdentifier|OrderFillerIdentifier|SourcePatientGroup|GroupOfPatients|LengthToEnd|Signature$|Requesting|HangingProtocolUser|CodingScheme(Name|URL|Resp|Resources|External))|InAlternativeCalendar$|DiagnosisCodeSequence$|Identifier(CodeSequence)?Trial$/;
/** The numbers of orders, devices and animals that the table lacks. Some objects require them. */
const ALSO_REPLACED =
  /^(Placer|Filler)OrderNumber|^(Device|Grid|Owner|SubstanceAdministrationDevice)ID$|^(BreedRegistrationNumber|ComponentWelderIDs|TransducerData|TimeSource|NTPSourceAddress|ProductLotIdentifier|HangingProtocolCreator|ContactDisplayName|PrinterName|RadiationMachineName|AuthorizationEquipmentCertificationNumber)$/;
/** They follow from size and weight. */
const ALSO_CHARACTERISTIC = /^(PatientBodyMassIndex|PatientSizeCodeSequence)$/;
/**
 * The table removes Presentation Creation Date and Time, though a presentation state must have them. An enhanced PET
 * must have its time of injection too, but that does go: a dummy would give a wrong SUV.
 */
const REQUIRED = new Set([0x00700082, 0x00700083]);
/** UIDs that name a kind of thing. */
const KIND_UID = /Class|TransferSyntax|^CodingSchemeUID|^ContextUID|^MappingResourceUID/;
/** Text that programs interpret, which a patient's name that happens to be a word must not change. */
const TECHNICAL_TEXT =
  /^(Manufacturer|ManufacturerModelName|SoftwareVersions|RescaleType|ModalityLUTType|.*PrivateCreator|ConvolutionKernel|SequenceName|LUTLabel|MIMEType.*|(Referenced)?OpticalPathIdentifier|CodingScheme(Version|Registry))$/;
/** The parts of a code are cleaned together, and a Stack ID is matched whole. */
const CLEANED_APART = /^(Code(Value|Meaning)|(Long|URN)CodeValue|CodingSchemeDesignator|StackID)$/;
/** What a machine or a program fills in, in words of its own. Any other text is taken to be typed. */
const MACHINE_TEXT =
  /Coil|Filter|Manufacturer|Version|Material|Font|Algorithm|(Method|Type|Mode|ModeName|Function|SequenceName|Nucleus|Code|Setting|Power|Rejection|Technique|Size|Used|Acquired|GridName|IsotopeName)$|^(Radionuclide|Radiopharmaceutical|ApplicationName|DimensionDescriptionLabel|EnergyWindowName|MappingResourceName)$|^(Wedge|Bolus|Compensator|BlockTray|Applicator|Snout|Range(Shifter|Modulator)|LateralSpreadingDevice|FluenceMode|ScanSpotTune|BeamCurrentModulation)\w*ID$/;
/** Raw bytes can hold anything, so they stay only as pixels, samples, tables and meshes. */
const NEEDED_BYTES =
  /^(PixelData|WaveformData|WaveformPaddingValue|Channel(Min|Max)imumValue|ICCProfile|FillPattern|LUTData)$|LookupTableData$|(Index|CIELabValue)List$/;
/** Long text that is a name for a finding, or follows a formula. */
const SHORT_IN_PRACTICE = /^(TrackingID|ImageDisplayFormat)$/;
/** Code strings that are names. */
const NAMING_CODE = /^(ContentLabel|GraphicLayer)$/;
const DESCRIPTION = /Description$|Comment|Text|History|Reason|Notes?$|Explanation$|Detail|Definition$/;

const isLongText = (vr: string) => ['ST', 'LT', 'UT'].includes(vr);

/** Whether somebody should read what is left of it after cleaning. */
export function isTyped(tag: number, { keyword, vrs }: DictionaryEntry): boolean {
  return ROWS.has(tag) || isLongText(vrs[0]!) || !MACHINE_TEXT.test(keyword) || /Algorithm/.test(keyword);
}

function listedAction(row: NonNullable<ReturnType<typeof ROWS.get>>, options: DeidentifyOptions, vr: string): Action {
  if (options.shiftDates && row.dates && !vr.startsWith('O')) return vr === 'DA' || vr === 'DT' ? 'shift' : 'keep';
  if (options.keepCharacteristics && row.characteristics === 'K') return 'keep';
  // A maker's note is binary, and cannot be cleaned.
  if (options.keepDescriptions && row.descriptors && !vr.startsWith('O')) return vr === 'SQ' ? 'keep' : 'clean';
  if (row.content || row.graphics || row.basic.endsWith('*')) return 'keep';
  if (vr === 'UI' && row.basic !== 'X') return 'uid';
  // Of a choice such as X/Z/D, the last keeps the object valid whatever type the attribute has in it.
  return row.basic.endsWith('D') ? 'dummy' : row.basic.endsWith('Z') ? 'empty' : 'remove';
}

/** By its kind of value, so that what the table lacks errs on the safe side. */
function unlistedAction(keyword: string, options: DeidentifyOptions, vr: string): Action {
  if (ALSO_REMOVED.test(keyword)) return 'remove';
  if (ALSO_CHARACTERISTIC.test(keyword)) return options.keepCharacteristics ? 'keep' : 'remove';
  if (ALSO_REPLACED.test(keyword)) return 'dummy';
  if (CLEANED_APART.test(keyword)) return 'verbatim';
  if (TECHNICAL_TEXT.test(keyword)) return 'keep';
  if (['OB', 'OW', 'UN'].includes(vr)) return NEEDED_BYTES.test(keyword) ? 'keep' : 'remove';
  // Programs repeat the description of the series in it.
  if (keyword === 'ContentDescription') return options.keepDescriptions ? 'clean' : 'empty';
  if (vr === 'UI') return KIND_UID.test(keyword) ? 'keep' : 'uid';
  if (vr === 'DA' || vr === 'DT') return options.shiftDates ? 'shift' : 'dummy';
  if (vr === 'TM') return options.shiftDates ? 'keep' : 'dummy';
  if (vr === 'PN' || vr === 'AE' || vr === 'UR') return 'dummy';
  if (isLongText(vr) && !SHORT_IN_PRACTICE.test(keyword)) return options.keepDescriptions ? 'clean' : 'dummy';
  if (!isLongText(vr) && !['SH', 'LO', 'UC'].includes(vr) && !NAMING_CODE.test(keyword)) return 'keep';
  if (DESCRIPTION.test(keyword)) return options.keepDescriptions ? 'clean' : 'description';
  return MACHINE_TEXT.test(keyword) || keyword === 'ImageDisplayFormat' ? 'clean' : 'label';
}

export function actionFor(tag: number, entry: DictionaryEntry, options: DeidentifyOptions): Action {
  const group = groupOf(tag);
  // An overlay without its data would be invalid, so its whole group goes, like a curve's.
  const isCurveOrOverlay = group >> 8 === 0x50 || group >> 8 === 0x60;
  if (group < 8 || isGroupLength(tag) || isCurveOrOverlay) return 'remove';
  const [row, vr] = [ROWS.get(tag), entry.vrs[0]!];
  const action = row ? listedAction(row, options, vr) : unlistedAction(entry.keyword, options, vr);
  return action === 'remove' && REQUIRED.has(tag) ? 'dummy' : action;
}
