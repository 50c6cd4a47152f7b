import type { Random } from '../../dsp/blocks/random.ts';

/** A fully connected layer that learns by Adam. Its input ends with a constant 1, whose weights are the biases. */
export class DenseLayer {
  readonly input: Float64Array;
  readonly inputSlopes: Float64Array;
  /** A row for each unit. */
  readonly weights: Float64Array;
  readonly unitCount: number;
  private readonly gradient: Float64Array;
  private readonly meanGradient: Float64Array;
  private readonly meanSquare: Float64Array;

  constructor(inputCount: number, unitCount: number, random: Random) {
    const size = (inputCount + 1) * unitCount;
    this.unitCount = unitCount;
    this.input = new Float64Array(inputCount + 1).fill(1);
    this.inputSlopes = new Float64Array(inputCount + 1);
    this.weights = Float64Array.from({ length: size }, () => random.gaussian() / Math.sqrt(inputCount));
    this.gradient = new Float64Array(size);
    this.meanGradient = new Float64Array(size);
    this.meanSquare = new Float64Array(size);
  }

  forward(output: Float64Array, isRectified: boolean): void {
    const { input, weights, unitCount } = this;
    for (let unit = 0, at = 0; unit < unitCount; unit++) {
      let sum = 0;
      for (let index = 0; index < input.length; index++) sum += weights[at++] * input[index];
      output[unit] = isRectified && sum < 0 ? 0 : sum;
    }
  }

  /** Adds one example's gradient, given the loss's slope by each unit's sum. Rectified inputs get their slopes. */
  backward(slopes: Float64Array): void {
    const { input, inputSlopes, weights, gradient, unitCount } = this;
    inputSlopes.fill(0);
    for (let unit = 0; unit < unitCount; unit++) {
      const slope = slopes[unit];
      if (slope === 0) continue;
      for (let index = 0, at = unit * input.length; index < input.length; index++, at++) {
        gradient[at] += slope * input[index];
        inputSlopes[index] += slope * weights[at];
      }
    }
    for (let index = 0; index < input.length; index++) if (input[index] === 0) inputSlopes[index] = 0;
  }

  step(rate: number): void {
    const { weights, gradient, meanGradient, meanSquare } = this;
    for (let at = 0; at < weights.length; at++) {
      meanGradient[at] += 0.1 * (gradient[at] - meanGradient[at]);
      meanSquare[at] += 0.005 * (gradient[at] ** 2 - meanSquare[at]);
      weights[at] -= (rate * meanGradient[at]) / (Math.sqrt(meanSquare[at]) + 1e-12);
    }
    gradient.fill(0);
  }
}
