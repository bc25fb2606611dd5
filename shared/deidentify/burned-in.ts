// What may show a patient's identity where no attribute can be changed to hide it.
import { OVERLAY_ELEMENTS, OVERLAY_GROUPS } from '../dicom/image/overlay';
import type { EditableDataSet } from '../dicom/model/data-set';
import { wordsOf } from '../layout/roles';

export interface BurnedIn {
  /** The file says so; it is of a kind that often does; or it is of such a kind, and is believed when it denies it. */
  readonly level: 'stated' | 'suspected' | 'denied';
  readonly reason: string;
}

export const CLEAN_PIXEL_DATA = 113101;

const STORAGE = '1.2.840.10008.5.1.4.1.1.';
/** Segmentations, parametric maps, RT doses and slides, by the end of their SOP Class UID. */
const COMPUTED_OR_SLIDE = /^(66\.[478]|30|481\.2|77\.1\.6)$/;
/** CT, MR, nuclear medicine and PET. Any other class is a picture, whether it is known here or not. */
const SCAN = /^(2(\.[12])?|4(\.[134])?|20|128(\.1)?|130)$/;
const SCREEN_TYPE =
  / (screen\w*|dose\w*|prot|protocol|report|summary|snapshot|capture|demographics|executed surview|vxtl state) /;
const SCREEN_DESCRIPTION =
  / (dose ?(report|info|record|summary|sheet|page)|dosis(bericht|info|report)|patient(en)? ?proto[ck]ol|exam summary|screen ?(save|shot|capture)|snapshot|key images?)/;

/** As once allowed, in the bits of each pixel that its value does not use. */
export const hasEmbeddedOverlay = (data: EditableDataSet): boolean =>
  OVERLAY_GROUPS.some(
    (group) =>
      (data.number(group + OVERLAY_ELEMENTS.bitsAllocated) ?? 1) > 1 && !data.has(group + OVERLAY_ELEMENTS.data),
  );

/** Scanners write Burned In Annotation NO on these without regard to what the screen showed. */
function whyScreen(data: EditableDataSet, sopClass: string): string | undefined {
  if (/^[36](\.|$)/.test(sopClass) || /^(US|IVUS)$/.test(data.text('Modality'))) {
    return 'ultrasound images often show the name';
  }
  const isScreen =
    SCREEN_TYPE.test(wordsOf(data.text('ImageType'))) ||
    SCREEN_DESCRIPTION.test(wordsOf(data.text('SeriesDescription')));
  if (isScreen) return 'saved screens and dose pages often show the name';
  return /^7(\.|$)/.test(sopClass) ? 'secondary captures often show the name' : undefined;
}

function whyPicture(data: EditableDataSet, sopClass: string): string | undefined {
  const modality = data.text('Modality');
  if (/^77\.1\./.test(sopClass) || /^(XC|ES)$/.test(modality)) {
    return 'photographs and videos may show the name or the face';
  }
  if (/^(1(\.[1-3](\.1)?)?|1[23]\.[\d.]+|481\.1)$/.test(sopClass) || /^(CR|DX|MG|XA|RF)$/.test(modality)) {
    return 'X-ray images may show the name';
  }
  if (!SCAN.test(sopClass) || /^(SC|OT|DOC)$/.test(modality)) return 'pictures of this kind may show the name';
  const [origin, examination] = data.texts('ImageType').map((type) => type.toUpperCase());
  const isPlaced = data.has('PerFrameFunctionalGroupsSequence') || data.numbers('ImagePositionPatient').length === 3;
  // Planar nuclear medicine has no position, even when it is a scan.
  const isDrawn = sopClass === '20' ? examination === 'SECONDARY' : !isPlaced && origin !== 'ORIGINAL';
  const isRendered = (data.number('SamplesPerPixel') ?? 1) > 1 || data.text('ConversionType') !== '';
  return isDrawn || isRendered ? 'it is a picture and not a slice, and may show the name' : undefined;
}

/** Undefined for the slices of a scan, for results, and for files without pixels. */
export function burnedInOf(data: EditableDataSet): BurnedIn | undefined {
  if (!data.has('BitsAllocated')) return undefined;
  const stated = data.text('BurnedInAnnotation').toUpperCase();
  const flavour = data.texts('ImageType')[2]?.toUpperCase();
  const suspected = (reason: string): BurnedIn => ({ level: 'suspected', reason });
  if (stated === 'YES') return { level: 'stated', reason: 'it states that text is burned into the pixels' };
  if (hasEmbeddedOverlay(data)) return suspected('an overlay lies in spare bits of the pixels');
  const sopClass = data.text('SOPClassUID').replace(STORAGE, '');
  // A parametric map must answer this, and its writers say YES because they cannot tell.
  if (data.text('RecognizableVisualFeatures').toUpperCase() === 'YES' && !COMPUTED_OR_SLIDE.test(sopClass)) {
    return suspected('it states that the patient can be recognised in it');
  }
  const wasCleaned = data
    .items('DeidentificationMethodCodeSequence')
    .some((method) => method.text('CodeValue') === String(CLEAN_PIXEL_DATA));
  const unlessCleaned = (risk: BurnedIn): BurnedIn =>
    wasCleaned && stated === 'NO' ? { ...risk, level: 'denied' } : risk;
  // In MR, LABEL is a kind of image of arterial spin labelling.
  const mayBeSlide = !/^4(\.|$)/.test(sopClass);
  // A label's barcode identifies too, whatever the file says of text.
  if ((mayBeSlide && flavour === 'LABEL') || data.text('SpecimenLabelInImage').toUpperCase() === 'YES') {
    return unlessCleaned({ level: 'stated', reason: "it shows the slide's label" });
  }
  if (mayBeSlide && flavour === 'OVERVIEW') return unlessCleaned(suspected("an overview may show the slide's label"));
  if (COMPUTED_OR_SLIDE.test(sopClass)) return undefined;
  const screen = whyScreen(data, sopClass);
  if (screen) return unlessCleaned(suspected(screen));
  const reason = whyPicture(data, sopClass);
  return reason === undefined ? undefined : { level: stated === 'NO' ? 'denied' : 'suspected', reason };
}

/** Why a file cannot be de-identified at all, if it cannot. */
export function whyOpaque(data: EditableDataSet): string | undefined {
  if (data.has('EncapsulatedDocument')) return 'it holds a PDF or another document, which cannot be de-identified';
  if (data.text('SOPClassUID').startsWith(`${STORAGE}9.4.`)) return 'it holds sound, which cannot be de-identified';
  const isPrivate = !data.text('SOPClassUID').startsWith('1.2.840.10008.') && !data.has('BitsAllocated');
  const isRaw = data.text('SOPClassUID') === `${STORAGE}66`;
  return isPrivate || isRaw ? 'its content is private to its maker, and cannot be de-identified' : undefined;
}
