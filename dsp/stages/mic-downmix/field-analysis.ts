/** The analysis: a band's sound field as one plane wave in a diffuse field, from the microphones' covariance. */
import { clamp, RADIANS_PER_DEGREE } from '../../core/units.ts';
import type { BandCovariance } from './band-covariance.ts';
import type { Microphone } from './microphones.ts';

/** The one-channel filters take over across this range of coherence, around the patent's threshold of 0.9. */
const BLEND_COHERENCE = [0.86, 0.94] as const;
/** The cosine of 66° of elevation. Above that, the azimuth becomes unreliable. */
const OVERHEAD_COSINE = 0.4;
/** Half of the direct power is kept at a direct-to-diffuse ratio of this over √(samples averaged): twice the chance level. */
const CHANCE_RATIO = 10;

/** `analyse` leaves its results in the fields. The band must not be silent. */
export abstract class FieldAnalysis {
  /** The steering vector: the plane wave's gain in each microphone. */
  readonly steering: Float64Array;
  /** The steering times the inverse of the diffuse field's covariance. */
  readonly whitened: Float64Array;
  /** How much the best beam towards the source raises it over the diffuse field. */
  arrayGain = 0;
  directPower = 0;
  diffusePower = 0;
  /** Where the direction lies in the model's table, from 0 to 1. */
  position = 0.5;
  /** How far the one-channel filters replace those that mix the microphones. */
  singleShare = 0;
  /** The direct power that weighs as much in the microphones as a unit of diffuse power. */
  private readonly diffuseWeight: number;

  constructor(microphoneCount: number, diffuseWeight: number) {
    this.diffuseWeight = diffuseWeight;
    this.steering = new Float64Array(microphoneCount);
    this.whitened = new Float64Array(microphoneCount);
  }

  analyse(covariances: BandCovariance, band: number): void {
    this.split(covariances.smoothed[band]);
    const { steering, whitened, directPower } = this;
    this.arrayGain = 0;
    for (let row = 0; row < steering.length; row++) this.arrayGain += whitened[row] * steering[row];
    // A short average of a diffuse field shows a weak, spurious source. It is counted as diffuse, or ambience would flutter.
    const significance = (directPower * this.arrayGain) ** 2 * covariances.sampleCount(band);
    const chanceLevel = (CHANCE_RATIO * this.diffusePower) ** 2;
    const spuriousPower = significance > 0 ? (directPower * chanceLevel) / (significance + chanceLevel) : 0;
    this.directPower -= spuriousPower;
    this.diffusePower += spuriousPower / this.diffuseWeight;
  }

  /** The diffuse share of the power in the microphones. */
  get diffuseness(): number {
    const diffuse = this.diffuseWeight * this.diffusePower;
    return diffuse / (diffuse + this.directPower);
  }

  /** Sets every result but `arrayGain`, with no correction for estimation noise. */
  protected abstract split(covariance: Float64Array): void;
}

/** The coherence of a pair in a three-dimensional diffuse field. */
export function diffuseCoherence({ omni, cosine, aimDeg }: Microphone): number {
  return (omni ** 2 + (cosine ** 2 * Math.cos(2 * aimDeg * RADIANS_PER_DEGREE)) / 3) / (omni ** 2 + cosine ** 2 / 3);
}

/** The steering has unit length, and the diffuse power is that in each microphone. */
export class PairAnalysis extends FieldAnalysis {
  private readonly coherence: number;

  constructor(coherence: number) {
    super(2, 2);
    this.coherence = coherence;
  }

  protected split(covariance: Float64Array): void {
    const { coherence, steering, whitened } = this;
    const left = covariance[0];
    const cross = covariance[1];
    const right = covariance[3];
    const a = 1 - coherence ** 2;
    const b = left + right - 2 * coherence * cross;
    const c = Math.max(0, left * right - cross ** 2);
    // The patent's smaller root, in the form that does not cancel for a dry source.
    const diffuse = Math.min(left, right, (2 * c) / (b + Math.sqrt(Math.max(0, b * b - 4 * a * c))));
    // The angle between the source's difference and sum: 45° in the right microphone's null, 90° in antiphase.
    const balance = Math.atan2(left - right, 2 * (cross - coherence * diffuse)) / 2;
    this.diffusePower = diffuse;
    this.directPower = left + right - 2 * diffuse;
    this.position = 0.5 + balance / Math.PI;
    steering[0] = Math.sin(Math.PI / 4 + balance);
    steering[1] = Math.cos(Math.PI / 4 + balance);
    whitened[0] = (steering[0] - coherence * steering[1]) / a;
    whitened[1] = (steering[1] - coherence * steering[0]) / a;
    const measured = c > 0 ? Math.abs(cross) / Math.sqrt(left * right) : 1;
    this.singleShare = clamp((measured - BLEND_COHERENCE[0]) / (BLEND_COHERENCE[1] - BLEND_COHERENCE[0]), 0, 1);
  }
}

/** The direction is that of the intensity vector. Both powers are those in W. */
export class AmbixAnalysis extends FieldAnalysis {
  constructor() {
    super(4, 1);
  }

  protected split(covariance: Float64Array): void {
    const { steering, whitened } = this;
    const horizontal = covariance[1] ** 2 + covariance[3] ** 2;
    const intensity = Math.sqrt(horizontal + covariance[2] ** 2);
    const energy = (covariance[0] + covariance[5] + covariance[10] + covariance[15]) / 2;
    steering[0] = 1;
    whitened[0] = 1;
    for (let axis = 1; axis < 4; axis++) {
      steering[axis] = intensity > 0 ? covariance[axis] / intensity : 0;
      whitened[axis] = 3 * steering[axis];
    }
    // Sound from overhead counts as diffuse, because its azimuth is unstable.
    this.directPower = intensity > 0 ? Math.min(intensity, horizontal / intensity / OVERHEAD_COSINE ** 2) : 0;
    this.diffusePower = Math.max(0, energy - this.directPower);
    this.position = 0.5 + Math.atan2(covariance[1], covariance[3]) / (2 * Math.PI);
  }
}
