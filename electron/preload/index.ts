import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Event } from '../../shared/api/contract';
import { CHANNELS, type PreloadApi } from '../../shared/api/transport';

/** Electron before 29 has no webUtils, and puts the path on the file itself. */
function pathOf(file: File): string {
  return webUtils ? webUtils.getPathForFile(file) : Reflect.get(File.prototype, 'path', file);
}

const api: PreloadApi<File> = {
  call: (method, request) => ipcRenderer.invoke(CHANNELS.call, method, request),
  listen: (listener) => void ipcRenderer.on(CHANNELS.event, (_, event: Event) => listener(event)),
  placesOf: (files) => ipcRenderer.invoke(CHANNELS.drop, files.map(pathOf).filter(Boolean)),
};

contextBridge.exposeInMainWorld('voxmark', api);
