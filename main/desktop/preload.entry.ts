/** All that the sandboxed page can reach: messages of the contract, and the path of a dropped file. */
import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { DesktopBridge } from '../api/contract.ts';
import { CHANNEL } from './channel.ts';

const bridge: DesktopBridge = {
  send: (request) => ipcRenderer.send(CHANNEL, request),
  listen: (listener) => void ipcRenderer.on(CHANNEL, (_event, message) => listener(message)),
  // Older Electrons have no `webUtils`, and put the path on the file.
  pathOf: (file) => (webUtils ? webUtils.getPathForFile(file) : (file as File & { path: string }).path),
};

contextBridge.exposeInMainWorld('periphon', bridge);
