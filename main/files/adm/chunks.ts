/** The ADM chunks of a WAV file, as stored. The XML may be hundreds of megabytes, so it is read in pieces when needed. */
import type { Chunk } from '../formats/shared/chunks.ts';
import { type ByteInput, readAt } from '../io/bytes.ts';
import { ADM_LIMITS } from './limits.ts';

export interface StoredChunk {
  readonly size: number;
  /** It can be read any number of times, until its file is closed. */
  pieces(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** `bxml` is compressed XML, and `sxml` is serial ADM. */
const IDS = ['axml', 'bxml', 'sxml', 'chna', 'dbmd'] as const;
export type AdmChunks = Partial<Record<(typeof IDS)[number], StoredChunk>>;

const PIECE_BYTES = 2 ** 20;

export const chunkOf = (bytes: Buffer): StoredChunk => ({ size: bytes.length, pieces: () => [bytes] });

async function* piecesOf(input: ByteInput, start: number, size: number): AsyncGenerator<Buffer> {
  for (let done = 0; done < size; done += PIECE_BYTES) {
    const piece = await readAt(input, start + done, Math.min(PIECE_BYTES, size - done));
    if (piece.length === 0) return;
    yield piece;
  }
}

/** Notes the chunk if it is one of ADM's. A pipe cannot come back to it, so there it is read now. */
export async function keepAdmChunk(found: AdmChunks, input: ByteInput, { id, start, size }: Chunk): Promise<void> {
  const name = IDS.find((it) => it === id);
  if (!name || found[name]) return;
  if (input.size !== null) {
    const present = Math.min(size, input.size - start);
    found[name] = { size: present, pieces: (): AsyncGenerator<Buffer> => piecesOf(input, start, present) };
    return;
  }
  const pieces: Buffer[] = [];
  if (size <= ADM_LIMITS.xmlBytes) for await (const piece of piecesOf(input, start, size)) pieces.push(piece);
  found[name] = { size, pieces: (): Buffer[] => pieces };
}

export async function firstPieceOf(chunk: StoredChunk | undefined): Promise<Buffer> {
  for await (const piece of chunk?.pieces() ?? []) return piece;
  return Buffer.alloc(0);
}

/** `axml` carries other metadata too, such as an ISRC. It is `chna`, with a track in it, that makes a file ADM. */
export async function admOf(found: AdmChunks): Promise<AdmChunks | undefined> {
  return (await firstPieceOf(found.chna)).subarray(4).some((byte) => byte > 0) ? found : undefined;
}
