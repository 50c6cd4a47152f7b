import type { AudioFormat } from '../format.ts';

/** MP3 has no signature: its reader looks for a series of valid frame headers. */
export const mp3 = {
  id: 'mp3',
  label: 'MP3',
  extensions: ['mp3'],
  signature: null,
} as const satisfies AudioFormat;
