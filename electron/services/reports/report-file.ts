// Reads a report that a Save may have spread over several files.
import { readdirSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../../shared/errors';
import { explainMissingParts, joinTrees } from '../../../shared/formats/sr/join';
import { readOutline, type ReportOutline } from '../../../shared/formats/sr/outline';
import { readPart } from '../../../shared/formats/sr/part';
import { readReportTree, type ReportTree } from '../../../shared/formats/sr/read';
import { message, type Message } from '../../../shared/messages/message';
import { withDicomFile } from '../files/dicom-file';
import { blamingFile } from '../files/file-errors';

/** Of the first file, with the groups of the others, which are its parts. */
export function readWholeOutline([path, ...others]: readonly [string, ...string[]]): ReportOutline {
  const parts = others.map((other) => withDicomFile(other, readReportTree));
  return withDicomFile(path, (file) => readOutline(file, (tree) => joinTrees([tree, ...parts])));
}

/** Without hidden files. A folder that cannot be listed holds nothing. */
function pathsIn(folder: string): string[] {
  try {
    const names = blamingFile(folder, () => readdirSync(folder));
    return names.filter((name) => !name.startsWith('.')).map((name) => join(folder, name));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** An export, a disc or an archive's download has a folder for each series, so that each part lies alone. */
function pathsBeside(path: string): string[] {
  const folder = dirname(resolve(path));
  const own = pathsIn(folder);
  if (own.length > 1) return own;
  return pathsIn(dirname(folder))
    .map(pathsIn)
    .flatMap((paths) => (paths.length === 1 ? paths : []));
}

/** By path: the other parts that lie beside it. One that cannot be read counts as missing. */
function partsBeside(path: string, { report }: ReportTree): Map<string, ReportTree> {
  const { reportUid, count } = report.part!;
  const found = new Map<string, ReportTree>();
  const uids = new Set([report.sopInstanceUid]);
  for (const other of pathsBeside(path)) {
    if (uids.size >= count) break;
    try {
      const tree = withDicomFile(other, (file) => readPart(file.data)?.reportUid === reportUid && readReportTree(file));
      if (!tree || uids.has(tree.report.sopInstanceUid)) continue;
      uids.add(tree.report.sopInstanceUid);
      found.set(other, tree);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return found;
}

/**
 * The first part gives the whole report, and the parts beside it give no groups.
 * So a script meets each finding once, whether it reads that file alone or every file of the folder.
 */
export function withPartsBeside(path: string, tree: ReportTree): { whole: ReportTree; warnings: Message[] } {
  const { part, sopInstanceUid } = tree.report;
  if (!part) return { whole: tree, warnings: [] };
  const others = partsBeside(path, tree);
  if (sopInstanceUid === part.reportUid) {
    const whole = joinTrees([tree, ...others.values()]);
    return { whole, warnings: explainMissingParts(whole.report) };
  }
  const [firstPath] = [...others].find(([, { report }]) => report.sopInstanceUid === part.reportUid) ?? [];
  if (!firstPath) {
    return {
      whole: tree,
      warnings: [message('report.firstPartMissing', { count: part.count })],
    };
  }
  return {
    whole: { ...tree, report: { ...tree.report, groups: [] }, groupNodes: [] },
    warnings: [message('report.isPart', { file: relative(dirname(path), firstPath) })],
  };
}
