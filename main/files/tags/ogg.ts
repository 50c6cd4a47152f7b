/** The comments of an Ogg file's first stream. */
import { OggPages } from '../formats/ogg/pages.ts';
import type { ByteInput } from '../io/bytes.ts';
import { MAX_TAG_BYTES, OVERSIZED_TAGS, type Tags } from './tags.ts';
import { readComments } from './vorbis.ts';

/** Returns false for a stream of neither Vorbis nor Opus. The comments are the packet that begins the second page. */
export async function readOggTags(tags: Tags, input: ByteInput): Promise<boolean> {
  const pages = new OggPages(input);
  const first = await pages.find(0);
  const codec = first?.body.toString('latin1', 0, 8) ?? '';
  const prefixBytes = codec === 'OpusHead' ? 8 : codec.startsWith('\x01vorbis') ? 7 : 0;
  if (!first || prefixBytes === 0) return false;
  const parts: Buffer[] = [];
  for (let page = await pages.find(first.end); page; page = await pages.find(page.end)) {
    if (page.end > MAX_TAG_BYTES) {
      tags.leftOut.add(OVERSIZED_TAGS);
      break;
    }
    if (page.serial !== first.serial) continue;
    parts.push(page.body);
    if (page.lacing.some((length) => length < 255)) break;
  }
  readComments(tags, Buffer.concat(parts).subarray(prefixBytes));
  return true;
}
