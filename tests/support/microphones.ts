/** Simulated coincident microphones. A scene is a sound field at one point: W, Y, Z and X with SN3D scaling. */
import { mix, pinkNoise, RATE, scaled } from './signals.ts';

export const OMNI_SHARES = { cardioid: 0.5, supercardioid: 0.366, hypercardioid: 0.25, figure8: 0 };
const radians = (deg) => (deg * Math.PI) / 180;

export function planeWave(signal, azimuthDeg, elevationDeg = 0) {
  const [azimuth, elevation] = [radians(azimuthDeg), radians(elevationDeg)];
  const gains = [
    1,
    Math.sin(azimuth) * Math.cos(elevation),
    Math.sin(elevation),
    Math.cos(azimuth) * Math.cos(elevation),
  ];
  return gains.map((gain) => scaled(signal, gain));
}

/** Equal sound from all directions leaves the four uncorrelated, with a third of W's power in each of the others. */
export const diffuseField = (seed, seconds, rms = 0.1, rate = RATE) =>
  [1, 3, 3, 3].map((divisor, axis) => pinkNoise(seed + 100 * axis, seconds, rms / Math.sqrt(divisor), rate));

export const together = (...scenes) => scenes[0].map((_, axis) => mix(...scenes.map((scene) => scene[axis])));

export function microphone([w, y, , x], omniShare, aimDeg) {
  const [left, forward] = [Math.sin, Math.cos].map((of) => (1 - omniShare) * of(radians(aimDeg)));
  return w.map((pressure, n) => omniShare * pressure + left * y[n] + forward * x[n]);
}

export const xyPair = (scene, omniShare = 0.5, angleDeg = 90) =>
  [1, -1].map((side) => microphone(scene, omniShare, (side * angleDeg) / 2));

export const midSide = (scene, omniShare = 0.5) => [microphone(scene, omniShare, 0), microphone(scene, 0, 90)];
