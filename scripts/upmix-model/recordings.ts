/** The voices and instruments that the separation network is fitted on. No test or benchmark uses them. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const RATE = 48000;

/** One recorded note or drum hit of a SoundFont. */
export interface Note {
  readonly samples: Int16Array;
  readonly rate: number;
  readonly loopStart: number;
  readonly loopEnd: number;
}

export interface Recordings {
  readonly speech: Float32Array;
  readonly bands: readonly Float32Array[];
  readonly notes: readonly Note[];
}

function decode(input: string, ...options: string[]): Float32Array {
  const args = ['-v', 'fatal', ...options, '-i', input, '-af', 'pan=mono|c0=c0', '-ar', `${RATE}`, '-f', 'f32le', '-'];
  return new Float32Array(Uint8Array.from(execFileSync('ffmpeg', args, { maxBuffer: 2 ** 30 })).buffer);
}

const oggFiles = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ogg'))
    .sort()
    .map((name) => join(folder, name));

function readNotes(path: string): Note[] {
  const file = readFileSync(path);
  const samplesAt = file.byteOffset + file.indexOf('smpl') + 8;
  const headersAt = file.lastIndexOf('shdr') + 8;
  const headerBytes = 46;
  return Array.from({ length: file.readUInt32LE(headersAt - 4) / headerBytes - 1 }, (_, index) => {
    const [start, end, loopStart, loopEnd, rate] = [20, 24, 28, 32, 36].map((field) =>
      file.readUInt32LE(headersAt + index * headerBytes + field),
    );
    const samples = new Int16Array(file.buffer, samplesAt + 2 * start, end - start);
    return { samples, rate, loopStart: loopStart - start, loopEnd: loopEnd - start };
  }).filter(({ samples }) => samples.length > 4000);
}

/** `root` is where the Debian packages are installed or unpacked. */
export function loadRecordings(root: string): Recordings {
  const lines = oggFiles(join(root, 'usr/share/games/fillets-ng/sound')).filter((path) => statSync(path).size > 15000);
  return {
    speech: decode(`concat:${lines.filter((_, index) => index % 8 === 0).join('|')}`),
    bands: oggFiles(join(root, 'usr/share/games/fretsonfire')).map((path) => decode(path, '-ss', '40', '-t', '25')),
    notes: readNotes(join(root, 'usr/share/sounds/sf2/FluidR3_GM.sf2')),
  };
}
