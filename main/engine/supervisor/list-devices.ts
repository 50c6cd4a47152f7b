import type { DeviceList } from '../../api/schemas/engine.ts';
import { NULL_DEVICE } from '../devices/null-device.ts';
import type { Report } from '../protocol.ts';
import { forkAudioProcess } from './child-process.ts';

const SCAN_TIMEOUT_MS = 15_000;
const NO_ANSWER: DeviceList = {
  devices: [NULL_DEVICE],
  problem: 'The sound system did not answer when asked for its devices; restart it, or unplug the device that hangs.',
};

/** Asks in a process of its own, so that a hanging driver hangs nothing else. */
export function listDevices(): Promise<DeviceList> {
  const child = forkAudioProcess('device-scan');
  const timer = setTimeout(() => child.kill('SIGKILL'), SCAN_TIMEOUT_MS);
  let list = NO_ANSWER;
  child.on('message', (report: Report) => {
    if (report.kind === 'devices') list = report.list;
    child.kill('SIGKILL');
  });
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      resolve(list);
    };
    child.once('exit', finish).once('error', finish);
  });
}
