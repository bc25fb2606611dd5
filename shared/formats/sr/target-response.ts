// The RECIST response of the targets alone, in the standard's codes (PS3.16 TID 4106, CID 6144).
import type { Attributes } from '../../dicom/values';
import { PRODUCT } from '../../product';
import { dcm } from '../../terminology/code';
import { CONCEPTS } from './concepts';
import { codedItem, container, contentItem, text } from './content';
import { childNamed, type ContentNode, isOf, textOf } from './tree';

const EVALUATION = dcm('112020', 'Response Evaluation');
const RESPONSES = {
  CR: dcm('112041', 'Target Lesion Complete Response'),
  PR: dcm('112042', 'Target Lesion Partial Response'),
  PD: dcm('112043', 'Target Lesion Progressive Disease'),
  SD: dcm('112044', 'Target Lesion Stable Disease'),
};

/** None for a response that the standard has no code for, such as "not evaluable". */
export function targetResponseItems(response: string | undefined): Attributes[] {
  const [, coded] = Object.entries(RESPONSES).find(([key]) => key === response) ?? [];
  if (!coded) return [];
  return [
    contentItem('CONTAINS', EVALUATION, container(), [
      codedItem('HAS OBS CONTEXT', dcm('112021', 'Response Evaluation Method'), dcm('126081', 'RECIST 1.1')),
      contentItem('HAS CONCEPT MOD', CONCEPTS.algorithmName, text(PRODUCT.name)),
      contentItem('HAS CONCEPT MOD', CONCEPTS.algorithmVersion, text(PRODUCT.version)),
      codedItem('CONTAINS', dcm('112048', 'Current Response'), coded),
    ]),
  ];
}

/** Each Save works it out anew, whereas another program's is kept. */
export const isOwnTargetResponse = (node: ContentNode) =>
  isOf(node, EVALUATION) && textOf(childNamed(node, CONCEPTS.algorithmName)) === PRODUCT.name;
