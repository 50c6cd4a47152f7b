/** What the microphones hear. Pure, so that the window can draw their patterns. */
import { dbToGain, RADIANS_PER_DEGREE } from '../../core/units.ts';

/** q in the pattern q + (1 − q)·cos θ. */
const OMNI_SHARES = { cardioid: 0.5, supercardioid: (Math.sqrt(3) - 1) / 2, hypercardioid: 0.25, figure8: 0 } as const;

export interface MicrophoneSetup {
  readonly array: 'xy' | 'ms' | 'ambix';
  readonly pattern: keyof typeof OMNI_SHARES;
  readonly omniShare: number | null;
  readonly angleDeg: number;
  readonly sideDb: number;
}

/** One input channel: its response is `omni + cosine × cos(azimuth − aimDeg)` in the horizontal plane. */
export interface Microphone {
  readonly name: string;
  readonly aimDeg: number;
  readonly omni: number;
  readonly cosine: number;
}

export function microphoneGain({ aimDeg, omni, cosine }: Microphone, azimuthDeg: number): number {
  return omni + cosine * Math.cos((azimuthDeg - aimDeg) * RADIANS_PER_DEGREE);
}

const pair = (omni: number, aimDeg: number): Microphone[] => [
  { name: 'L', aimDeg, omni, cosine: 1 - omni },
  { name: 'R', aimDeg: -aimDeg, omni, cosine: 1 - omni },
];

/** The input's channels, in order. */
export function microphonesOf(setup: MicrophoneSetup): Microphone[] {
  const omni = setup.omniShare ?? OMNI_SHARES[setup.pattern];
  switch (setup.array) {
    case 'xy':
      return pair(omni, setup.angleDeg / 2);
    case 'ms':
      return [
        { name: 'M', aimDeg: 0, omni, cosine: 1 - omni },
        { name: 'S', aimDeg: 90, omni: 0, cosine: dbToGain(setup.sideDb) },
      ];
    case 'ambix':
      return [
        { name: 'W', aimDeg: 0, omni: 1, cosine: 0 },
        { name: 'Y', aimDeg: 90, omni: 0, cosine: 1 },
        { name: 'Z', aimDeg: 0, omni: 0, cosine: 0 },
        { name: 'X', aimDeg: 0, omni: 0, cosine: 1 },
      ];
  }
}

/** The fixed beamformer for mid/side: the pair that sum and difference make, and its gains, at unit gain on axis. */
export function virtualPair([mid, side]: readonly Microphone[]): { microphones: Microphone[]; gains: number[][] } {
  const scale = 1 / (mid.omni + Math.hypot(mid.cosine, side.cosine));
  return {
    microphones: pair(mid.omni * scale, Math.atan2(side.cosine, mid.cosine) / RADIANS_PER_DEGREE),
    gains: [1, -1].map((sign) => [scale, sign * scale]),
  };
}

/** A plane wave in first-order AmbiX: ACN order (W Y Z X) and SN3D scaling. */
export function ambixVector(azimuthDeg: number, elevationDeg: number): number[] {
  const [azimuth, elevation] = [azimuthDeg * RADIANS_PER_DEGREE, elevationDeg * RADIANS_PER_DEGREE];
  return [1, Math.sin(azimuth) * Math.cos(elevation), Math.sin(elevation), Math.cos(azimuth) * Math.cos(elevation)];
}
