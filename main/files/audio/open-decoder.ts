/** Tells a file's format by its content, and opens it with that format's reader, which is loaded only then. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { FORMATS } from '../formats/index.ts';
import { id3Length } from '../formats/shared/id3-length.ts';
import { type ByteInput, openInput, readAt } from '../io/bytes.ts';
import { type Decoder, ForeignEncoding, type OpenReader } from './decoder.ts';

const SIGNATURE_BYTES = 40;
const MAX_ID3_TAGS = 8;

/** Where the audio starts, after any ID3v2 tags. */
async function skipTags(input: ByteInput): Promise<number> {
  let start = 0;
  for (let count = 0; count < MAX_ID3_TAGS; count++) {
    const tag = await readAt(input, start, 10);
    if (tag.length < 10 || tag.toString('latin1', 0, 3) !== 'ID3') break;
    start += id3Length(tag);
  }
  return start;
}

async function openByContent(input: ByteInput, path: string, track?: string | null): Promise<Decoder> {
  if ((await readAt(input, 0, 1)).length === 0) {
    throw new PeriphonError(`${input.subject} is empty; check that it was written or copied completely.`);
  }
  const isPipe = input.size === null;
  const startByte = isPipe ? 0 : await skipTags(input);
  const firstBytes = (await readAt(input, startByte, SIGNATURE_BYTES)).toString('latin1');
  let foreignEncoding: string | null = null;
  for (const { id, signature, readsPipes } of FORMATS) {
    if (signature?.test(firstBytes) === false || (isPipe && !readsPipes)) continue;
    const { openReader }: { openReader: OpenReader } = await import(`../formats/${id}/reader.ts`);
    try {
      const decoder = await openReader(input, { path, startByte, foreignEncoding, track });
      if (decoder) return decoder;
    } catch (error) {
      if (!(error instanceof ForeignEncoding)) throw error;
      foreignEncoding = error.message;
    }
  }
  // The last reader takes any regular file, so this is a pipe.
  throw new PeriphonError(
    `${input.subject} is not an uncompressed WAV or AIFF, which a pipe must carry; name the file instead.`,
  );
}

async function openWith(path: string, open: (input: ByteInput) => Promise<Decoder>): Promise<Decoder> {
  const input = await openInput(path);
  try {
    return await open(input);
  } catch (error) {
    await input.close();
    throw error;
  }
}

export function openDecoder(path: string, track?: string | null): Promise<Decoder> {
  return openWith(path, (input) => openByContent(input, path, track));
}

export async function openThroughFfmpeg(path: string): Promise<Decoder> {
  const { openReader } = await import('../formats/ffmpeg/reader.ts');
  return openWith(path, (input) => openReader(input, { path, startByte: 0, foreignEncoding: null }));
}
