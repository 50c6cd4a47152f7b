import type { AudioFormat } from '../format.ts';

export const aiff = {
  id: 'aiff',
  label: 'AIFF',
  extensions: ['aif', 'aiff', 'aifc'],
  signature: /^FORM.{4}AIF[FC]/s,
  readsPipes: true,
  writes: {
    depths: ['16', '24', '32f'],
    maxChannels: 32_767,
    byteOrder: 'big-endian',
    extensions: ['aiff', 'aif', 'aifc'],
  },
} as const satisfies AudioFormat;
