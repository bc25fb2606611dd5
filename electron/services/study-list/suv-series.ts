// PET series as the window has them: in the unit that was chosen for each.
import { groupBy } from '../../../shared/collections';
import { fingerprint } from '../../../shared/hash';
import type { Series } from '../../../shared/series/series';
import type { Volume } from '../../../shared/series/stacks';
import { applySuvChoice, type SuvStatus } from '../../../shared/suv/choose';
import type { SuvChoice } from '../../../shared/suv/entries';
import type { ScannedFile } from '../scan/scan';
import type { Summary } from './packed-series';

export interface ListedSeries extends Series<ScannedFile> {
  readonly suv?: SuvStatus;
  /** If present, `instances` and `stacks` take time at first, and work on the whole list must not ask for them. */
  readonly summary?: Summary;
}

const BY_DEFAULT: SuvChoice = { entries: {} };

/** Volumes keep their identity for as long as their files and their choice do. */
const converted = new WeakMap<Series<ScannedFile>, { choice: SuvChoice; series: ListedSeries }>();

export function suvKeyOf({ study, uid }: { study: { uid: string }; uid: string }): string {
  return fingerprint(`${study.uid} ${uid}`);
}

/** 0.2.0 stored entries under the UIDs that files state. They pass to a stand-in unless several series could be meant. */
export function withEarlierChoices(
  all: readonly ListedSeries[],
  choices: ReadonlyMap<string, SuvChoice>,
): ReadonlyMap<string, SuvChoice> {
  const statedKeyOf = ({ study, uid, statedUid }: ListedSeries) =>
    suvKeyOf({ study: { uid: study.statedUid ?? study.uid }, uid: statedUid ?? uid });
  const renamed = all.filter(({ suv, study, statedUid }) => suv && (statedUid ?? study.statedUid));
  const passed = [...groupBy(renamed, statedKeyOf)].flatMap(([key, [series, rival]]) =>
    !rival && choices.has(key) ? [[suvKeyOf(series), choices.get(key)!] as const] : [],
  );
  return passed.length > 0 ? new Map([...passed, ...choices]) : choices;
}

/** Other files can take the place of these under the same UIDs, so whatever is kept of their values must be told. */
export function withValuesKeys(series: Series<ScannedFile>): Series<ScannedFile> {
  const keyed = (volume: Volume<ScannedFile>) => {
    const stamps = new Set(volume.locations.map(({ instance }) => instance.stamp));
    return {
      ...volume,
      image: { ...volume.image, valuesKey: fingerprint([volume.image.valuesKey, ...stamps].join()) },
    };
  };
  return { ...series, stacks: series.stacks.map((channels) => channels.map(keyed)) };
}

export function inChosenUnit(stored: Series<ScannedFile>, choices: ReadonlyMap<string, SuvChoice>): ListedSeries {
  if (stored.modality !== 'PT' || stored.obstacle) return stored;
  const choice = choices.get(suvKeyOf(stored)) ?? BY_DEFAULT;
  const known = converted.get(stored);
  if (known?.choice === choice) return known.series;
  const outcomes = stored.stacks.map((channels) => applySuvChoice(channels, choice));
  const suv = outcomes.find(Boolean)?.status;
  const series = {
    ...stored,
    suv,
    stacks: stored.stacks.map((channels, index) => outcomes[index]?.volumes ?? channels),
    warnings: [...(suv?.notes ?? []), ...stored.warnings],
  };
  converted.set(stored, { choice, series });
  return series;
}
