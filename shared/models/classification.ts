// A classification as a finding, whose one measurement group names the model as its observer.
import { referenceItem } from '../dicom/references';
import { uidFromText } from '../dicom/uid';
import type { Finding } from '../document/finding';
import { CONCEPTS } from '../formats/sr/concepts';
import { codedItem, container, contentItem, imageReference, numeric, text } from '../formats/sr/content';
import { deviceItems } from '../formats/sr/document';
import { type Message, word } from '../messages/message';
import type { ImageStack } from '../series/image-stack';
import { dcm, ucum } from '../terminology/code';
import { type Manifest, titleOf } from './manifest';

export interface Classification {
  readonly manifest: Manifest;
  /** Of the model's files. */
  readonly digest: string;
  /** For each of the manifest's outputs. */
  readonly probabilities: readonly number[];
  readonly images: readonly ImageStack[];
  readonly warnings: readonly Message[];
}

export const UNREVIEWED = 'No person has reviewed this result.';

const PROBABILITY = dcm('122157', 'Probability');
const NO_UNITS = ucum('1', 'no units');

export const observerOf = ({ manifest, digest }: Classification) => ({
  uid: uidFromText(`model ${digest}`),
  name: titleOf(manifest),
});

/**
 * Each class names a number. As the group's Finding it would be asserted, however unlikely the model found it.
 * `standing` says whether a person has accepted the result.
 */
export function findingOf(result: Classification, trackingUid: string, standing: string): Finding {
  const { manifest, probabilities, images } = result;
  const references = images.map(({ frames, seriesUid, studyUid }) => {
    return { ...frames[frames.length >> 1]!, seriesUid, studyUid };
  });
  const numbers = manifest.outputs.map(({ type, modifier, site }, at) =>
    contentItem('CONTAINS', type, numeric(probabilities[at]!, NO_UNITS), [
      codedItem('HAS CONCEPT MOD', CONCEPTS.derivation, PROBABILITY),
      codedItem('HAS CONCEPT MOD', CONCEPTS.findingSite, site),
      codedItem('HAS CONCEPT MOD', CONCEPTS.laterality, modifier),
      ...references.map((one) =>
        contentItem('INFERRED FROM', CONCEPTS.sourceOfMeasurement, imageReference(referenceItem(one))),
      ),
    ]),
  );
  const notes = [
    standing,
    `Intended use: ${manifest.intendedUse}`,
    `Stated performance: ${manifest.performance ?? 'none is stated.'}`,
    ...result.warnings.map(word),
  ];
  const group = contentItem('CONTAINS', CONCEPTS.group, container('1501'), [
    ...deviceItems(observerOf(result)),
    contentItem('HAS CONCEPT MOD', CONCEPTS.algorithmName, text(manifest.name)),
    contentItem('HAS CONCEPT MOD', CONCEPTS.algorithmVersion, text(manifest.version)),
    ...numbers,
    // With an observer of its own, the comment is not taken for the reader's when the report is opened.
    contentItem('CONTAINS', CONCEPTS.comment, text(notes.join('\r\n')), deviceItems(observerOf(result))),
  ]);
  const values = manifest.outputs.map(({ type }, at) => {
    return { name: `${type.meaning}, ${PROBABILITY.meaning}`, value: probabilities[at]!, unit: NO_UNITS };
  });
  return {
    id: trackingUid,
    stackId: images[0]!.id,
    studyUid: images[0]!.studyUid,
    label: manifest.name,
    trackingUid,
    evaluations: [],
    carried: [{ container: group, members: [], values, references }],
  };
}
