import type { Biquad } from '../blocks/biquad-design.ts';
import { isLfe, type Speaker } from '../core/layouts.ts';

/** BS.1770 prints its two filters for 48 kHz only. These analogue corners give them back, and serve every rate. */
const SHELF = {
  frequencyHz: 1681.974450955533,
  q: 0.7071752369554196,
  gainDb: 3.999843853973347,
  midExponent: 0.4996667741545416,
};
const HIGH_PASS = { frequencyHz: 38.13547087602444, q: 0.5003270373238773 };

export function kWeighting(sampleRate: number): Biquad[] {
  const poles = (
    { frequencyHz, q }: typeof HIGH_PASS,
    rate: number,
  ): { k: number; a0: number; a1: number; a2: number } => {
    const k = Math.tan((Math.PI * frequencyHz) / rate);
    const a0 = 1 + k / q + k * k;
    return { k, a0, a1: (2 * (k * k - 1)) / a0, a2: (1 - k / q + k * k) / a0 };
  };
  const { k, a0, a1, a2 } = poles(SHELF, sampleRate);
  const high = 10 ** (SHELF.gainDb / 20);
  const mid = (high ** SHELF.midExponent * k) / SHELF.q;
  const low = poles(HIGH_PASS, sampleRate);
  // The printed high-pass has a little gain, which is kept the same at every rate.
  const gain = poles(HIGH_PASS, 48000).a0 / low.a0;
  return [
    { b0: (high + mid + k * k) / a0, b1: (2 * (k * k - high)) / a0, b2: (high - mid + k * k) / a0, a1, a2 },
    { b0: gain, b1: -2 * gain, b2: gain, a1: low.a1, a2: low.a2 },
  ];
}

/** The weight of a channel's power: 1.41 beside the listener, 0 for the LFE. */
export function loudnessWeight(speaker: Speaker): number {
  if (isLfe(speaker)) return 0;
  const azimuthDeg = Math.abs(speaker.azimuthDeg);
  return Math.abs(speaker.elevationDeg) < 30 && azimuthDeg >= 60 && azimuthDeg <= 120 ? 1.41 : 1;
}

export function powerToLufs(weightedPower: number): number {
  return -0.691 + 10 * Math.log10(weightedPower);
}
