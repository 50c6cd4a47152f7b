/** The least-squares filters that turn a band of the microphones into the outputs. */
import { clamp } from '../../core/units.ts';
import type { FieldAnalysis } from './field-analysis.ts';
import { lookUp, type Model } from './model.ts';

/** A microphone that barely hears the source is raised by this at most, since what it holds is mostly noise. */
const MAX_SINGLE_GAIN = 2;
/** In one frame, an output may exceed the band's loudest microphone by this, which cardioids at 90° need at 70°. */
const MAX_FRAME_GAIN = 1.55;
/** Keeps 0/0 out of the filter for a dry source in a microphone's null. */
const MIN_DIFFUSE_RATIO = 1e-9;

export class WienerFilters {
  /** What `solve` leaves: a gain for each microphone. */
  readonly gains: Float64Array;
  private readonly model: Model;
  private readonly field: FieldAnalysis;
  private readonly isSingle: boolean;

  constructor(model: Model, field: FieldAnalysis, isSingle: boolean) {
    this.model = model;
    this.field = field;
    this.isSingle = isSingle;
    this.gains = new Float64Array(field.steering.length);
  }

  /** For the field as last analysed. `frameCovariance` is that of the frame alone, with no smoothing. */
  solve(output: number, frameCovariance: Float64Array): void {
    const { gains, model, field } = this;
    const { steering, whitened, directPower, arrayGain } = field;
    const { beams, diffuseGains, boost } = model;
    const count = gains.length;
    const diffusePower = field.diffusePower + MIN_DIFFUSE_RATIO * directPower;
    const directGain = lookUp(model.outputGains, diffuseGains.length, output, field.position);
    const diffuseGain = diffuseGains[output];
    let beamResponse = 0;
    for (let row = 0; row < count; row++) beamResponse += beams[output * count + row] * steering[row];
    const wanted =
      (directGain * beamResponse * directPower + diffuseGain * diffusePower) /
      (beamResponse ** 2 * directPower + diffusePower);
    const single = clamp(wanted, -MAX_SINGLE_GAIN * boost, MAX_SINGLE_GAIN * boost);
    // R·H = r by the Sherman-Morrison formula: the output's beam, with the source in it set to the level it should have.
    const correction =
      ((directGain - diffuseGain * beamResponse) * directPower) / (diffusePower + directPower * arrayGain);
    const share = this.isSingle ? 1 : field.singleShare;
    for (let row = 0; row < count; row++) {
      const beam = beams[output * count + row];
      gains[row] = share * single * beam + (1 - share) * (diffuseGain * beam + correction * whitened[row]);
    }
    this.limit(frameCovariance);
  }

  /** A frame that is unlike the smoothed statistics, such as an attack, could otherwise come out much too loud. */
  private limit(covariance: Float64Array): void {
    const { gains } = this;
    const count = gains.length;
    let power = 0;
    let loudest = 0;
    for (let row = 0; row < count; row++) {
      loudest = Math.max(loudest, covariance[row * count + row]);
      for (let column = 0; column < count; column++)
        power += gains[row] * gains[column] * covariance[row * count + column];
    }
    const allowed = loudest * (MAX_FRAME_GAIN * this.model.boost) ** 2;
    if (power <= allowed) return;
    for (let row = 0; row < count; row++) gains[row] *= Math.sqrt(allowed / power);
  }
}
