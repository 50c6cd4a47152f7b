import { serve } from './calls.ts';
import { reader } from './reader.ts';

const ORPHAN_CHECK_MS = 500;

serve(reader, (result) => (Array.isArray(result) ? result.map((row: Float32Array<ArrayBuffer>) => row.buffer) : []));

// The audio thread may be stuck inside a driver when the app dies, so this thread keeps watch too.
const parentPid = process.ppid;
setInterval(() => {
  try {
    process.kill(parentPid, 0);
  } catch {
    process.kill(process.pid, 'SIGKILL');
  }
}, ORPHAN_CHECK_MS);
