// Names that come from codes, for what would otherwise be nameless.
import { groupBy } from '../collections';
import type { EditableDataSet } from '../dicom/model/data-set';
import { CONCEPTS } from '../formats/sr/concepts';
import { standardMeaningOf } from './codes';
import type { Labels } from './labels';

const ROI_TYPES =
  /^(EXTERNAL|PTV|CTV|GTV|TREATED_VOLUME|IRRAD_VOLUME|BOLUS|AVOIDANCE|ORGAN|MARKER|REGISTRATION|ISOCENTER|CAVITY|SUPPORT|FIXATION|OAR)$/;

const childNamed = (group: EditableDataSet, { value }: { value: string }) =>
  group.items('ContentSequence').find((item) => item.item('ConceptNameCodeSequence')?.text('CodeValue') === value);

/** Tells `labels` of a file's segments and findings, each with the standard's name for its type. */
export function expectLabels(data: EditableDataSet, labels: Labels): void {
  for (const holder of data.walk()) {
    const type =
      holder.item('SegmentedPropertyTypeCodeSequence') ??
      childNamed(holder, CONCEPTS.finding)?.item('ConceptCodeSequence');
    const own = [
      holder.text('SegmentLabel'),
      holder.text('TrackingID'),
      childNamed(holder, CONCEPTS.trackingId)?.text('TextValue'),
    ];
    for (const label of own) if (label) labels.expect(label, (type && standardMeaningOf(type)) || 'Finding');
  }
}

/** Those that would share a name are numbered. */
function nameAll(items: readonly EditableDataSet[], keyword: string, nameOf: (item: EditableDataSet) => string): void {
  for (const [name, alike] of groupBy(items, nameOf)) {
    alike.forEach((item, at) => {
      const ending = alike.length > 1 ? ` ${at + 1}` : '';
      item.set(keyword, name.slice(0, 64 - ending.length) + ending, { unchecked: true });
    });
  }
}

/** Names annotation groups and RT structures, once their own names are gone and their codes are clean. */
export function nameByCodes(data: EditableDataSet): void {
  const meaningOf = (item: EditableDataSet | undefined, keyword: string) => {
    const meaning = item?.item(keyword)?.text('CodeMeaning') ?? '';
    return /\p{L}/u.test(meaning) ? meaning : '';
  };
  nameAll(
    data.items('AnnotationGroupSequence'),
    'AnnotationGroupLabel',
    (group) => meaningOf(group, 'AnnotationPropertyTypeCodeSequence') || 'Annotations',
  );
  const observations = groupBy(data.items('RTROIObservationsSequence'), (item) => item.number('ReferencedROINumber'));
  nameAll(data.items('StructureSetROISequence'), 'ROIName', (roi) => {
    const observation = observations.get(roi.number('ROINumber'))?.[0];
    const type = observation?.text('RTROIInterpretedType') ?? '';
    return meaningOf(observation, 'RTROIIdentificationCodeSequence') || (ROI_TYPES.test(type) ? type : 'Structure');
  });
}
