// Puts the files of a Save's report together again, as far as they are there.
import { groupBy } from '../../collections';
import { message, type Message } from '../../messages/message';
import { CONCEPTS } from './concepts';
import type { Report } from './model';
import type { ReportTree } from './read';
import { isOf } from './tree';

const distinct = <One extends { sopInstanceUid: string }>(all: readonly One[]): One[] =>
  [...groupBy(all, ({ sopInstanceUid }) => sopInstanceUid).values()].map(([one]) => one);

const isFirstPart = ({ sopInstanceUid, part }: Report) => sopInstanceUid === part?.reportUid;

/** What belongs to each group of each part, in the order of the whole. */
function inPlace<Value>(parts: readonly Report[], valuesOf: (part: Report) => readonly Value[]) {
  return parts
    .flatMap((one) => valuesOf(one).map((value, at) => ({ value, place: one.part!.places[at] ?? at })))
    .sort((a, b) => a.place - b.place);
}

function join(parts: readonly Report[]): Report {
  const first = parts.find(isFirstPart) ?? parts[0]!;
  const { reportUid, count } = first.part!;
  const groups = inPlace(parts, (one) => one.groups);
  return {
    ...first,
    sopInstanceUid: reportUid,
    part: { reportUid, count, places: groups.map(({ place }) => place) },
    missingParts: Math.max(0, count - parts.length),
    groups: groups.map(({ value }) => value),
    segSopInstanceUids: [...new Set(parts.flatMap((one) => one.segSopInstanceUids))],
    evidenceSeriesUids: [...new Set(parts.flatMap((one) => one.evidenceSeriesUids))],
    evidence: distinct(parts.flatMap((one) => one.evidence)),
    otherEvidence: distinct(parts.flatMap((one) => one.otherEvidence)),
  };
}

/** One report for the parts of each Save, and every other report as it is. */
export function joinReports(files: readonly Report[]): Report[] {
  const byReport = groupBy(files, (one) => one.part?.reportUid ?? one);
  return [...byReport.values()].map((parts) => (parts[0].part ? join(distinct(parts)) : parts[0]));
}

/** `trees` are the files of one report. */
export function joinTrees(trees: readonly [ReportTree, ...ReportTree[]]): ReportTree {
  if (!trees[0].report.part) return trees[0];
  const byReport = new Map(trees.map((tree) => [tree.report, tree]));
  const parts = distinct([...byReport.keys()]);
  const groupNodes = inPlace(parts, (one) => byReport.get(one)!.groupNodes).map(({ value }) => value);
  const { root } = trees.find(({ report }) => isFirstPart(report)) ?? trees[0];
  const children = root.children.map((node) =>
    isOf(node, CONCEPTS.measurements) ? { ...node, children: groupNodes } : node,
  );
  return { report: join(parts), root: { ...root, children }, groupNodes };
}

export function explainMissingParts({ part, missingParts }: Report): Message[] {
  return missingParts ? [message('report.lacksParts', { count: missingParts, total: part!.count })] : [];
}
