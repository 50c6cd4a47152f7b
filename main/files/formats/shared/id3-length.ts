/** The whole length of an ID3v2 tag, from its first ten bytes. */
export function id3Length(header: Buffer): number {
  const hasFooter = (header[5] & 0x10) !== 0;
  return (hasFooter ? 20 : 10) + header.subarray(6, 10).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
}
