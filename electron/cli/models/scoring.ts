// Compares a cohort's results with given labels. The labels are opened first, since the run may take hours.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../../shared/collections';
import type { SegmentDescription } from '../../../shared/document/segment-description';
import { InputError, messageOf } from '../../../shared/errors';
import { encodeCsv } from '../../../shared/formats/csv';
import { placeLabel } from '../../../shared/formats/labels/place';
import { placeSeg } from '../../../shared/formats/seg/read';
import { editsFor, type Mask, withPlanes } from '../../../shared/mask/plane';
import { word } from '../../../shared/messages/message';
import { aurocText, diceOf, meanOf, rocOf } from '../../../shared/models/evaluate';
import { caseKeyOf, readTruths } from '../../../shared/models/labels';
import { type Manifest, type ModelOutput, titleOf } from '../../../shared/models/manifest';
import { plotRoc } from '../../../shared/models/roc-plot';
import { sameCode } from '../../../shared/terminology/code';
import { countOf } from '../../../shared/words';
import { blamingFile, FileError } from '../../services/files/file-errors';
import { readWholeSeg } from '../../services/segmentations/concatenation';
import { isLabelFile, readLabelFile } from '../../services/volume-files/label-file';
import type { Case } from './cases';
import type { CaseOutcome } from './cohort';
import { probabilityColumn, SEG_NAME } from './inference';

export interface Evaluation {
  readonly outputs: readonly object[];
  /** The cases that have a result and could not be scored. */
  readonly leftOut: readonly { readonly name: string; readonly reason: string }[];
  /** The cases that have labels, by `caseKeyOf`. */
  readonly labelled: readonly string[];
  readonly lines: readonly string[];
  readonly file: { readonly name: string; readonly bytes: Uint8Array };
}

export type Scorer = (done: readonly CaseOutcome[]) => Promise<Evaluation>;

const MAX_TABLE_BYTES = 20e6;
const LABEL_ENDING = /(\.seg)?\.(nii|nii\.gz|nrrd|nhdr|dcm)$/i;
const UNLABELLED = 'it has no labels';

export function rocScorer(manifest: Manifest, path: string): Scorer {
  const truths = blamingFile(path, () => {
    if (statSync(path).size > MAX_TABLE_BYTES) throw new InputError('it is over the limit of 20 MB');
    return readTruths(manifest, readFileSync(path));
  });
  return async (done) => {
    const truthOf = ({ name }: CaseOutcome) => truths.get(caseKeyOf(name)) ?? [];
    const curves = manifest.outputs.map(({ label }, at) => {
      const cases = done.flatMap((one) => {
        const [isPositive, score] = [truthOf(one)[at], Number(one.record!.values[probabilityColumn(label)])];
        return isPositive === undefined ? [] : { isPositive, score };
      });
      return { label, ...blamingFile(`${path}, ${label}`, () => rocOf(cases)) };
    });
    const unlabelled = done.filter((one) => truthOf(one).every((truth) => truth === undefined));
    return {
      outputs: curves,
      leftOut: unlabelled.map(({ name }) => ({ name, reason: UNLABELLED })),
      labelled: [...truths.keys()],
      lines: curves.map(
        (roc) => `${roc.label}: ${aurocText(roc)}; ${roc.positives} positive, ${roc.negatives} negative`,
      ),
      file: { name: 'roc.svg', bytes: Buffer.from(plotRoc(titleOf(manifest), curves)) },
    };
  };
}

const isNamed = (output: ModelOutput, label: string) => output.label.toLowerCase() === label.toLowerCase();

async function masksIn(segPath: string, { chosen }: Case) {
  const [seg, { image, locations }] = [await readWholeSeg(segPath), chosen[0]!.volume];
  if (seg.lack) throw new FileError(segPath, word(seg.lack));
  return blamingFile(segPath, () => placeSeg(seg, image, locations[0]!.instance.patient)).segments;
}

/** For each output. A label file's values are the channels; a SEG's segments go by label, or else by code. */
async function trueMasks({ outputs, activation }: Manifest, path: string, one: Case): Promise<(Mask | undefined)[]> {
  if (isLabelFile(path)) {
    const file = await readLabelFile(path);
    // In the file 0 is the background, for which a sigmoid network need have no channel.
    const shift = activation === 'sigmoid' && outputs.some(({ channel }) => channel === 0) ? 1 : 0;
    const values = file.layers.flatMap((masks) => [...masks.keys()]);
    if (values.length > 0 && !outputs.some(({ channel }) => values.includes(channel + shift)))
      throw new FileError(path, `its labels (${values.slice(0, 5).join(', ')}) are none of the model's channels`);
    return outputs.map(({ channel }) => {
      const value = channel + shift;
      if (value === 0) return undefined;
      const layer = file.layers.findIndex((masks) => masks.has(value));
      return layer < 0
        ? new Map()
        : blamingFile(path, () => placeLabel(file, layer, value, one.chosen[0]!.volume.image)).mask;
    });
  }
  const segments = await masksIn(path, one);
  function outputOf({ label, type, typeModifiers }: SegmentDescription): ModelOutput | undefined {
    const coded = outputs.filter(
      (output) => sameCode(type, output.type) && (!output.modifier || sameCode(typeModifiers?.[0], output.modifier)),
    );
    return outputs.find((output) => isNamed(output, label)) ?? (coded.length === 1 ? coded[0] : undefined);
  }
  return outputs.map((output) => {
    const own = segments.filter(({ description }) => outputOf(description) === output);
    const named = own.filter(({ description }) => isNamed(output, description.label));
    const found = (named.length > 0 ? named : own).map(({ mask }) => mask);
    return found.length > 0 ? found.reduce((all, mask) => withPlanes(all, editsFor(all, mask, 'add'))) : undefined;
  });
}

export function diceScorer(manifest: Manifest, folder: string, open: (source: string) => Case): Scorer {
  const names = blamingFile(folder, () => readdirSync(folder)).filter(
    (name) => !/\.(raw|raw\.gz|json|txt|csv)$/i.test(name),
  );
  const files = groupBy(names, (name) => caseKeyOf(name.replace(LABEL_ENDING, '')));
  const labels = manifest.outputs.map(({ label }) => label);
  async function diceFor({ name, source, folder: results }: CaseOutcome) {
    const found = files.get(caseKeyOf(name));
    if (!found) throw new InputError(UNLABELLED);
    if (found.length > 1) throw new InputError(`it has several label files: ${found.join(', ')}`);
    const one = open(source);
    const [ours, truth] = [
      await masksIn(join(results, SEG_NAME), one),
      await trueMasks(manifest, join(folder, found[0]), one),
    ];
    return truth.map((mask, at) => mask && diceOf(ours[at]!.mask, mask));
  }
  return async (done) => {
    const [rows, leftOut] = [
      [] as { name: string; dice: (number | undefined)[] }[],
      [] as { name: string; reason: string }[],
    ];
    for (const one of done) {
      await diceFor(one).then(
        (dice) => rows.push({ name: one.name, dice }),
        (error: unknown) => leftOut.push({ name: one.name, reason: messageOf(error) }),
      );
    }
    if (rows.length === 0)
      throw new FileError(folder, `no case could be scored; as to ${leftOut[0]!.name}, ${leftOut[0]!.reason}`);
    const outputs = labels.map((label, at) => {
      const all = rows.flatMap(({ dice }) => dice[at] ?? []);
      return {
        label,
        cases: all.length,
        meanDice: all.length > 0 ? meanOf(all) : null,
        lowestDice: all.length > 0 ? Math.min(...all) : null,
      };
    });
    return {
      outputs,
      leftOut,
      labelled: [...files].flatMap(([key, [name]]) => (LABEL_ENDING.test(name) ? key : [])),
      lines: outputs.map(({ label, cases, meanDice, lowestDice }) =>
        cases > 0
          ? `${label}: mean Dice ${meanDice!.toFixed(3)}, lowest ${lowestDice!.toFixed(3)}, in ${countOf(cases, 'case')}`
          : `${label}: no case has it`,
      ),
      file: {
        name: 'dice.csv',
        bytes: encodeCsv([['case', ...labels], ...rows.map(({ name, dice }) => [name, ...dice])]),
      },
    };
  };
}
