/** The chunks that WAV, Wave64, AIFF and CAF files are made of. */
import { type ByteInput, readAt } from '../../io/bytes.ts';

export interface Chunk {
  readonly id: string;
  /** Where the contents start. */
  readonly start: number;
  /** A reader that knows better may correct it, before it asks for the next chunk. */
  size: number;
}

export type ChunkStyle = 'little-endian' | 'big-endian' | 'wave64' | 'caf';

export const CHUNK_SHAPES: Readonly<
  Record<ChunkStyle, { firstChunk: number; headerBytes: number; alignment: number }>
> = {
  'little-endian': { firstChunk: 12, headerBytes: 8, alignment: 2 },
  'big-endian': { firstChunk: 12, headerBytes: 8, alignment: 2 },
  wave64: { firstChunk: 40, headerBytes: 24, alignment: 8 },
  caf: { firstChunk: 8, headerBytes: 12, alignment: 1 },
};

const MAX_CHUNKS = 4096;
const MAX_METADATA_BYTES = 2 ** 20;

export function isChunkId(bytes: Buffer): boolean {
  return /^[\w][ -~]{3}/.test(bytes.toString('latin1', 0, 4));
}

/** The size of a chunk's contents. In CAF, a negative one means "up to the end". */
export function chunkSize(header: Buffer, style: ChunkStyle): number {
  if (style === 'caf') return Number(header.readBigInt64BE(4));
  if (style === 'wave64') return Math.max(0, Number(header.readBigUInt64LE(16)) - CHUNK_SHAPES.wave64.headerBytes);
  return header[style === 'big-endian' ? 'readUInt32BE' : 'readUInt32LE'](4);
}

export async function* walkChunks(input: ByteInput, style: ChunkStyle): AsyncGenerator<Chunk> {
  const { firstChunk, headerBytes, alignment } = CHUNK_SHAPES[style];
  let position = firstChunk;
  for (let count = 0; count < MAX_CHUNKS; count++) {
    const header = await readAt(input, position, headerBytes);
    if (header.length < headerBytes) return;
    const size = chunkSize(header, style);
    const chunk = { id: header.toString('latin1', 0, 4), start: position + headerBytes, size };
    yield chunk;
    if (chunk.size < 0) return;
    const end = chunk.start + chunk.size;
    position = chunk.start + Math.ceil(chunk.size / alignment) * alignment;
    // Some writers leave out the pad byte after a chunk of odd size.
    if (position === end + 1 && input.size !== null && isChunkId(await readAt(input, end, 4))) position = end;
  }
}

export function readChunk(input: ByteInput, chunk: Chunk): Promise<Buffer> {
  return readAt(input, chunk.start, Math.min(chunk.size, MAX_METADATA_BYTES));
}

/** `size` is given for a chunk whose contents follow later. */
export function writeChunk(id: string, contents: Uint8Array, style: ChunkStyle, size = contents.length): Buffer {
  const chunk = Buffer.alloc(8 + contents.length + (contents.length % 2));
  chunk.write(id, 'latin1');
  chunk[style === 'big-endian' ? 'writeUInt32BE' : 'writeUInt32LE'](size, 4);
  chunk.set(contents, 8);
  return chunk;
}
