/** What a picture's own header says. */

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG/, 'image/png'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^BM/, 'image/bmp'],
];

/** Taggers often state the wrong type, so the content comes first. */
export function mimeTypeOf(data: Buffer, stated = ''): string {
  const start = data.toString('latin1', 0, 12);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1] ?? stated;
}

/** Width, height and bits a pixel of a PNG or JPEG. Zeros stand for unknown. */
export function imageSize(data: Buffer): [number, number, number] {
  const type = mimeTypeOf(data);
  if (type === 'image/png' && data.length >= 26) {
    const samplesByColourType = [1, 0, 3, 1, 2, 0, 4];
    return [data.readUInt32BE(16), data.readUInt32BE(20), data[24] * (samplesByColourType[data[25]] ?? 0)];
  }
  for (let at = 2; type === 'image/jpeg' && at + 10 <= data.length; at += 2 + data.readUInt16BE(at + 2)) {
    const isStartOfFrame = data[at + 1] >= 0xc0 && data[at + 1] <= 0xc2;
    if (isStartOfFrame) return [data.readUInt16BE(at + 7), data.readUInt16BE(at + 5), data[at + 4] * data[at + 9]];
  }
  return [0, 0, 0];
}
