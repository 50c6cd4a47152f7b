import { layoutOf } from '../../core/layout-text.ts';
import type { Layout } from '../../core/layouts.ts';
import { RADIANS_PER_DEGREE } from '../../core/units.ts';

export interface SpeakerPlacement {
  readonly spacingCm: number;
  /** From the head to the point midway between the speakers. */
  readonly distanceCm: number;
}

/** The device's two speakers, L then R, each with its azimuth and its distance from the centre of the head. */
export function realSpeakerLayout({ spacingCm, distanceCm }: SpeakerPlacement): Layout {
  const azimuthDeg = Number((Math.atan2(spacingCm / 2, distanceCm) / RADIANS_PER_DEGREE).toFixed(2));
  const distanceM = Number((Math.hypot(spacingCm / 2, distanceCm) / 100).toFixed(3));
  return layoutOf([
    { name: 'L', azimuthDeg, elevationDeg: 0, distanceM },
    { name: 'R', azimuthDeg: -azimuthDeg, elevationDeg: 0, distanceM },
  ]);
}
