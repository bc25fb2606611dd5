import { countOf } from '../../words';
import { define, fixed, number, text } from '../parameters';

export const COMMAND = {
  'command.skipped': define({ file: text, reason: text }, ({ file, reason }) => `Skipped ${file}: ${reason}.`),
  'command.skippedMore': define(
    { count: number },
    ({ count }) => `Skipped ${countOf(count, 'more file')}; "voxmark scan" lists them.`,
  ),
  'command.damaged': define({ file: text, reason: text }, ({ file, reason }) => `${file}: ${reason}.`),
  'command.stackChosen': define(
    { count: number, used: number },
    ({ count, used }) => `The series has ${count} stacks; this is stack ${used}. --stack chooses.`,
  ),
  'command.channelChosen': define(
    { count: number, label: text },
    ({ count, label }) => `The stack has ${count} channels; this is "${label}". --channel chooses.`,
  ),
  'command.tilesMissing': define(
    { pixels: number },
    ({ pixels }) => `Tiles are missing: ${countOf(pixels, 'pixel')} written as 0.`,
  ),
  'command.thresholdUnused': fixed('The SEG is not fractional, so --threshold changes nothing.'),
  'command.caseFailed': define({ name: text, reason: text }, ({ name, reason }) => `${name} failed: ${reason}`),
  'command.caseLeftOut': define({ name: text, reason: text }, ({ name, reason }) => `${name} is left out: ${reason}`),
  'command.casesAbsent': define(
    { count: number, example: text },
    ({ count, example }) => `The labels name ${countOf(count, 'case')} that the cohort lacks, such as "${example}".`,
  ),
  'command.finestAssumed': fixed('Without --source, the image that it names is taken for the finest level.'),
  'command.serverBusy': define(
    { seconds: number },
    ({ seconds }) => `The server is busy; trying again in ${seconds} s.`,
  ),
  'command.placeholders': define(
    { count: number },
    ({ count }) => `The script has ${countOf(count, 'placeholder')} for binary values; a larger -e keeps them.`,
  ),
  'command.brightnessWritten': fixed('The images are in colour: the values are their brightness, 0 to 255.'),
  'command.leftOut': define({ file: text, reason: text }, ({ file, reason }) => `Left out ${file}: ${reason}.`),
  'command.skippedSlices': define(
    { count: number, file: text, reason: text },
    ({ count, file, reason }) => `Skipped ${countOf(count, 'file')} that may be slices, such as ${file}: ${reason}.`,
  ),
};
