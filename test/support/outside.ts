// What tests use from outside the project. Whatever is missing is listed by `npm test`, and fails in CI.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isAvailable } from '../../build/missing-tools.mjs';
import { isInstalled } from '../../build/test-tools.mjs';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CORPUS = resolve(ROOT, process.env.VOXMARK_CORPUS ?? '../shared/corpus');
export const hasCorpus = isAvailable(existsSync(CORPUS), 'a corpus of real files (VOXMARK_CORPUS)');

/** A Python with pydicom, numpy and SimpleITK. */
export const PYTHON = process.env.VOXMARK_PYTHON;
isAvailable(PYTHON, 'a Python with pydicom and SimpleITK (VOXMARK_PYTHON)');

export const hasProgram = (name) => isAvailable(isInstalled(name), name);

/** The errors that one of dicom3tools' validators reports. A run that did not reach its verdict throws. */
export function validatorErrors(program, paths) {
  const { stderr, status, signal, error } = spawnSync(program, paths, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (error) throw error;
  const lines = stderr.split('\n');
  // An error in reading or in an encoding follows the tag and the name of its element.
  const errors = lines.filter((line) => /\bError\b/.test(line));
  const hasFinished = status === 0 || (status === 1 && errors.length > 0);
  if (hasFinished && !lines.some((line) => /\bAbort\b/.test(line))) return errors;
  throw new Error(`${program} gave up (${signal ?? status}) on ${paths.join(', ')}:\n${lines.slice(-6).join('\n')}`);
}

export const dciodvfyErrors = (path) => validatorErrors('dciodvfy', [path]);
