/** Real spherical harmonics in AmbiX's convention: ACN order, SN3D, and no Condon-Shortley sign. */
import type { Vector } from './geometry.ts';

export const orderOfAcn = (acn: number): number => Math.floor(Math.sqrt(acn));

/** What a plane wave from this direction, a unit vector, puts in each channel. */
export function harmonics([x, y, z]: Vector, order: number): Float64Array {
  const values = new Float64Array((order + 1) ** 2);
  const azimuth = Math.atan2(-x, y);
  const level = Math.hypot(x, y);
  // The associated Legendre functions are built up already scaled by √((n − m)! / (n + m)!).
  let diagonal = 1;
  for (let m = 0; m <= order; m++) {
    if (m > 0) diagonal *= level * Math.sqrt((2 * m - 1) / (2 * m));
    let [older, legendre] = [0, diagonal];
    for (let n = m; n <= order; n++) {
      const weight = m === 0 ? legendre : Math.SQRT2 * legendre;
      values[n * n + n - m] = weight * Math.sin(m * azimuth);
      values[n * n + n + m] = weight * Math.cos(m * azimuth);
      const next = ((2 * n + 1) * z * legendre - Math.sqrt(n * n - m * m) * older) / Math.sqrt((n + 1) ** 2 - m * m);
      [older, legendre] = [legendre, next];
    }
  }
  return values;
}

/** The AmbiX channel of each of FuMa's WXYZ RSTUV KLMNOPQ. */
export const ACN_OF_FUMA: readonly number[] = [0, 3, 1, 2, 6, 7, 5, 8, 4, 12, 13, 11, 14, 10, 15, 9];

/** FuMa over SN3D, by order and then by the size of the degree. */
const FUMA_FACTORS = [[1 / 2], [1, 1], [1, 4 / 3, 4 / 3], [1, 45 / 32, 9 / 5, 8 / 5]].map((row) => row.map(Math.sqrt));

export type Normalisation = 'SN3D' | 'N3D' | 'FuMa';

/** The gain that brings a channel to SN3D. FuMa stops at third order. */
export function gainToSn3d(acn: number, normalisation: Normalisation): number {
  const order = orderOfAcn(acn);
  if (normalisation === 'FuMa') return 1 / FUMA_FACTORS[order][Math.abs(acn - order * order - order)];
  return normalisation === 'N3D' ? 1 / Math.sqrt(2 * order + 1) : 1;
}
