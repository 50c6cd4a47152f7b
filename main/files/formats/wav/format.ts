import type { AudioFormat } from '../format.ts';

export const wav = {
  id: 'wav',
  label: 'WAV',
  extensions: ['wav', 'wave', 'bwf', 'rf64', 'bw64', 'w64', 'amb'],
  signature: /^((RIFF|RIFX|RF64|BW64).{4}WAVE|riff.{20}wave)/s,
  readsPipes: true,
  writes: {
    depths: ['16', '24', '32f'],
    maxChannels: 65_535,
    byteOrder: 'little-endian',
    extensions: ['wav', 'wave', 'bwf'],
  },
} as const satisfies AudioFormat;
