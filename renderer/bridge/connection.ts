// What the stores and viewports share but must not make reactive: the bridge, the masks and the voxels.
import { inject, type InjectionKey, type ShallowRef, shallowRef } from 'vue';
import type { PreloadApi } from '../../shared/api/transport';
import { Bridge } from './bridge';
import { hostTransport } from './host-transport';
import type { LoadedVolume } from './loaded-volume';
import { Mirror } from './mirror';
import type { Transport } from './transport';
import { VolumePool } from './volume-pool';

export interface Connection {
  readonly bridge: Bridge;
  readonly mirror: Mirror;
  readonly volumes: VolumePool;
  /** The stack of the active viewport. */
  readonly volume: ShallowRef<LoadedVolume | undefined>;
}

export const CONNECTION: InjectionKey<Connection> = Symbol('connection');

function preloadTransport({ call, listen, placesOf }: PreloadApi<File>): Transport {
  return { shell: 'electron', call, listen, placesOf: (transfer) => placesOf([...transfer.files]) };
}

export async function connect(): Promise<Connection> {
  const preload = (window as { voxmark?: PreloadApi<File> }).voxmark;
  const bridge = new Bridge(preload ? preloadTransport(preload) : await hostTransport());
  return { bridge, mirror: new Mirror(bridge), volumes: new VolumePool(bridge), volume: shallowRef() };
}

export function useConnection(): Connection {
  return inject(CONNECTION)!;
}
