// Keeps the unit and the entered values of each PET series in step with the versions that are saved and opened.
import type { Document } from '../../../shared/document/document';
import { drawingsOf } from '../../../shared/document/document';
import { ENTRY_NAMES, type SuvChoice } from '../../../shared/suv/entries';
import type { Library } from '../library/library';
import { type ListedSeries, suvKeyOf } from '../library/suv-series';
import type { StoredSuvChoice, SuvChoices } from '../profile/suv-choices';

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

export class SuvUnits {
  constructor(
    private readonly library: Library,
    private readonly choices: SuvChoices,
    private readonly onChange: () => void,
  ) {
    library.suvChoices = choices.all;
  }

  async choose(series: ListedSeries, choice: StoredSuvChoice): Promise<void> {
    await this.choices.set(suvKeyOf(series), choice);
    this.library.suvChoices = this.choices.all;
    this.library.regroup();
    this.onChange();
  }

  /**
   * Takes over what a report states for the series that its findings measure, and returns those that changed. What the
   * reader has entered and not saved gives way only with `overrules`, and only to values that the report states.
   */
  async adopt(read: Document, stated: ReadonlyMap<string, SuvChoice>, overrules: boolean): Promise<ListedSeries[]> {
    const changed: ListedSeries[] = [];
    for (const series of this.petSeriesOf(read)) {
      const [ours, theirs] = [this.choiceOf(series), stated.get(series.uid)];
      const mayChange = ours.isSaved || sameChoice(ours, BY_DEFAULT) || (overrules && theirs);
      if (!mayChange || sameChoice(ours, theirs ?? BY_DEFAULT)) continue;
      await this.choose(series, { ...(theirs ?? BY_DEFAULT), isSaved: true });
      changed.push(series);
    }
    return changed;
  }

  /** For a report that is added to the reader's findings: it fills in where nothing has been entered. */
  adoptWhereBlank(read: Document, stated: ReadonlyMap<string, SuvChoice>): Promise<ListedSeries[]> {
    const wanted = this.petSeriesOf(read).map((series) => {
      const ours = this.choiceOf(series);
      return [series.uid, sameChoice(ours, BY_DEFAULT) ? (stated.get(series.uid) ?? ours) : ours] as const;
    });
    return this.adopt(read, new Map(wanted), false);
  }

  async markSaved(saved: Document): Promise<void> {
    for (const series of this.petSeriesOf(saved)) {
      const choice = this.choiceOf(series);
      if (!choice.isSaved) await this.choices.set(suvKeyOf(series), { ...choice, isSaved: true });
    }
  }

  private choiceOf(series: ListedSeries): StoredSuvChoice {
    return this.choices.all.get(suvKeyOf(series)) ?? BY_DEFAULT;
  }

  private petSeriesOf(document: Document): ListedSeries[] {
    const all = [...measuredStackIds(document)].flatMap((stackId) => this.library.seriesOf(stackId) ?? []);
    return [...new Set(all)].filter(({ suv }) => suv);
  }
}
