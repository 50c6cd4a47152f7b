/** Every other format: an ffmpeg on the PATH turns it into a stream of float WAV. */

import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import type { Decoder, ReaderContext } from '../../audio/decoder.ts';
import type { ByteInput } from '../../io/bytes.ts';
import { pipeInput, readAt } from '../../io/bytes.ts';
import { openWav } from '../wav/reader.ts';

/** Up to here a seek decodes from the start, which is exact in every container. Past it, that would take too long. */
const EXACT_SEEK_S = 120;
const PRE_ROLL_S = 2;

/** What ffmpeg has said so far. It describes the input before it writes any audio. */
interface Log {
  codec?: string;
  durationS?: number;
  complaint?: string;
}

interface Conversion {
  /** `null` if ffmpeg wrote nothing. */
  readonly wav: Decoder | null;
  readonly log: Log;
  /** When it has ended: what it complained of, or `missing` if there is no ffmpeg. */
  readonly complaint: Promise<string>;
  stop(): Promise<void>;
}

function readLog(stream: Readable): Log {
  const log: Log = {};
  createInterface({ input: stream }).on('line', (line) => {
    const clock = /Duration: (\d+):(\d+):([\d.]+)/.exec(line)?.slice(1);
    log.durationS ??= clock?.reduce((seconds, part) => 60 * seconds + Number(part), 0);
    log.codec ??= /Stream #.*: Audio: (\w+)/.exec(line)?.[1];
    log.complaint ??= /^(?:\[[^\]]*\] )*\[(?:error|fatal)\] (.{1,200})/.exec(line)?.[1];
  });
  return log;
}

async function convert(path: string, startS: number, skippedFrames: number): Promise<Conversion> {
  const args = [
    ...'-nostdin -hide_banner -nostats -v level+info -protocol_whitelist file -guess_layout_max 0'.split(' '),
    ...(startS > 0 ? ['-ss', String(startS)] : []),
    // The prefix keeps any name from being taken for an option or an address.
    ...['-i', `file:${resolve(path)}`, '-map', '0:a:0', '-map_metadata', '-1'],
    ...(skippedFrames > 0 ? ['-af', `atrim=start_sample=${skippedFrames}`] : []),
    ...'-c:a pcm_f32le -f wav pipe:1'.split(' '),
  ];
  const child = spawn('ffmpeg', args, { stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const log = readLog(child.stderr);
  const complaint = new Promise<string>((settle) => {
    child.on('error', () => settle('missing'));
    child.on('close', (status) => settle(log.complaint ?? (status === 0 ? '' : 'it stopped early')));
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
    return { wav, log, complaint, stop };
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

export async function openReader(
  input: ByteInput,
  { path, foreignEncoding: encoding }: ReaderContext,
): Promise<Decoder> {
  // ffmpeg opens the file itself.
  await input.close();
  let conversion = await convert(path, 0, 0);
  if (!conversion.wav) throw refusal(path, await conversion.complaint, encoding);
  const { sampleRate } = conversion.wav.header;
  // The log comes through a pipe of its own, whose turn may be next.
  await setImmediate();
  const { codec = 'audio', durationS } = conversion.log;
  const format = `${codec.replace('_', ' ').toUpperCase()}, through ffmpeg`;
  const estimatedFrames = durationS ? Math.round(durationS * sampleRate) : undefined;
  const warnings = new Set<string>();
  return {
    header: { ...conversion.wav.header, format, frames: null, estimatedFrames },
    warnings,
    async read(rows, frames): Promise<number> {
      const count = (await conversion.wav?.read(rows, frames)) ?? 0;
      const complaint = count < frames ? await conversion.complaint : '';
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
