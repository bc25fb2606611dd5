// Two readers do anything, in any order, on one save folder. After each step, what the services say is saved is
// compared with what dcmjs finds on the disk, and no finding may have gone without a reader's doing.
import { cpSync, lstatSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { getOrCreate } from '../../shared/collections';
import { applyChanges } from '../../shared/document/changes';
import { seededRandom } from '../../shared/samples/drawing/random';
import { centreOf, normalOf } from '../support/arbitrary';
import { partsOf, readSavedReport, savesIn } from '../support/saves-on-disk';
import { makeDesk, STACK } from './client';
import { addForeignSeg, outline, shownBy, sitDown } from './two-readers';

const SEEDS = process.env.VOXMARK_MODEL_SEEDS?.split(',').map(Number) ?? [1, 2, 3];
const STEPS = 60;
/** Every dab lies in one slice, so that a volume tells the count. */
const VOXEL_MM3 = 1.25 * 0.75 * 2;

const heldBy = ({ groups }) =>
  groups.map(({ label, values }) => `${label} ${Math.round(values.Volume / VOXEL_MM3)}`).sort();
const namesIn = (entries) => entries.map((entry) => entry.replace(/ \d+$/, ''));

const reportsByBytes = new Map();

/** The disk is read at every look, but dcmjs parses the same bytes only once. */
function readUnlessKnown(path) {
  const bytes = partsOf(path).map((part) => readFileSync(part, 'latin1'));
  return getOrCreate(reportsByBytes, bytes.join(), () => readSavedReport(path));
}

test.each(SEEDS)('seed %i', { timeout: 240_000 }, async (seed) => {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const oneOf = (items) => items[below(items.length)];
  const anyVoxel = () => [1, below(STACK.rows), below(STACK.columns)];
  const desk = makeDesk();
  await addForeignSeg(desk, 'Foreign', [1, 0, 0]);
  const readers = [];
  for (const name of ['Ann', 'Bob'])
    readers.push({ name, profile: join(desk.root, name), client: await sitDown(desk, name), hadOpen: new Set() });

  let isPlugged = true;
  let count = 0;
  const everSaved = new Map();
  /** The names that a reader has had on show and taken away, or has deleted the files of. */
  const givenUp = new Set();
  const onDisk = () => savesIn(isPlugged ? desk.saves : `${desk.saves}-away`, readUnlessKnown);
  const versionsAmong = (uids) => uids.filter((uid) => everSaved.has(uid));
  const ancestryOf = (uids) => versionsAmong(uids).flatMap((id) => [id, ...ancestryOf(everSaved.get(id).predecessors)]);
  const heads = () =>
    onDisk().filter(({ id }, _, all) => !all.some((other) => ancestryOf(other.predecessors).includes(id)));

  async function givingUp({ client }, work) {
    const before = namesIn(shownBy(client));
    await work();
    for (const name of before) if (!namesIn(shownBy(client)).includes(name)) givenUp.add(name);
  }

  async function save(reader, signed) {
    const { client } = reader;
    if (!isPlugged)
      return (await client.studyStatus())?.unsaved && expect(client.call('save')).rejects.toThrow(desk.saves);
    const replaces = [];
    for (const other of (await client.call('reviewSave', { signed }))[0]?.otherVersions ?? []) {
      const choice = oneOf(['take', 'take', 'keep', 'replace']);
      if (choice === 'take') await client.call('takeInVersion', { resultId: other.id });
      if (choice === 'take') reader.hadOpen.add(other.id);
      if (choice === 'replace') replaces.push(other.id);
      if (choice === 'replace' && reader.hadOpen.has(other.id))
        for (const name of namesIn(heldBy(everSaved.get(other.id)))) givenUp.add(name);
    }
    const { folder } = await client.call('save', { signed, replaces });
    const report = onDisk().find(({ save }) => save === folder);
    if (!report) return;
    everSaved.set(report.id, report);
    const replaced = versionsAmong(report.predecessors);
    expect([...reader.hadOpen]).toEqual(expect.arrayContaining(replaced));
    expect(report.predecessors.toSorted()).toEqual(replaced.flatMap((id) => everSaved.get(id).partUids).sort());
    expect(report).toMatchObject({ isVerified: signed !== undefined, reader: reader.name });
    expect(await client.studyStatus()).toMatchObject({ standing: 'saved', versionId: report.id });
  }

  const actions = {
    add: ({ client }) => outline(client, `L${count++}`, anyVoxel()),
    paint: ({ client }) => client.document.segments[0] && client.dab(oneOf(client.document.segments).id, [anyVoxel()]),
    remove: (reader) => {
      const segment = oneOf(reader.client.document.segments);
      return segment && givingUp(reader, () => reader.client.edit('remove', { id: segment.id }));
    },
    undo: (reader) => givingUp(reader, () => reader.client.call('undo')),
    redo: (reader) => givingUp(reader, () => reader.client.call('redo')),
    openForeign: ({ client }) => client.call('openResult', { resultId: client.study.otherResults[0].id }),
    openVersion: (reader) => {
      const version = isPlugged && oneOf(onDisk());
      return version && givingUp(reader, () => reader.client.call('openResult', { resultId: version.id }));
    },
    save,
    saveAgain: save,
    verify: (reader) =>
      reader.client.document.segments[0] && save(reader, { studyUid: reader.client.study.uid, state: 'verified' }),
    unplug() {
      const places = [desk.saves, `${desk.saves}-away`];
      renameSync(...(isPlugged ? places : places.reverse()));
      isPlugged = !isPlugged;
    },
    deleteSave() {
      const version = random() < 0.4 && oneOf(onDisk());
      if (!version) return;
      for (const name of namesIn(heldBy(version))) givenUp.add(name);
      rmSync(version.save, { recursive: true });
    },
    rescan: ({ client }) => client.call('refresh'),
    /** The profile is copied as it lies on the disk, and the work goes on in the copy. */
    async kill(reader) {
      const { client } = reader;
      let expected = (await client.studyStatus())?.unsaved ? shownBy(client) : undefined;
      const segment = oneOf(client.document.segments);
      if (segment && random() < 0.5) {
        const parameters = {
          id: segment.id,
          points: [centreOf(STACK, ...anyVoxel())],
          normal: normalOf(STACK),
          radiusMm: 0.1,
        };
        const { changes } = await client.call('preview', { operation: 'paint', parameters, isDrawn: true });
        if (changes.length > 0) expected = shownBy({ document: applyChanges(client.document, changes) });
      }
      const copy = join(desk.root, `${reader.name}-${count++}`);
      cpSync(reader.profile, copy, {
        recursive: true,
        filter: (path) => !/lock/i.test(path) && !lstatSync(path).isSocket(),
      });
      await client.close(true);
      Object.assign(reader, { profile: copy, client: await sitDown(desk, reader.name, copy) });
      if (expected) expect(shownBy(reader.client)).toEqual(expected);
    },
  };

  async function check(reader) {
    const { client } = reader;
    const status = (await client.studyStatus()) ?? { standing: 'blank', otherVersions: [] };
    const version = isPlugged && onDisk().find(({ id }) => id === status.versionId);
    const isAsOnDisk = Boolean(version) && heldBy(version).join() === shownBy(client).join();
    if (status.versionId) reader.hadOpen.add(status.versionId);
    expect(['checking', 'revalued']).not.toContain(status.standing);
    if (status.standing === 'saved') expect(isAsOnDisk && heads().some(({ id }) => id === version.id)).toBe(true);
    if (status.standing === 'superseded') expect(isAsOnDisk && !heads().some(({ id }) => id === version.id)).toBe(true);
    if (status.standing === 'gone' || status.standing === 'away') expect(version).toBeFalsy();
    if (status.standing === 'blank') expect(shownBy(client)).toEqual([]);
    if (version)
      expect(client.study.saves.find(({ id }) => id === version.id).state === 'verified').toBe(version.isVerified);
    // What the reader may close without a question is on a disk, plugged in or not.
    if (!status.unsaved && status.standing !== 'blank')
      expect(heldBy(everSaved.get(status.versionId))).toEqual(shownBy(client));
    if (!isPlugged) return;
    const inReach = [...shownBy(client), ...status.otherVersions.flatMap(({ id }) => heldBy(everSaved.get(id)))];
    for (const name of namesIn([...everSaved.values()].flatMap(heldBy)))
      if (!givenUp.has(name)) expect(namesIn(inReach)).toContain(name);
  }

  const log = [];
  for (let step = 0; step < STEPS; step++) {
    const [reader, name] = [oneOf(readers), isPlugged || random() < 0.7 ? oneOf(Object.keys(actions)) : 'unplug'];
    log.push(`${reader.name} ${name}`);
    try {
      await actions[name](reader);
      for (const one of readers) await check(one);
    } catch (error) {
      error.message += `\nAfter: ${log.join(', ')}`;
      throw error;
    }
  }
  expect(everSaved.size).toBeGreaterThan(2);
});
