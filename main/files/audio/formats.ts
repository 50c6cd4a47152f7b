/** Tells a file's format by its content, and opens it with that format's reader. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { type ByteInput, openInput, readAt } from './bytes.ts';
import type { Decoder } from './decoder.ts';
import { openWav } from './wav-reader.ts';

async function openByContent(input: ByteInput): Promise<Decoder> {
  const head = (await readAt(input, 0, 40)).toString('latin1');
  if (/^((RIFF|RIFX|RF64|BW64).{4}WAVE|riff.{20}wave)/s.test(head)) return openWav(input);
  if (head.startsWith('fLaC')) return (await import('./flac-reader.ts')).openFlac(input, 0);
  throw new PeriphonError(`${input.subject} is not a WAV or FLAC file; convert it to one.`);
}

export async function openDecoder(path: string): Promise<Decoder> {
  const input = await openInput(path);
  try {
    return await openByContent(input);
  } catch (error) {
    await input.close();
    throw error;
  }
}
