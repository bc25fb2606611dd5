import { placeReport } from '../../../shared/formats/sr/place';
import { readReportTree } from '../../../shared/formats/sr/read';
import { encodeReport } from '../../../shared/formats/sr/write';
import { addScaled, cross, normalise } from '../../../shared/geometry/vector';
import { said } from '../../support/messages';
import { instance, open, type TestSeries } from './support';

/** On the third slice, from row 2, column 3 to row 10.5, column 20.25. */
export function lengthOnSlice({ image, pointAt }: TestSeries) {
  return { label: 'On slice', trackingUid: '1.2.3.61', ends: [pointAt(2, 2, 3), pointAt(2, 10.5, 20.25)], image };
}

/** From a point between the first two slices to the last slice. */
export function lengthAcrossSlices({ image, pointAt, steps }: TestSeries) {
  const start = addScaled(pointAt(0, 2, 3), normalise(cross(steps[0], steps[1])), 1);
  return { label: 'Across', trackingUid: '1.2.3.62', ends: [start, pointAt(4, 2, 19)], image };
}

/** Each of `lengths` is a finding of its own. */
export function reportBytes({ image, inherited }: TestSeries, { lengths = [], ...content }): Uint8Array {
  const findings = lengths.map(({ label, trackingUid, ends, image }) => ({
    finding: { label, trackingUid, evaluations: [] },
    members: [{ markup: { shape: 'length', points: ends }, image }],
  }));
  return encodeReport({
    instance: instance('1.2.3.60'),
    inherited,
    images: [image],
    segments: [],
    findings,
    ...content,
  });
}

export function place(bytes: Uint8Array, candidates, isSave = false) {
  return placeReport(readReportTree(open(bytes)), { candidates, segments: [], isSave });
}

export function placeLengths(bytes: Uint8Array, candidates) {
  const { document, warnings } = place(bytes, candidates);
  const lengths = document.markups.map(({ findingId, stackId, points }) => {
    const { label, trackingUid } = document.findings.find(({ id }) => id === findingId);
    return { label, trackingUid, ends: points, image: candidates.find(({ id }) => id === stackId) };
  });
  return { lengths, warnings: said(warnings) };
}
