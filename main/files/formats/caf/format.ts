import type { AudioFormat } from '../format.ts';

export const caf = {
  id: 'caf',
  label: 'CAF',
  extensions: ['caf'],
  signature: /^caff\0.{3}desc/s,
  readsPipes: true,
} as const satisfies AudioFormat;
