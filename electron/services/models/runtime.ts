// ONNX Runtime's WebAssembly build. A network runs inside it, and so can reach neither files nor the network.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { env, InferenceSession, Tensor } from 'onnxruntime-web';
import { clamp } from '../../../shared/collections';
import { InputError, messageOf } from '../../../shared/errors';
import { checkInputShape, checkOutputShape, type Shape } from '../../../shared/models/shapes';
import { bundledFile } from '../files/codec-host';
import { blameFile } from '../files/file-errors';
import { type Model, pathIn, readModelFile } from './model-folder';

export interface Networks {
  /** SHA-256 of the manifest's content and of the files that it names. */
  readonly digest: string;
  /** Each network's scores, in turn. */
  run(input: Float32Array, shape: readonly number[]): AsyncGenerator<Float32Array>;
}

const MAX_THREADS = 8;
export const OUT_OF_MEMORY =
  'there is not enough memory to run this model; a smaller window or coarser voxels need less';

/** Throws if a new release of the runtime has changed the text that is replaced. */
export function adaptLoader(source: string, path: string, threads: number): string {
  function replace(pattern: RegExp, text: string): void {
    if (!pattern.test(source)) throw new Error(`ONNX Runtime's loader no longer holds ${pattern}`);
    source = source.replace(pattern, () => text);
  }
  // A thread cannot import a module from an asar archive, though it can read one. The module's use of its own
  // address for createRequire needs a file; a later use starts its threads.
  replace(/(?<=\brequire=\w+\()import\.meta\.url/, JSON.stringify(pathToFileURL(path).href));
  // With memory that grows, runs on several threads hang in Electron. Pages that are never touched stay unused.
  if (threads > 1) replace(/initial:\d+,maximum:65536/, 'initial:65535,maximum:65536');
  return source;
}

function configure(): void {
  if (env.wasm.wasmPaths) return;
  const pathOf = (extension: string) => {
    const name = `ort-wasm-simd-threaded.${extension}`;
    return bundledFile(name) ?? createRequire(import.meta.url).resolve(`onnxruntime-web/${name}`);
  };
  env.logLevel = 'fatal';
  // One core is left for the window.
  env.wasm.numThreads = clamp(
    Math.floor(Number(process.env.VOXMARK_MODEL_THREADS)) || availableParallelism() - 1,
    1,
    MAX_THREADS,
  );
  env.wasm.wasmBinary = readFileSync(pathOf('wasm'));
  const source = adaptLoader(readFileSync(pathOf('mjs'), 'utf8'), pathOf('mjs'), env.wasm.numThreads);
  env.wasm.wasmPaths = { mjs: `data:text/javascript;base64,${Buffer.from(source).toString('base64')}` };
}

function explain(error: unknown, activity: string): unknown {
  if (error instanceof InputError) return error;
  const message = messageOf(error);
  if (/no available backend/.test(message)) return new Error(`ONNX Runtime could not start: ${message}`);
  if (/bad_alloc|out of memory|failed to allocate|allocation failed|\bOOM\b|SafeIntOnOverflow/i.test(message))
    return new InputError(OUT_OF_MEMORY);
  const unlisted = /Failed to load external data file "+([^"]{1,200})"/.exec(message)?.[1];
  if (unlisted)
    return new InputError(`it needs the weights file "${unlisted}", which should lie beside it and be in externalData`);
  const reason = message.replace(/^.*ERROR_MESSAGE: /s, '').replace(/\s+/g, ' ');
  return new InputError(`${activity}: ${reason.slice(0, 400)}`);
}

function shapeOf(value: InferenceSession.ValueMetadata | undefined, name: string): Shape {
  if (!value?.isTensor || value.type !== 'float32')
    throw new InputError(
      `the network's ${name} should be a float32 tensor${value?.isTensor ? `, not ${value.type}` : ''}`,
    );
  return value.shape.map((side) => (typeof side === 'number' && side <= 0 ? '' : side));
}

async function load(model: Model): Promise<Networks & { release(): Promise<unknown> }> {
  const { manifest, folder } = model;
  const hash = createHash('sha256').update(JSON.stringify(manifest));
  function read(name: string): Uint8Array {
    const bytes = readModelFile(model, name);
    hash.update(bytes);
    return bytes;
  }
  const externalData = manifest.externalData.map((path) => ({ path, data: read(path) }));
  const all: { path: string; session: InferenceSession; taken: Shape }[] = [];
  for (const name of manifest.networks) {
    const [path, bytes] = [pathIn(folder, name), read(name)];
    try {
      const session = await InferenceSession.create(bytes, { externalData, logSeverityLevel: 4 });
      if (session.inputNames.length !== 1)
        throw new InputError(`the network should take one tensor, and takes ${session.inputNames.length}`);
      const taken = shapeOf(session.inputMetadata[0], 'input');
      checkInputShape(manifest, taken);
      checkOutputShape(manifest, shapeOf(session.outputMetadata[0], 'first output'), taken);
      all.push({ path, session, taken });
    } catch (error) {
      throw blameFile(path, explain(error, 'it cannot be loaded as an ONNX network'));
    }
  }

  async function* run(input: Float32Array, shape: readonly number[]) {
    let length: number | undefined;
    for (const { path, session, taken } of all) {
      try {
        checkInputShape(manifest, taken, shape);
        const [inputName, outputName] = [session.inputNames[0]!, session.outputNames[0]!];
        const outputs = await session.run({ [inputName]: new Tensor('float32', input, shape) }, [outputName], {
          logSeverityLevel: 4,
        });
        const { dims, data } = outputs[outputName]!;
        checkOutputShape(manifest, dims.length > 0 ? dims : [1], shape);
        if ((length ??= data.length) !== data.length)
          throw new InputError("it gives another number of classes than the ensemble's first network");
        yield data as Float32Array;
      } catch (error) {
        throw blameFile(path, explain(error, 'the network failed'));
      }
    }
  }
  return { digest: hash.digest('hex'), run, release: () => Promise.all(all.map(({ session }) => session.release())) };
}

/** Refuses networks that are broken, or that do not fit the manifest. */
export async function withNetworks<Result>(
  model: Model,
  use: (networks: Networks) => Promise<Result>,
): Promise<Result> {
  configure();
  const networks = await load(model);
  try {
    return await use(networks);
  } finally {
    await networks.release();
  }
}
