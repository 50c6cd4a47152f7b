/** Fits the separator's network: least squared error for the centre, and cross-entropy for the ambience mask. */
import { Random } from '../../dsp/blocks/random.ts';
import { type Layer, WEIGHT_ONE } from '../../dsp/stages/upmix/network.ts';
import { FEATURE_COUNT } from '../../dsp/stages/upmix/separator.ts';
import { DenseLayer } from './dense-layer.ts';
import { EXAMPLE_SIZE, POWER } from './examples.ts';

const BATCH = 512;
const LEARNING_RATE = 0.012;
/** Ambience that stays in front costs this many times as much as dry sound that reaches the surrounds. */
const AMBIENCE_BIAS = 4;
/** The mask's share of the loss, against the centre's. */
const MASK_WEIGHT = 0.5;
/** Each scene counts by its error in dB, down to these errors relative to its power. */
const LEAST_CENTRE_ERROR = 0.003;
const LEAST_MASK_ERROR = 0.01;
/** Inputs are centred and divided by this, which brings them near ±1. */
const INPUT_SCALE = 2.5;

/** The kernels' 2ˣ, which is straight between whole numbers. */
function exp2(x: number): number {
  const bounded = Math.max(-24, Math.min(24, x));
  const whole = Math.floor(bounded);
  return (1 + bounded - whole) * (whole < 0 ? 1 / (1 << -whole) : 1 << whole);
}

function featureMeans(scenes: readonly Float32Array[]): Float64Array {
  const means = new Float64Array(FEATURE_COUNT);
  for (const examples of scenes) {
    const share = EXAMPLE_SIZE / examples.length / scenes.length;
    for (let at = 0; at < examples.length; at += EXAMPLE_SIZE)
      for (let index = 0; index < FEATURE_COUNT; index++) means[index] += share * examples[at + index];
  }
  return means;
}

/** In fixed point, with the centring and scaling of the inputs folded into the first layer. */
function quantise(layers: readonly DenseLayer[], means: Float64Array): Layer[] {
  return layers.map(({ weights, input, unitCount }, depth) =>
    Array.from({ length: unitCount }, (_, unit) => {
      const row = [...weights.subarray(unit * input.length, (unit + 1) * input.length)];
      const scale = depth === 0 ? WEIGHT_ONE / INPUT_SCALE : WEIGHT_ONE;
      const steps = row.slice(0, -1).map((weight) => Math.round(weight * scale));
      if (steps.some((step) => Math.abs(step) >= 2 ** 15)) throw new Error('A weight does not fit 16 bits.');
      const offset = depth === 0 ? steps.reduce((sum, step, index) => sum + step * means[index], 0) : 0;
      return [...steps, Math.round(row[steps.length] * WEIGHT_ONE - offset)];
    }),
  );
}

export function fitNetwork(scenes: readonly Float32Array[], hiddenSizes: readonly number[], steps: number): Layer[] {
  const random = new Random(1);
  const sizes = [FEATURE_COUNT, ...hiddenSizes, 3];
  const layers = sizes.slice(1).map((size, depth) => new DenseLayer(sizes[depth], size, random));
  const last = layers.length - 1;
  const means = featureMeans(scenes);
  const output = new Float64Array(3);
  const slopes = new Float64Array(3);
  const centreErrors = new Float64Array(scenes.length).fill(0.03);
  const maskErrors = new Float64Array(scenes.length).fill(0.1);

  function learnFrom(scene: number): void {
    const examples = scenes[scene];
    const count = examples.length / EXAMPLE_SIZE;
    const at = EXAMPLE_SIZE * Math.floor(random.uniform() * count);
    for (let index = 0; index < FEATURE_COUNT; index++)
      layers[0].input[index] = (examples[at + index] - means[index]) / INPUT_SCALE;
    for (let depth = 0; depth < last; depth++) layers[depth].forward(layers[depth + 1].input, true);
    layers[last].forward(output, false);

    const leftOdds = exp2(output[0]);
    const rightOdds = exp2(output[1]);
    const left = leftOdds / (1 + leftOdds + rightOdds);
    const right = rightOdds / (1 + leftOdds + rightOdds);
    const byLeft =
      left * examples[at + POWER.left] + right * examples[at + POWER.cross] - examples[at + POWER.leftByCentre];
    const byRight =
      right * examples[at + POWER.right] + left * examples[at + POWER.cross] - examples[at + POWER.rightByCentre];
    const along = left * byLeft + right * byRight;
    const centreError =
      along +
      examples[at + POWER.centre] -
      left * examples[at + POWER.leftByCentre] -
      right * examples[at + POWER.rightByCentre];
    const centreWeight = 2 / (centreErrors[scene] + LEAST_CENTRE_ERROR);
    slopes[0] = centreWeight * left * (byLeft - along);
    slopes[1] = centreWeight * right * (byRight - along);

    const mask = 1 - 1 / (1 + exp2(output[2]));
    const leaked = mask * examples[at + POWER.dryFeed];
    const lost = (1 - mask) * AMBIENCE_BIAS * examples[at + POWER.ambientFeed];
    slopes[2] = (MASK_WEIGHT * (leaked - lost)) / (maskErrors[scene] + LEAST_MASK_ERROR);

    centreErrors[scene] += 0.002 * (count * centreError - centreErrors[scene]);
    maskErrors[scene] += 0.002 * (count * (leaked + lost) - maskErrors[scene]);
    for (let depth = last; depth >= 0; depth--)
      layers[depth].backward(depth === last ? slopes : layers[depth + 1].inputSlopes);
  }

  const meanDb = (errors: Float64Array): string =>
    (errors.reduce((sum, error) => sum + 10 * Math.log10(Math.max(error, 1e-3)), 0) / errors.length).toFixed(2);
  for (let step = 1; step <= steps; step++) {
    for (let example = 0; example < BATCH; example++) learnFrom(Math.floor(random.uniform() * scenes.length));
    for (const layer of layers) layer.step(LEARNING_RATE * Math.min(step / 200, 1 - step / steps));
    if (step % (steps / 4) === 0)
      console.log(`Step ${step}: centre error ${meanDb(centreErrors)} dB, mask error ${meanDb(maskErrors)} dB`);
  }
  return quantise(layers, means);
}
