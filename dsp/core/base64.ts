interface NodeBuffers {
  readonly Buffer?: { from(text: string, encoding: 'base64'): Uint8Array };
}

/** Decodes embedded data into a buffer of its own. Node's decoder, where there is one, is far quicker. */
export function decodeBase64(base64: string): Uint8Array<ArrayBuffer> {
  const { Buffer } = globalThis as NodeBuffers;
  return Buffer
    ? new Uint8Array(Buffer.from(base64, 'base64'))
    : Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}
