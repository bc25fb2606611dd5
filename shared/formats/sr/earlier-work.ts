// What a Save's predecessors were made from. They may be deleted, or never sent, and the versions must still be in order.
import { readCode } from '../../dicom/codes';
import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/values';
import { sameCode } from '../../terminology/code';
import { container, contentItem, uid } from './content';

export const EARLIER_WORK = { value: 'EarlierWork', scheme: '99VOXMARK', meaning: 'Earlier work that this includes' };
const INSTANCE = { value: 'EarlierInstance', scheme: '99VOXMARK', meaning: 'SOP Instance UID of earlier work' };

export function earlierWorkItems(instanceUids: readonly string[] = []): Attributes[] {
  const items = instanceUids.map((one) => contentItem('CONTAINS', INSTANCE, uid(one)));
  return items.length > 0 ? [contentItem('CONTAINS', EARLIER_WORK, container(), items)] : [];
}

export function readEarlierWork(report: DataSet): string[] {
  const isEarlierWork = (item: DataSet) => sameCode(readCode(item.item('ConceptNameCodeSequence')), EARLIER_WORK);
  const items = report.items('ContentSequence').find(isEarlierWork)?.items('ContentSequence') ?? [];
  return items.map((item) => item.text('UID'));
}
