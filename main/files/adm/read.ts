/** From a file's ADM chunks to the scene that they describe. */

import { pipeline, Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { createGunzip } from 'node:zlib';
import { readChna } from './chna.ts';
import { type AdmChunks, firstPieceOf } from './chunks.ts';
import { DocumentBuilder } from './document.ts';
import { ADM_LIMITS, AdmFault, admError } from './limits.ts';
import { type AdmScene, sceneOf } from './scene.ts';
import { XmlReader } from './xml-reader.ts';

function checkSize(bytes: number): void {
  if (bytes > ADM_LIMITS.xmlBytes)
    throw new AdmFault(`its XML is over ${ADM_LIMITS.xmlBytes / 2 ** 20} MB, which is the limit`);
}

/** `bxml` starts with two bytes that say whether it is gzipped (ITU-R BS.2088). */
async function* xmlPieces({ axml, bxml }: AdmChunks): AsyncGenerator<Buffer> {
  checkSize((axml ?? bxml)?.size ?? 0);
  if (axml || !bxml) return yield* axml?.pieces() ?? [];
  const body = async function* (): AsyncGenerator<Buffer> {
    let skipped = 2;
    for await (const piece of bxml.pieces()) {
      yield piece.subarray(skipped);
      skipped = 0;
    }
  };
  if ((await firstPieceOf(bxml))[0] === 0) return yield* body();
  try {
    yield* pipeline(Readable.from(body()), createGunzip({ chunkSize: 2 ** 20 }), () => {});
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code?.startsWith('Z_')
      ? new AdmFault('its compressed XML is damaged')
      : error;
  }
}

function encodingOf(start: Buffer): string {
  const [first, second] = start;
  if (first === 0xff || (first > 0 && second === 0)) return 'utf-16le';
  if (first === 0xfe || (first === 0 && second > 0)) return 'utf-16be';
  return /^<\?xml[^>]*encoding\s*=\s*.(iso-8859-1|windows-1252)/i.test(start.toString('latin1', 0, 200))
    ? 'latin1'
    : 'utf-8';
}

/** For UTF-8, `StringDecoder` makes strings of half the size, in half the time. */
function decoderFor(start: Buffer): (piece: Buffer) => string {
  const encoding = encodingOf(start);
  const decoder = encoding === 'utf-8' ? new StringDecoder('utf8') : new TextDecoder(encoding);
  return (piece) => (decoder instanceof StringDecoder ? decoder.write(piece) : decoder.decode(piece, { stream: true }));
}

/** `subject` names the file in an error. */
export async function readAdm(chunks: AdmChunks, trackCount: number, subject: string): Promise<AdmScene> {
  try {
    const chna = readChna(await firstPieceOf(chunks.chna), trackCount);
    if (chunks.sxml && !chunks.axml && !chunks.bxml) throw new AdmFault('it is serial ADM, which is not supported');
    const document = new DocumentBuilder();
    const reader = new XmlReader(document);
    let decode: ((piece: Buffer) => string) | undefined;
    let bytes = 0;
    for await (const piece of xmlPieces(chunks)) {
      bytes += piece.length;
      checkSize(bytes);
      decode ??= decoderFor(piece);
      reader.write(decode(piece));
    }
    reader.end();
    return sceneOf(document.elements, chna, trackCount);
  } catch (error) {
    throw error instanceof AdmFault ? admError(subject, error) : error;
  }
}
