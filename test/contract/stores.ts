// The window's stores without a window.
import { createPinia } from 'pinia';
import { onTestFinished, vi } from 'vitest';
import { createApp, shallowRef } from 'vue';
import { CONNECTION } from '../../renderer/bridge/connection';
import { Mirror } from '../../renderer/bridge/mirror';
import { VolumePool } from '../../renderer/bridge/volume-pool';

/** No voxels arrive. */
export function storesOn(client, ...uses) {
  vi.stubGlobal('requestAnimationFrame', () => {});
  vi.stubGlobal('fetch', async () => new Response('not needed here', { status: 404 }));
  onTestFinished(() => void vi.unstubAllGlobals());
  const bridge = {
    transport: { shell: 'electron' },
    on: client.on,
    call: (method, request) => client.call(method, request),
    send: (method, request) => client.call(method, request),
  };
  const connection = { bridge, mirror: new Mirror(bridge), volumes: new VolumePool(bridge), volume: shallowRef() };
  const app = createApp({}).use(createPinia()).provide(CONNECTION, connection);
  return { ...connection, stores: app.runWithContext(() => uses.map((use) => use())) };
}
