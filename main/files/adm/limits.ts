import { PeriphonError } from '../../../dsp/core/errors.ts';

export const ADM_LIMITS = {
  xmlBytes: 512 * 2 ** 20,
  /** Of XML elements, and of objects or packs that hold one another. */
  depth: 32,
  /** One tag, comment or run of text. */
  tokenCharacters: 2 ** 20,
  /** Programmes, contents, objects and formats, with their references. */
  elements: 500_000,
  blocks: 2_000_000,
  /** Inside one audioBlockFormat. */
  blockElements: 256,
  /** Channels to render, counted over the whole programme. */
  channels: 16_384,
  /** Channels that play one track at the same time. */
  channelsPerTrack: 16,
  gainDb: 40,
} as const;

/** Something wrong in a file's ADM. The message continues "its ADM cannot be used: ". */
export class AdmFault extends Error {}

/** Text from the file, made short and printable for a message. */
export function quoted(text: string): string {
  return `"${text.slice(0, 60).replace(/[\p{Cc}\p{Cf}]/gu, ' ')}${text.length > 60 ? '…' : ''}"`;
}

export function admError(subject: string, fault: AdmFault): PeriphonError {
  return new PeriphonError(
    `${subject} has ADM metadata that cannot be used: ${fault.message}. Export it again, or open its bare tracks with --input-layout tracks.`,
  );
}
