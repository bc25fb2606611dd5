import type { DeidentifyOptions } from '../api/share';
import type { Alias } from './alias';
import type { Labels } from './labels';
import type { TextCleaner } from './text';

/** What the files of one patient have in common while they are de-identified. */
export interface Subject {
  readonly alias: Alias;
  readonly cleaner: TextCleaner;
  readonly labels: Labels;
  readonly options: DeidentifyOptions;
  hasMosaic?: boolean;
}
