import { expect, onTestFinished, test, vi } from 'vitest';
import { createServices } from '../../../electron/services';
import { TASKS } from '../../../electron/services/tasks';
import { Bridge } from '../../../renderer/bridge/bridge';
import { makeDesk } from '../../contract/client';

/** A shell whose events stay on their way until they are delivered. */
async function slowShell() {
  const [desk, underway] = [makeDesk(), []];
  const shell = { emit: (event) => underway.push(event), quit() {} };
  const services = await createServices({ ...desk, shell, run: async (task, input) => TASKS[task](input, () => {}) });
  onTestFinished(() => services.close(true));
  let listener, answered;
  const call = (method, request) => (answered = services.call(method, request));
  const bridge = new Bridge({ call, listen: (one) => (listener = one) });
  const open = () => bridge.call('importPlaces', { handles: [services.grant(desk.images).handle] });
  const overtaken = () => answered.then(() => new Promise(setImmediate));
  return { bridge, open, overtaken, deliver: () => underway.splice(0).forEach(listener) };
}

test('an answer that overtakes the events of its call waits for them', async () => {
  const { bridge, open, overtaken, deliver } = await slowShell();
  let studyList;
  bridge.on('studyList', (view) => (studyList = view));
  const listedThen = open().then(({ stackId }) => JSON.stringify(studyList ?? {}).includes(stackId));
  await overtaken();
  deliver();
  expect(await listedThen).toBe(true);
});

test('an answer whose events are lost comes all the same', async () => {
  const { open, overtaken } = await slowShell();
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const outcome = open();
  await overtaken();
  vi.runOnlyPendingTimers();
  expect((await outcome).seriesCount).toBe(1);
});
