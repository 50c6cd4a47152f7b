import type { AudioFormat } from '../format.ts';

export const flac = {
  id: 'flac',
  label: 'FLAC',
  extensions: ['flac'],
  signature: /^fLaC/,
  writes: {
    depths: ['16', '24'],
    maxChannels: 8,
    hasFixedOrder: true,
    byteOrder: 'little-endian',
    extensions: ['flac'],
  },
} as const satisfies AudioFormat;
