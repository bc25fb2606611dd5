// The text of a picture that is copied or saved, which must not say whose images it shows, or from when.
import { formsOfDate, GAP, partsOfName, TextCleaner } from '../../shared/deidentify/text';
import type { Pane } from '../stores/pane';

type Listing = NonNullable<Pane['stack']['value']>['listing'];

/** An accession number, say, which the window does not know. */
const LONG_NUMBER = /(?<![\d.])\d{6,}(?!\d|\.\d)/g;

/** What stands in a picture for a series' description, which can hold anything. */
export const pictureNameOf = ({ series, stack }: Listing): string => stack.traits?.role ?? series.modality;

/** Gives the words to paint for a text node of the pane. An element's `data-in-picture` takes the place of its own. */
export function pictureTextOf(pane: Pane): (node: Text) => string {
  const cleaner = new TextCleaner();
  for (const shown of [pane.stack.value, pane.fusion.value?.stack]) {
    if (!shown) continue;
    const { patient, study } = shown.listing;
    const dates = [patient.birthDate, study.date].flatMap(formsOfDate);
    cleaner.learn([...partsOfName(patient.name), patient.id, shown.volume.image.slide?.containerId ?? '', ...dates]);
  }
  return ({ data, parentElement }) => {
    const text = cleaner.clean(parentElement!.dataset['inPicture'] ?? data.trim());
    return parentElement!.closest('.state') ? text.replace(LONG_NUMBER, GAP) : text;
  };
}
