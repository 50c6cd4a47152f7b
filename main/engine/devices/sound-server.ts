/** What lies behind ALSA's PulseAudio and PipeWire plug-ins, which accept any format and hide the real devices. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Device } from '../../api/schemas/engine.ts';

const PLUG_IN_NAMES = ['default', 'pulse', 'pipewire'];
const PACTL_TIMEOUT_MS = 3000;

export interface SoundServer {
  /** What it really plays on. Channels that do not fit are dropped. */
  readonly output: Pick<Device, 'outputs' | 'sampleRate'>;
  /** Its input and its output are on one clock. */
  readonly hasOneClock: boolean;
}

export function isSoundServer({ hostApi, name }: Pick<Device, 'hostApi' | 'name'>): boolean {
  return hostApi === 'ALSA' && PLUG_IN_NAMES.includes(name);
}

/** Null sinks share the system's clock, a monitor has its sink's, and a card's name comes before its profile. */
function clockOf([, name, driver]: readonly string[]): string {
  if (driver === 'module-null-sink.c') return 'system';
  const owner = name.replace(/\.monitor$/, '');
  return /^alsa_(?:in|out)put\.(.+)\.[^.]+$/.exec(owner)?.[1] ?? owner;
}

/** Takes the output of `pactl info`, `list short sinks` and `list short sources`. */
export function describeSoundServer(info: string, sinks: string, sources: string): SoundServer | null {
  const rowOf = (table: string, kind: 'Sink' | 'Source'): string[] | undefined => {
    const name = process.env[`PULSE_${kind.toUpperCase()}`] ?? RegExp(`^Default ${kind}: (.*)$`, 'm').exec(info)?.[1];
    const rows = table.split('\n').map((line) => line.split('\t'));
    return rows.find((row) => row.length > 3 && row[1] === name);
  };
  const [sink, source] = [rowOf(sinks, 'Sink'), rowOf(sources, 'Source')];
  const format = sink && /(\d+)ch (\d+)Hz/.exec(sink[3]);
  if (!sink || !format) return null;
  return {
    output: { outputs: Number(format[1]), sampleRate: Number(format[2]) },
    hasOneClock: source !== undefined && clockOf(source) === clockOf(sink),
  };
}

export async function askSoundServer(): Promise<SoundServer | null> {
  const options = { timeout: PACTL_TIMEOUT_MS, env: { ...process.env, LC_ALL: 'C' } };
  const pactl = async (...args: string[]): Promise<string> =>
    (await promisify(execFile)('pactl', args, options)).stdout;
  try {
    const lists = ['sinks', 'sources'].map((kind) => pactl('list', 'short', kind));
    const [info, sinks, sources] = await Promise.all([pactl('info'), ...lists]);
    return describeSoundServer(info, sinks, sources);
  } catch {
    return null;
  }
}
