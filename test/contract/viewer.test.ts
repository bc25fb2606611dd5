// The window's stores, on the real services.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nextTick } from 'vue';
import { useStudyList } from '../../renderer/stores/study-list';
import { useViewer } from '../../renderer/stores/viewer';
import { writeSeries } from '../support/written-series';
import { connect, makeDesk, STACK } from './client';
import { storesOn } from './stores';

/** Shows a patient with one segment. `before` hears of each call to the services, and can refuse it. */
async function begin() {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.dab('a', [[0, 0, 0]]);
  const own = client.stackId;
  writeSeries(join(desk.root, 'other'), STACK, {
    uid: '2.25.8',
    changes: [
      [0x00100010, 'PN', 'OTHER'],
      [0x0020000d, 'UI', '2.25.9'],
    ],
  });
  const other = (await client.open(join(desk.root, 'other'))).stackId;

  const hooks = { before() {} };
  const call = async (method, request) => (hooks.before(method), (await client.services.call(method, request)).value);
  const { mirror, stores } = storesOn({ call, on() {} }, useStudyList, useViewer);
  const [studyList, viewer] = stores;
  studyList.view = client.events.studyList;
  await nextTick();
  await viewer.show(own);
  const onShow = () => [viewer.listing.patient.name, viewer.image.id, mirror.document.value.segments.length];
  return { viewer, hooks, own, other, onShow };
}

test.each([false, true])(
  'name, images and findings stay together when a patient is left and taken up again (failing: %s)',
  async (fails) => {
    const { viewer, hooks, own, other, onShow } = await begin();
    let back;
    hooks.before = (method) => {
      if (method !== 'openDocument') return;
      hooks.before = (next) => {
        if (fails && next === 'describeStack') throw new Error('gone');
      };
      back = viewer.show(own).catch(() => {});
    };
    await viewer.show(other);
    await back;
    expect(onShow()).toEqual(['TEST^Slice', own, 1]);
  },
);
