// Reads a NIfTI-1 or NIfTI-2 header, in either byte order.
import { latin1, viewOf } from '../../bytes';
import { InputError } from '../../errors';
import { flipRas, type Lattice } from '../../geometry/lattice';
import { addScaled, distance, scale, type Vec3 } from '../../geometry/vector';
import { message } from '../../messages/message';
import { UNSCALED } from '../../rescale';
import { bytesPerVoxel, checkSize, stepsOfPlane, UNIT_AXES, type VolumeHeader, type VoxelType } from '../volume';
import { DATATYPES, type Field, type FieldType, NIFTI_1, NIFTI_2, SCANNER_FORM } from './layout';
import { rotationOf } from './quaternion';

export interface NiftiHeader {
  readonly volume: VolumeHeader;
  /** Whether the voxels are in an .img file beside the header. */
  readonly detached: boolean;
  /** Counts in the file after it is gunzipped. */
  readonly dataOffset: number;
}

type Version = typeof NIFTI_1 | typeof NIFTI_2;
type Read = (field: Field, index?: number) => number;
type Form = Pick<Lattice, 'origin' | 'steps'>;

/** By the low bits of xyzt_units: unknown, metre, millimetre, micron. */
const MM_PER_UNIT = [1, 1000, 1, 0.001];
/** A qform in single precision is this far off by rounding alone. */
const FORMS_AGREE_MM = 1;

const READERS: Record<FieldType, (view: DataView, offset: number, littleEndian: boolean) => number> = {
  uint8: (view, offset) => view.getUint8(offset),
  int16: (view, offset, little) => view.getInt16(offset, little),
  int32: (view, offset, little) => view.getInt32(offset, little),
  int64: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  float32: (view, offset, little) => view.getFloat32(offset, little),
  float64: (view, offset, little) => view.getFloat64(offset, little),
};

function identify(bytes: Uint8Array): { version: Version; littleEndian: boolean } | undefined {
  if (bytes.length < 4) return undefined;
  for (const littleEndian of [true, false]) {
    const version = [NIFTI_1, NIFTI_2].find((one) => one.headerBytes === viewOf(bytes).getInt32(0, littleEndian));
    if (version) return { version, littleEndian };
  }
  return undefined;
}

export function isNifti(bytes: Uint8Array): boolean {
  return identify(bytes) !== undefined;
}

function readSform(read: Read, { sform }: Version): Form {
  const column = (index: number): Vec3 => [read(sform, index), read(sform, 4 + index), read(sform, 8 + index)];
  return { origin: column(3), steps: [column(0), column(1), column(2)] };
}

function readQform(read: Read, { qform, pixdim }: Version): Form {
  const triple = (first: number): Vec3 => [read(qform, first), read(qform, first + 1), read(qform, first + 2)];
  const [x, y, z] = rotationOf(triple(0));
  const spacing = (axis: number) => Math.abs(read(pixdim, axis));
  const handedness = read(pixdim, 0) < 0 ? -1 : 1;
  return { origin: triple(3), steps: [scale(x, spacing(1)), scale(y, spacing(2)), scale(z, spacing(3) * handedness)] };
}

function cornersOf({ origin, steps }: Form, size: Lattice['size']): Vec3[] {
  return [origin, ...steps.map((step, axis) => addScaled(origin, step, size[axis]! - 1))];
}

/** The sform, unless the two differ and only the qform claims the scanner's coordinates. */
function chooseForm(
  read: Read,
  version: Version,
  size: Lattice['size'],
): Form & Pick<VolumeHeader, 'warnings' | 'placeless'> {
  const [qformCode, sformCode] = [read(version.formCodes, 0), read(version.formCodes, 1)];
  if (qformCode <= 0 && sformCode <= 0)
    return { ...UNIT_AXES, warnings: [], placeless: 'it has neither a qform nor an sform, so it cannot be placed' };
  const mmPerUnit = MM_PER_UNIT[read(version.units) & 7] ?? 1;
  const toLps = (vector: Vec3) => flipRas(scale(vector, mmPerUnit));
  const inLps = ({ origin, steps }: Form): Form => ({
    origin: toLps(origin),
    steps: [toLps(steps[0]), toLps(steps[1]), toLps(steps[2])],
  });
  const [qform, sform] = [inLps(readQform(read, version)), inLps(readSform(read, version))];
  if (qformCode <= 0 || sformCode <= 0) return { ...(sformCode > 0 ? sform : qform), warnings: [] };

  const corners = cornersOf(sform, size);
  const agree = cornersOf(qform, size).every((corner, index) => distance(corner, corners[index]!) < FORMS_AGREE_MM);
  if (agree) return { ...sform, warnings: [] };
  const byQform = qformCode === SCANNER_FORM && sformCode !== SCANNER_FORM;
  const warning = message('labels.formsDisagree', { form: byQform ? 'qform' : 'sform' });
  return { ...(byQform ? qform : sform), warnings: [warning] };
}

function readType(datatype: number): VoxelType {
  const type = (Object.keys(DATATYPES) as VoxelType[]).find((known) => DATATYPES[known] === datatype);
  if (!type) throw new InputError(`its datatype ${datatype} is not one real number a voxel`);
  return type;
}

function readVolume(read: Read, version: Version, littleEndian: boolean): VolumeHeader {
  const axes = read(version.dim);
  if (!(axes >= 2 && axes <= 7)) throw new InputError(`it has ${axes} axes; 2 to 7 can be read`);
  const sizes = Array.from({ length: axes }, (_, axis) => read(version.dim, axis + 1));
  const [columns = 1, rows = 1, slices = 1, ...others] = sizes;
  const size = [columns, rows, slices] as const;
  const { origin, steps, warnings, placeless } = chooseForm(read, version, size);
  // A slope of zero or NaN means that values are not scaled.
  const slope = read(version.scaling, 0);
  return checkSize({
    lattice: { size, origin, steps: axes === 2 ? stepsOfPlane(steps[0], steps[1]) : steps },
    flat: axes === 2,
    placeless,
    layers: others.reduce((product, count) => product * Math.max(0, count), 1),
    interleaved: false,
    type: readType(read(version.datatype)),
    littleEndian,
    rescale: slope ? { slope, intercept: read(version.scaling, 1) || 0 } : UNSCALED,
    warnings,
  });
}

/** `bytes` is the start of the file, gunzipped. */
export function readNiftiHeader(bytes: Uint8Array): NiftiHeader {
  const kind = identify(bytes);
  if (!kind) throw new InputError('not a NIfTI file');
  const { version, littleEndian } = kind;
  if (bytes.length < version.headerBytes) throw new InputError('the file is cut short in its header');
  const magic = latin1(bytes, version.magicOffset, version.magicOffset + 3);
  if (!/^n[+i][12]$/.test(magic)) throw new InputError('an Analyze file does not say which side is left; use NIfTI');

  const view = viewOf(bytes);
  const read: Read = ([offset, type], index = 0) =>
    READERS[type](view, offset + index * bytesPerVoxel(type), littleEndian);
  const detached = magic[1] === 'i';
  const stated = read(version.voxOffset);
  if (!Number.isSafeInteger(stated) || stated < 0) throw new InputError(`its vox_offset, ${stated}, is not usable`);
  // In a single file the voxels cannot start before the header and its four extension bytes end.
  const dataOffset = detached ? stated : Math.max(stated, version.headerBytes + 4);
  return { volume: readVolume(read, version, littleEndian), detached, dataOffset };
}
