import { join } from 'node:path';
import { expect, test } from 'vitest';
import { range, stackAt } from '../support/arbitrary';
import { writeSeries } from '../support/written-series';
import { connect, makeDesk } from './client';
import { openWindow } from './window';

test('a link that the reader made between two dates holds after other series, and in a second page', async () => {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  const ids = [];
  for (const uid of ['2.25.71', '2.25.72']) {
    const changes = [[0x0020000d, 'UI', `${uid}.1`], [0x00200052, 'UI', `${uid}.2`]]; // prettier-ignore
    writeSeries(join(desk.root, uid), stackAt(range(9).map((index) => 2 * index)), { uid, changes });
    ids.push((await client.open(join(desk.root, uid))).stackId);
  }
  async function compare(window, stackIds) {
    await window.arranging.arrange({
      kind: 'own',
      cells: stackIds.map((stackId) => ({ stackId, view: 'axial' })),
      active: 0,
    });
    const [first, second] = stackIds[0] === ids[0] ? window.panes.all : [window.panes.all[1], window.panes.all[0]];
    return { first, second, offsetMm: () => second.cursor.value[2] - first.cursor.value[2] };
  }

  const window = await openWindow(client);
  const { second, offsetMm } = await compare(window, ids);
  expect(offsetMm()).toBe(0);
  window.links.goToSlice(second, 7, true);
  expect(offsetMm()).toBe(6);

  await window.viewer.show(ids[0]);
  expect((await compare(window, ids)).offsetMm()).toBe(6);
  expect((await compare(await openWindow(client), [ids[1], ids[0]])).offsetMm()).toBe(6);
});
