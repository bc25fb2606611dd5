// Keeps the unit and the entered values of each PET series in step with the versions that are saved and opened.
import { type Document, drawingsOf } from '../../../shared/document/document';
import type { SuvSwap } from '../../../shared/document/history';
import { ENTRY_NAMES, type SuvChoice } from '../../../shared/suv/entries';
import type { StoredSuvChoice, SuvChoices } from '../profile/suv-choices';
import type { StudyList } from '../study-list/study-list';
import { type ListedSeries, suvKeyOf } from '../study-list/suv-series';

const BY_DEFAULT: StoredSuvChoice = { entries: {}, isSaved: true };

const sameChoice = (a: SuvChoice, b: SuvChoice) =>
  (a.kind ?? 'bw') === (b.kind ?? 'bw') && ENTRY_NAMES.every((name) => a.entries[name] === b.entries[name]);

/** The stacks whose values a report of the document holds. */
export function measuredStackIds(document: Document): Set<string> {
  return new Set([
    ...drawingsOf(document).map(({ stackId }) => stackId),
    ...document.findings.flatMap(({ sampledStackIds = [] }) => sampledStackIds),
  ]);
}

/** By series UID: what a report states. */
type Stated = ReadonlyMap<string, SuvChoice>;

export interface Adoption extends SuvSwap {
  readonly series: ListedSeries;
}

export class SuvUnits {
  constructor(
    private readonly studyList: StudyList,
    private readonly choices: SuvChoices,
    private readonly onChange: () => void,
  ) {
    studyList.suvChoices = choices.all;
  }

  choose(series: ListedSeries, choice: StoredSuvChoice): Promise<void> {
    return this.set(suvKeyOf(series), choice);
  }

  /**
   * Takes over what a report states for the series that its findings measure. What the reader has entered and not saved
   * gives way only with `overrules`, and only to values that the report states.
   */
  adopt(read: Document, stated: Stated, overrules: boolean): Promise<Adoption[]> {
    return this.adoptWhere(read, stated, (ours, { uid }) =>
      Boolean(ours.isSaved || sameChoice(ours, BY_DEFAULT) || (overrules && stated.has(uid))),
    );
  }

  /** For a report that is added to the reader's findings: what only it has changed since `common` is taken over. */
  adoptChanges(read: Document, stated: Stated, common: Stated = new Map()): Promise<Adoption[]> {
    return this.adoptWhere(read, stated, (ours, { uid }) => sameChoice(ours, common.get(uid) ?? BY_DEFAULT));
  }

  /** The series for which a report has changed something since `common`, and the reader has something else. */
  clashesWith(read: Document, stated: Stated, common: Stated = new Map()): ListedSeries[] {
    return this.petSeriesOf(read).filter((series) => {
      const [theirs, before] = [stated, common].map((one) => one.get(series.uid) ?? BY_DEFAULT);
      return !sameChoice(theirs!, before!) && !sameChoice(theirs!, this.choiceOf(series));
    });
  }

  /** What the reader has entered since stays. */
  async swap(swaps: readonly SuvSwap[]): Promise<void> {
    for (const { seriesKey, before, after } of swaps)
      if (sameChoice(this.choices.all.get(seriesKey) ?? BY_DEFAULT, before)) await this.set(seriesKey, after);
  }

  async markSaved(saved: Document): Promise<void> {
    for (const series of this.petSeriesOf(saved)) {
      const choice = this.choiceOf(series);
      if (!choice.isSaved) await this.choices.set(suvKeyOf(series), { ...choice, isSaved: true });
    }
  }

  private async adoptWhere(
    read: Document,
    stated: Stated,
    mayChange: (ours: StoredSuvChoice, series: ListedSeries) => boolean,
  ): Promise<Adoption[]> {
    const adoptions: Adoption[] = [];
    for (const series of this.petSeriesOf(read)) {
      const [before, after] = [this.choiceOf(series), { ...(stated.get(series.uid) ?? BY_DEFAULT), isSaved: true }];
      if (!mayChange(before, series) || sameChoice(before, after)) continue;
      await this.choose(series, after);
      adoptions.push({ series, seriesKey: suvKeyOf(series), before, after });
    }
    return adoptions;
  }

  private async set(seriesKey: string, choice: StoredSuvChoice): Promise<void> {
    await this.choices.set(seriesKey, choice);
    this.studyList.suvChoices = this.choices.all;
    this.studyList.regroup();
    this.onChange();
  }

  private choiceOf(series: ListedSeries): StoredSuvChoice {
    return this.choices.all.get(suvKeyOf(series)) ?? BY_DEFAULT;
  }

  private petSeriesOf(document: Document): ListedSeries[] {
    const all = [...measuredStackIds(document)].flatMap((stackId) => this.studyList.seriesOf(stackId) ?? []);
    return [...new Set(all)].filter(({ suv }) => suv);
  }
}
