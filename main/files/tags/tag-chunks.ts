/** Finds the chunks of a WAV or AIFF that hold tags and markers. */
import { type Chunk, type ChunkStyle, walkChunks } from '../formats/shared/chunks.ts';
import { type ByteInput, readAt } from '../io/bytes.ts';
import { MAX_TAG_BYTES } from './tags.ts';

export interface TagChunk {
  readonly id: string;
  /** `null` past the limit on tags. */
  readonly bytes: Buffer | null;
}

/** Chunks that an export does not carry, and what users know them as. */
export const UNCARRIED_CHUNKS = new Map([
  ['smpl', 'sampler loops'],
  ['inst', 'sampler settings'],
  ['INST', 'sampler settings'],
  ['acid', 'the loop tempo'],
  ['basc', 'the loop tempo'],
  ['cart', 'the radio cart data'],
  ['plst', 'the playlist'],
  ['_PMX', 'XMP data'],
]);

const CARRIED_CHUNKS = /^(LIST|list|cue |r64m|id3 |ID3 |MARK|COMT|NAME|AUTH|ANNO|\(c\) )$/;

/** Adds the chunk to `found` if it is one of them. */
export async function keepTagChunk(found: TagChunk[], input: ByteInput, { id, start, size }: Chunk): Promise<void> {
  if (UNCARRIED_CHUNKS.has(id)) found.push({ id, bytes: Buffer.alloc(0) });
  if (!CARRIED_CHUNKS.test(id)) return;
  const length = Math.min(size, (input.size ?? Number.POSITIVE_INFINITY) - start);
  const total = found.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), length);
  found.push({ id, bytes: total > MAX_TAG_BYTES ? null : await readAt(input, start, length) });
}

export async function findTagChunks(input: ByteInput, style: ChunkStyle): Promise<TagChunk[]> {
  const found: TagChunk[] = [];
  let longDataBytes: number | undefined;
  for await (const chunk of walkChunks(input, style)) {
    if (chunk.id === 'ds64') {
      const sizes = await readAt(input, chunk.start, 16);
      if (sizes.length === 16) longDataBytes = Number(sizes.readBigUInt64LE(8));
    }
    if (chunk.id === 'data' && chunk.size === 0xffffffff) chunk.size = longDataBytes ?? chunk.size;
    await keepTagChunk(found, input, chunk);
  }
  return found;
}
