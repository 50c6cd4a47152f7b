/** Maps a position in the model's table (0 to 1) to a source's azimuth, and to the gain that undoes the array's directivity. */
import { clamp, RADIANS_PER_DEGREE } from '../../core/units.ts';
import { type Microphone, microphoneGain } from './microphones.ts';

/** Undoing the pair's directivity stops here, or a dead channel would count as a very loud source behind. */
const MAX_DIRECTIVITY_GAIN = 2;
/** A balance that no direction explains fades out of the model over this angle. */
const OUTSIDE_FADE_DEG = 10;
/** So do the last degrees before antiphase, where left and right cannot be told apart. */
const ANTIPHASE_FADE_DEG = 6;

export interface Direction {
  readonly azimuthDeg: number;
  /** From the amplitude that the analysis finds to that of the source. */
  readonly gain: number;
  /** 1 where the model holds. Towards 0, the sound passes as the microphones have it. */
  readonly modelShare: number;
  /** The steering vector at this position. Only a pair needs it. */
  readonly steering: readonly number[];
}

export const ambixDirection = (position: number): Direction => ({
  azimuthDeg: 360 * (position - 0.5),
  gain: 1,
  modelShare: 1,
  steering: [0, 0, 0, 0],
});

/** The largest balance angle of any source: 90° (antiphase) with rear lobes, and otherwise the maximum over azimuth. */
function widestBalanceDeg({ omni, cosine, aimDeg }: Microphone): number {
  const forward = cosine * Math.cos(aimDeg * RADIANS_PER_DEGREE);
  if (omni <= forward) return 90;
  return (
    Math.atan2(cosine * Math.sin(aimDeg * RADIANS_PER_DEGREE), Math.sqrt(omni ** 2 - forward ** 2)) / RADIANS_PER_DEGREE
  );
}

/** Inverts tan(balance) = difference / sum of the two patterns, for the solution nearer the front. */
function azimuthOfBalance({ omni, cosine, aimDeg }: Microphone, balanceDeg: number): number {
  const [aim, balance] = [aimDeg * RADIANS_PER_DEGREE, balanceDeg * RADIANS_PER_DEGREE];
  const x = cosine * Math.sin(aim) * Math.cos(balance);
  const y = cosine * Math.cos(aim) * Math.sin(balance);
  return (
    (Math.atan2(y, x) + Math.asin(clamp((omni * Math.sin(balance)) / Math.hypot(x, y), -1, 1))) / RADIANS_PER_DEGREE
  );
}

const pairSensitivity = (pair: readonly Microphone[], azimuthDeg: number): number =>
  Math.hypot(...pair.map((microphone) => microphoneGain(microphone, azimuthDeg)));

/** A source straight ahead keeps the power that it has in the microphones. */
export function pairDirection(pair: readonly Microphone[], position: number): Direction {
  const balanceDeg = 180 * (position - 0.5);
  const widestDeg = widestBalanceDeg(pair[0]);
  const azimuthDeg = azimuthOfBalance(pair[0], clamp(balanceDeg, -widestDeg, widestDeg));
  const offDeg = Math.abs(balanceDeg);
  const angle = (45 + balanceDeg) * RADIANS_PER_DEGREE;
  return {
    azimuthDeg,
    gain: Math.min(MAX_DIRECTIVITY_GAIN, pairSensitivity(pair, 0) / pairSensitivity(pair, azimuthDeg)),
    modelShare: clamp(Math.min(1 - (offDeg - widestDeg) / OUTSIDE_FADE_DEG, (90 - offDeg) / ANTIPHASE_FADE_DEG), 0, 1),
    steering: [Math.sin(angle), Math.cos(angle)],
  };
}
