/** The container of a cue file: a signature, a version, and checksummed chunks. See docs/methods/cues.md. */

export const SIGNATURE = 'PERICUES';
export const CUE_FILE_VERSION = 1;
/** The signature and the version. */
export const PREAMBLE_BYTES = 12;
/** A chunk's tag, length and checksum. */
export const CHUNK_OVERHEAD_BYTES = 12;
/** Cue frames in every block but the last. */
export const BLOCK_FRAMES = 48;
/** The header's sample rate, FFT size and surround gain, before its band edges. */
export const HEADER_FIXED_BYTES = 12;

export type ChunkTag = 'HEAD' | 'CUES' | 'MARK' | 'DONE';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** The CRC-32 of zlib and PNG. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
