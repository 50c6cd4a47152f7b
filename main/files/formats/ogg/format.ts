import type { AudioFormat } from '../format.ts';

export const ogg = {
  id: 'ogg',
  label: 'Ogg',
  extensions: ['ogg', 'oga', 'opus'],
  signature: /^OggS/,
} as const satisfies AudioFormat;
