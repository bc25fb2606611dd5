// Builds what scripts import: one bundle for both import and require, and its types.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { root, unlessCurrent } from './project.mjs';

const ENTRY = 'electron/library/index.ts';

/**
 * @param {string} dir also holds the codecs' WebAssembly, which the bundle looks for beside itself
 * @param {import('rolldown').Plugin[]} plugins
 */
export async function bundleLibrary(dir, plugins) {
  const { build } = await import('rolldown');
  await build({
    cwd: root,
    input: { library: ENTRY },
    platform: 'node',
    plugins,
    transform: { target: 'node18' },
    output: { dir, format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: 'library-[name].cjs' },
  });
}

/**
 * Declares the entry, and each module that a declaration imports.
 * @param {string} dir
 */
export async function writeTypes(dir) {
  const { default: ts } = await import('typescript');
  const base = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile).config.compilerOptions;
  const emitting = { types: ['node'], noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const { options } = ts.convertCompilerOptionsFromJson(
    { ...base, ...emitting, typeRoots: ['node_modules/@types'] },
    root,
  );
  const program = ts.createProgram([join(root, ENTRY)], options);
  rmSync(dir, { recursive: true, force: true });
  const sources = new Set([join(root, ENTRY)]);
  for (const source of sources) {
    const file = program.getSourceFile(source);
    let text = '';
    if (file) program.emit(file, (_, declarations) => (text = declarations));
    if (!text) throw new Error(`No types could be made for ${source}`);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (!fileName.startsWith('.')) throw new Error(`The types of ${source} need ${fileName}, which users may lack`);
      sources.add(
        resolve(ts.resolveModuleName(fileName, source, options, ts.sys).resolvedModule?.resolvedFileName ?? fileName),
      );
    }
    const target = join(dir, relative(root, source).replace(/\.ts$/, '.d.ts'));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, text);
  }
  // They describe a CommonJS bundle, and only there may imports do without extensions.
  writeFileSync(join(dir, 'package.json'), '{ "type": "commonjs" }\n');
}

/** Takes seconds, and the window does not need it. */
export function bundleTypes() {
  const inputs = ['package-lock.json', 'build/bundle-library.mjs', 'shared', 'electron'];
  return unlessCurrent('dist/types/.stamp', inputs, () => {
    console.log('Building dist/types…');
    return writeTypes(join(root, 'dist/types'));
  });
}
