import type { AdmChunks } from './chunks.ts';

const LONGEST_TAG_BYTES = 4096;

/** A source's ADM for a copy of its tracks. The XML states each track's rate and depth, and only those are changed. */
export async function restated(chunks: AdmChunks, sampleRate: number, bitDepth: number): Promise<AdmChunks> {
  const { axml } = chunks;
  if (!axml) return chunks;
  const corrected = (xml: string): Buffer =>
    Buffer.from(
      xml.replace(/<(\w{1,32}:)?audioTrackUID\s[^<>]*>/g, (tag) =>
        tag
          .replace(/(\ssampleRate\s*=\s*["'])\d+/, `$1${sampleRate}`)
          .replace(/(\sbitDepth\s*=\s*["'])\d+/, `$1${bitDepth}`),
      ),
      'latin1',
    );
  const pieces = async function* (): AsyncGenerator<Buffer> {
    let rest = '';
    for await (const piece of axml.pieces()) {
      const xml = rest + piece.toString('latin1');
      const lastTag = xml.lastIndexOf('<');
      rest = lastTag >= 0 && xml.length - lastTag < LONGEST_TAG_BYTES ? xml.slice(lastTag) : '';
      yield corrected(xml.slice(0, xml.length - rest.length));
    }
    yield corrected(rest);
  };
  let size = 0;
  for await (const piece of pieces()) size += piece.length;
  return { ...chunks, axml: { size, pieces } };
}
