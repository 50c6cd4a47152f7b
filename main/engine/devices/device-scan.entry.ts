/** Lists the devices and waits to be killed. PortAudio sees new devices only when it starts afresh. */
import type { Report } from '../protocol.ts';
import { scanDevices } from './scan.ts';

process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
void scanDevices().then(({ devices, problem }) => {
  process.send?.({ kind: 'devices', list: { devices, problem } } satisfies Report);
});
