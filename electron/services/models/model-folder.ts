// A model as it lies on disk: a manifest, and the files that it names. Nothing else in the folder is looked at.
import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../../shared/errors';
import { type Manifest, MANIFEST_NAME, readManifest } from '../../../shared/models/manifest';
import { bundledFile } from '../files/codec-host';
import { blamingFile, FileError } from '../files/file-errors';

export interface Model {
  readonly folder: string;
  readonly manifest: Manifest;
}

export const EXAMPLES = ['example-liver', 'example-brain'];

const MAX_MANIFEST_MEGABYTES = 1;
/** The runtime addresses 4 GiB, and holds a network twice while loading it. */
const MAX_NETWORK_MEGABYTES = 2000;

export function exampleFolder(name: string): string {
  const sources = '../../../resources/models';
  return join(bundledFile('models') ?? fileURLToPath(new URL(sources, import.meta.url)), name);
}

/** Folders that came from Windows or a disc may have their names in another case. */
export function pathIn(folder: string, name: string): string {
  const names = blamingFile(folder, () => readdirSync(folder));
  return join(folder, names.includes(name) ? name : (names.find((one) => sameName(one, name)) ?? name));
}

const sameName = (a: string, b: string) => a.normalize().toLowerCase() === b.normalize().toLowerCase();

function readWithin(path: string, megabytes: number): Uint8Array {
  return blamingFile(path, () => {
    const found = statSync(path);
    if (lstatSync(path).isSymbolicLink() && !realpathSync(path).startsWith(join(realpathSync(dirname(path)), sep)))
      throw new InputError("it is a link that leads out of the model's folder; put the file itself there");
    if (!found.isFile()) throw new InputError('it is not a regular file');
    if (found.size > megabytes * 1e6) throw new InputError(`it is over the limit of ${megabytes} MB`);
    return readFileSync(path);
  });
}

export const readModelFile = ({ folder }: Model, name: string) =>
  readWithin(pathIn(folder, name), MAX_NETWORK_MEGABYTES);

/** `path` is the folder or its manifest. */
export function readModel(path: string): Model {
  const isFolder = blamingFile(path, () => statSync(path)).isDirectory();
  if (!isFolder && !sameName(basename(path), MANIFEST_NAME))
    throw new FileError(path, `a model is a folder that holds ${MANIFEST_NAME} beside its ONNX files`);
  const folder = resolve(isFolder ? path : dirname(path));
  const manifestPath = pathIn(folder, MANIFEST_NAME);
  const bytes = readWithin(manifestPath, MAX_MANIFEST_MEGABYTES);
  return { folder, manifest: blamingFile(manifestPath, () => readManifest(bytes)) };
}

/** `name` is a path or, if there is no such path, the name of an example. */
export const readNamedModel = (name: string) =>
  readModel(EXAMPLES.includes(name) && !existsSync(name) ? exampleFolder(name) : name);
