/** Damage for the parsers' seeded tests. */
import fc from 'fast-check';

/** Makes the checksums of an Ogg file's pages right again, so that a mutation reaches the parsers behind them. */
export function mendOggChecksums(bytes) {
  for (let start = 0; bytes.toString('latin1', start, start + 4) === 'OggS' && start + 27 < bytes.length; ) {
    const body = start + 27 + bytes[start + 26];
    const end = bytes.subarray(start + 27, body).reduce((sum, length) => sum + length, body);
    let crc = 0;
    for (const byte of bytes.fill(0, start + 22, start + 26).subarray(start, end)) {
      crc ^= byte << 24;
      for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
    }
    bytes.writeInt32LE(crc, start + 22);
    start = end;
  }
}

/** Copies of `original` with up to four small edits after its first `keptBytes`, some of them cut short too. */
export function mutations(original, keptBytes) {
  const place = fc.noBias(fc.integer({ min: keptBytes, max: original.length - 4 }));
  const extremes = fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [127, 255, 255, 127]);
  const edit = fc.tuple(place, fc.oneof(fc.uint8Array({ minLength: 1, maxLength: 4 }), extremes));
  const length = fc.oneof({ arbitrary: fc.constant(undefined), weight: 5 }, place);
  return fc.tuple(fc.array(edit, { minLength: 1, maxLength: 4 }), length).map(([edits, end]) => {
    const bytes = Buffer.from(original);
    for (const [at, values] of edits) bytes.set(values, at);
    return bytes.subarray(0, end);
  });
}
