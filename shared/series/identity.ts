// Tells apart the images, series and patients to which an anonymiser or a careless writer gave one UID.
import { groupBy } from '../collections';
import type { InstanceHeader } from '../dicom/header';
import { uidFromText } from '../dicom/uid';

type Files<Instance> = [Instance, ...Instance[]];

const positionOf = ({ image }: InstanceHeader) => image?.frames[0]?.placement?.position.join();

function exposureOf({ instanceNumber, image }: InstanceHeader): string {
  return image
    ? [instanceNumber, Object.entries(image.frames[0]!.acquisition).filter(([, value]) => value)].join()
    : '';
}

/** Files with the same key are copies, unless their pixels differ. */
export const copyKeyOf = (file: InstanceHeader) => `${file.sopInstanceUid} ${positionOf(file)} ${exposureOf(file)}`;

/** The UIDs by which other files may name an image that has a stand-in. */
export function otherUidsOf(file: InstanceHeader): string[] | undefined {
  const { statedUid } = file;
  // The second is what Saves of 0.2.0 call an image that shares its UID and its place with another.
  return statedUid ? [statedUid, uidFromText(copyKeyOf({ ...file, sopInstanceUid: statedUid }))] : undefined;
}

/** Separators, letter case and the further groups of a name are lost on the way, and do not count. */
function patientOf({ patient }: InstanceHeader): string[] {
  const [name = ''] = patient.name.toUpperCase().split('=').filter(Boolean);
  return [patient.id, name.replace(/[^\p{L}\p{N}]/gu, '')];
}

/** These change within real series, or are corrected in a copy, so they count only where a UID is seen to name different images. */
const circumstancesOf = ({ patient, study, series }: InstanceHeader) =>
  [series.description, series.started, study.date, study.time, patient.birthDate].join('\\');

const seriesMarkOf = (file: InstanceHeader) => [file.study.uid, file.series.number, circumstancesOf(file)];

const hasUniqueUids = (files: readonly InstanceHeader[]) =>
  new Set(files.map((file) => file.sopInstanceUid)).size === files.length;

/** Pixels in another transfer syntax cannot be compared, and pass for a copy. */
function withOwnPixels<Instance extends InstanceHeader>(alike: Files<Instance>): Instance[] {
  const sampled = alike.filter(({ pixelSample }) => pixelSample);
  const syntaxOf = ({ image }: Instance) => image?.layout.transferSyntaxUid;
  const comparable = sampled.filter((file) => syntaxOf(file) === syntaxOf(sampled[0]!));
  const distinct = [...groupBy(comparable, ({ pixelSample }) => pixelSample).values()];
  return distinct.length > 1 ? distinct.map(([first]) => first) : [alike[0]];
}

/** `files` are of one series. Different images with one UID get stand-ins, or no reference could say which it means. */
export function withoutCopies<Instance extends InstanceHeader>(files: readonly Instance[]): Instance[] {
  if (hasUniqueUids(files)) return [...files];
  const groups = [...groupBy(files, (file) => (file.sopInstanceUid === '' ? file : copyKeyOf(file))).values()];
  const distinct = groups.map(withOwnPixels);
  const byUid = groupBy(distinct.flat(), ({ sopInstanceUid }) => sopInstanceUid);
  return distinct.flatMap((alike) =>
    alike.map((file) => {
      const { sopInstanceUid, image, pixelSample } = file;
      if (!image || byUid.get(sopInstanceUid)!.length === 1) return file;
      const marks = [patientOf(file), seriesMarkOf(file), copyKeyOf(file), alike.length > 1 && pixelSample];
      return { ...file, sopInstanceUid: uidFromText(JSON.stringify(marks)), statedUid: sopInstanceUid, standIns: true };
    }),
  );
}

function hasFalseUids(files: readonly InstanceHeader[]): boolean {
  if (hasUniqueUids(files)) return false;
  const markOf = (file: InstanceHeader) => `${positionOf(file)} ${file.series.description} ${file.study.date}`;
  const byUid = groupBy(files, ({ sopInstanceUid }) => sopInstanceUid);
  return [...byUid.values()].some((same) => same.some((file) => markOf(file) !== markOf(same[0])));
}

/** Some converters count the Series Number up with each slice, and some anonymisers give each its own study. */
function areSlicesOfOneVolume(parts: readonly Files<InstanceHeader>[]): boolean {
  const positions = new Set(parts.map(([file]) => (file.image?.multiFrame ? undefined : positionOf(file))));
  const areSingle = parts.every((part) => part.every((file) => positionOf(file) === positionOf(part[0])));
  return parts.length > 2 && areSingle && positions.size === parts.length && !positions.has(undefined);
}

function areAlike(a: InstanceHeader, b: InstanceHeader): boolean {
  return (
    a.patient.id === b.patient.id &&
    a.patient.name === b.patient.name &&
    a.study.uid === b.study.uid &&
    a.series.modality === b.series.modality &&
    a.series.number === b.series.number &&
    a.series.description === b.series.description &&
    a.series.started === b.series.started &&
    a.study.date === b.study.date &&
    a.study.time === b.study.time &&
    a.patient.birthDate === b.patient.birthDate
  );
}

function partsOf<Instance extends InstanceHeader>(files: Files<Instance>): Files<Instance>[] {
  const kindOf = (file: Instance) => JSON.stringify([patientOf(file), file.series.modality, !file.result]);
  return [...groupBy(files, kindOf).values()].flatMap((ofKind) => {
    const markLength = hasFalseUids(ofKind) ? undefined : -1;
    const parts = [...groupBy(ofKind, (file) => JSON.stringify(seriesMarkOf(file).slice(0, markLength))).values()];
    return areSlicesOfOneVolume(parts) ? [ofKind] : parts;
  });
}

/** A volume keeps its UID beside a dose page or contours that borrowed it. Between equals, none does. */
function ownerOf<Instance extends InstanceHeader>(parts: readonly Files<Instance>[]): Files<Instance> | undefined {
  const imaged = parts.filter((part) => part.some(({ image }) => image));
  const volumes = imaged.filter((part) => part.some(positionOf));
  const [owner, rival] = [volumes, imaged, parts].find((some) => some.length > 0)!;
  const isOwnersPatient = ([file]: Files<Instance>) => patientOf(file).join() === patientOf(owner![0]).join();
  return !rival && imaged.every(isOwnersPatient) ? owner : undefined;
}

/** The different series among files with one Series UID. Their headers get stand-ins for it. */
export function splitSeries<Instance extends InstanceHeader>(files: Files<Instance>): Files<Instance>[] {
  const sharedUid = files[0].series.uid;
  if (sharedUid === '' || files.every((file) => areAlike(file, files[0]))) return [files];
  const parts = partsOf(files);
  const owner = ownerOf(parts);
  return parts.map((part) => {
    if (part === owner) return part;
    const marks = part.map((file) => JSON.stringify([patientOf(file), file.series.modality, seriesMarkOf(file)]));
    const uid = uidFromText(`${sharedUid} ${!part[0].result} ${marks.sort()[0]}`);
    const renamed = (file: Instance) => ({
      ...file,
      series: { ...file.series, uid, sharedUid, statedUid: file.series.statedUid ?? sharedUid },
      standIns: file.image && true,
    });
    return part.map(renamed) as Files<Instance>;
  });
}
