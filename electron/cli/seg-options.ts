// Options that the commands for segmentations share.
import type { Seg } from '../../shared/formats/seg/model';
import { chooseImage, wasDrawnOn } from '../../shared/formats/seg/place';
import { message } from '../../shared/messages/message';
import { parseTypedNumber } from '../../shared/typed-number';
import type { Arguments } from './arguments';
import { UsageError } from './command';
import type { Preference } from './source';
import type { Terminal } from './terminal';

export function choiceOf<const Choice extends string>(
  args: Arguments,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const value = args.value(name);
  const choice = choices.find((one) => one.toLowerCase() === value?.toLowerCase());
  if (value === undefined || choice) return choice;
  throw new UsageError(`--${name} takes one of ${choices.join(', ').toLowerCase()}, not "${value}"`);
}

export function thresholdOf(args: Arguments): number | undefined {
  const text = args.value('threshold');
  if (text === undefined) return undefined;
  const threshold = parseTypedNumber(text) ?? NaN;
  if (threshold >= 0 && threshold <= 1) return threshold;
  throw new UsageError(`--threshold takes a number from 0 to 1, not "${text}"`);
}

export function withThreshold(seg: Seg, threshold: number | undefined, terminal: Terminal): Seg {
  if (threshold === undefined) return seg;
  if (!seg.fraction) terminal.warn(message('command.thresholdUnused'));
  return { ...seg, fraction: seg.fraction && { ...seg.fraction, threshold } };
}

export function preferSourceOf(seg: Seg): Preference {
  return (volumes, sure) => {
    const images = volumes.map((volume) => volume.image).filter((image) => !sure || wasDrawnOn(seg, image));
    const chosen = chooseImage(seg, images);
    return volumes.find((volume) => volume.image === chosen);
  };
}
