/** Every other format: an ffmpeg on the PATH turns it into a stream of float WAV. */
import { spawn } from 'node:child_process';
import { extname, resolve } from 'node:path';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { pipeInput, readAt } from './bytes.ts';
import type { Decoder } from './decoder.ts';
import { openWav } from './wav-reader.ts';

/** Up to here a seek decodes from the start, which is exact in every container. Past it, that would take too long. */
const EXACT_SEEK_S = 120;
const PRE_ROLL_S = 2;
const MAX_LOG_CHARACTERS = 2000;

interface Conversion {
  /** `null` if ffmpeg wrote nothing. */
  readonly wav: Decoder | null;
  /** When it has ended: what it complained of, or `missing` if there is no ffmpeg. */
  readonly complaint: Promise<string>;
  stop(): Promise<void>;
}

async function convert(path: string, startS: number, skippedFrames: number): Promise<Conversion> {
  const args = [
    ...'-nostdin -v error -protocol_whitelist file -guess_layout_max 0'.split(' '),
    ...(startS > 0 ? ['-ss', String(startS)] : []),
    // The prefix keeps any name from being taken for an option or an address.
    ...['-i', `file:${resolve(path)}`, '-map', '0:a:0', '-map_metadata', '-1'],
    ...(skippedFrames > 0 ? ['-af', `atrim=start_sample=${skippedFrames}`] : []),
    ...'-c:a pcm_f32le -f wav pipe:1'.split(' '),
  ];
  const child = spawn('ffmpeg', args, { stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  let log = '';
  child.stderr.on('data', (text) => {
    if (log.length < MAX_LOG_CHARACTERS) log += text;
  });
  const complaint = new Promise<string>((settle) => {
    child.on('error', () => settle('missing'));
    child.on('close', (status) => settle(log.trim() || (status === 0 ? '' : 'it stopped early')));
  });
  const input = pipeInput(child.stdout, `"${path}"`);
  let wav: Decoder | null = null;
  const stop = async (): Promise<void> => {
    if (child.pid) child.kill('SIGKILL');
    await (wav ?? input).close();
    await complaint;
  };
  try {
    if ((await readAt(input, 0, 4)).length > 0) wav = await openWav(input);
    return { wav, complaint, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function refusal(path: string, complaint: string, encoding: string | null): PeriphonError {
  if (complaint === 'missing') {
    const kind = encoding === null ? 'is not a WAV, AIFF, FLAC, MP3, Vorbis or Opus file' : `is ${encoding}`;
    const need = encoding === null ? 'if it is audio of another kind' : 'to open it';
    return new PeriphonError(`"${path}" ${kind}; ${need}, install ffmpeg and put it on the PATH.`);
  }
  if (/matches no streams/.test(complaint))
    return new PeriphonError(`"${path}" has no sound in it; choose an audio file.`);
  return new PeriphonError(
    `"${path}" is not an audio file, or is too damaged to read; check that it is the right file.`,
  );
}

/** `encoding` says what the file is, where one of our own readers could tell. */
export async function openThroughFfmpeg(path: string, encoding: string | null): Promise<Decoder> {
  let conversion = await convert(path, 0, 0);
  if (!conversion.wav) throw refusal(path, await conversion.complaint, encoding);
  const { sampleRate } = conversion.wav.header;
  const format = `${extname(path).slice(1, 6).toUpperCase() || 'Audio'}, through ffmpeg`;
  const warnings = new Set<string>();
  return {
    header: { ...conversion.wav.header, format, frames: null },
    warnings,
    async read(rows, frames): Promise<number> {
      const count = (await conversion.wav?.read(rows, frames)) ?? 0;
      const complaint = count < frames ? (await conversion.complaint).split('\n')[0].replace(/^\[.*?\] /, '') : '';
      if (complaint)
        warnings.add(`"${path}" is damaged or cut off, so it was read as far as it goes (ffmpeg: ${complaint}).`);
      return count;
    },
    async seek(frame): Promise<void> {
      await conversion.stop();
      const startS = frame > EXACT_SEEK_S * sampleRate ? Math.floor(frame / sampleRate) - PRE_ROLL_S : 0;
      conversion = await convert(path, startS, frame - startS * sampleRate);
    },
    close: () => conversion.stop(),
  };
}
