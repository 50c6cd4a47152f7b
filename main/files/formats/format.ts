/** What an audio file format declares. It is plain data, so the window and the command line's help can read it. */

export type BitDepth = '16' | '24' | '32f';

export interface WriteAbilities {
  readonly depths: readonly BitDepth[];
  readonly maxChannels: number;
  readonly byteOrder: 'little-endian' | 'big-endian';
  /** Players ignore what the file says of its channels, and go by their count. */
  readonly hasFixedOrder?: true;
  /** An output with one of these extensions takes this format. The first is given to new files. */
  readonly extensions: readonly string[];
  /** It takes the source's picture too, and `video/writer.ts` writes it. */
  readonly isVideo?: true;
}

export interface AudioFormat {
  /** The name of its folder, which holds `reader.ts`, and `writer.ts` if it can be written. */
  readonly id: string;
  readonly label: string;
  /** These pick a folder's files and filter dialogs. The format of an input is told by its content. */
  readonly extensions: readonly string[];
  /**
   * Tested on the first bytes after any ID3v2 tags, read as Latin-1. With `null`, the reader is tried on whatever
   * no earlier format took.
   */
  readonly signature: RegExp | null;
  /** The reader never seeks while it opens a file, so it can take a pipe. */
  readonly readsPipes?: true;
  readonly writes?: WriteAbilities;
}
