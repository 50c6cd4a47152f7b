/** Tells a file's format by its content, and opens it with that format's reader, which is loaded only then. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { type ByteInput, openInput, readAt } from './bytes.ts';
import { type Decoder, ForeignEncoding } from './decoder.ts';
import { openWav } from './wav-reader.ts';

const MAX_ID3_TAGS = 8;

/** Where the audio starts, after any ID3v2 tags. */
async function skipTags(input: ByteInput): Promise<number> {
  let start = 0;
  for (let count = 0; count < MAX_ID3_TAGS; count++) {
    const tag = await readAt(input, start, 10);
    if (tag.length < 10 || tag.toString('latin1', 0, 3) !== 'ID3') break;
    const hasFooter = (tag[5] & 0x10) !== 0;
    start += (hasFooter ? 20 : 10) + tag.subarray(6).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
  }
  return start;
}

/** `null` for a format that is not one of ours. */
async function openByContent(input: ByteInput): Promise<Decoder | null> {
  const head = (await readAt(input, 0, 40)).toString('latin1');
  if (head === '')
    throw new PeriphonError(`${input.subject} is empty; check that it was written or copied completely.`);
  if (/^((RIFF|RIFX|RF64|BW64).{4}WAVE|riff.{20}wave)/s.test(head)) return openWav(input);
  if (/^FORM.{4}AIF[FC]/s.test(head)) return (await import('./aiff-reader.ts')).openAiff(input);
  if (input.size === null) return null;
  if (head.startsWith('OggS')) return (await import('./ogg-reader.ts')).openOgg(input);
  const start = await skipTags(input);
  if ((await readAt(input, start, 4)).toString('latin1') === 'fLaC')
    return (await import('./flac-reader.ts')).openFlac(input, start);
  return (await import('./mp3-reader.ts')).openMp3(input, start);
}

export async function openDecoder(path: string): Promise<Decoder> {
  const input = await openInput(path);
  let decoder: Decoder | null = null;
  let encoding: string | null = null;
  try {
    decoder = await openByContent(input);
    if (decoder) return decoder;
  } catch (error) {
    if (!(error instanceof ForeignEncoding)) throw error;
    encoding = error.message;
  } finally {
    if (!decoder) await input.close();
  }
  if (input.size === null) {
    throw new PeriphonError(
      `${input.subject} is not an uncompressed WAV or AIFF, which a pipe must carry; name the file instead.`,
    );
  }
  return (await import('./ffmpeg-reader.ts')).openThroughFfmpeg(path, encoding);
}
