// The layers of small neural networks. Counts of outputs are multiples of four.
import { dot, peak } from './vector';

/**
 * Rounds values to 16-bit integers, and returns the size of one step. The integers' Euclidean norm stays under 2^15.5,
 * as that of each row of weights does, so no sum of their products can pass 2^31. It works in eights.
 */
function quantise(source: usize, target: usize, count: i32): f32 {
  const step = max(max(sqrt(dot(source, source, count)) / 46000, peak(source, count) / 32767), <f32>1e-20);
  const scales = f32x4.splat(1 / step);
  for (const end = source + ((<usize>count) << 2); source < end; source += 32, target += 16) {
    const low = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(source), scales)));
    const high = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(source, 16), scales)));
    v128.store(target, i16x8.narrow_i32x4_s(low, high));
  }
  return step;
}

/** Stores four outputs: bias + sum × the weights' step × the input's step. */
function storeOutputs(output: usize, sums: v128, header: usize, inputSteps: v128): void {
  const steps = f32x4.mul(v128.load(header, 128), inputSteps);
  v128.store(output, f32x4.add(v128.load(header), f32x4.mul(f32x4.convert_i32x4_s(sums), steps)));
}

/**
 * output = bias + weights × input. It multiplies 16-bit integers, which halves both the work and the memory to be read.
 * The outputs come in groups of 32. A group's table has 32 biases and 32 step sizes as floats, then for each pair of
 * inputs 32 pairs of integers. `work` takes the input as integers.
 */
export function denseLayer(
  table: usize,
  input: usize,
  inputCount: i32,
  work: usize,
  output: usize,
  outputCount: i32,
): void {
  const inputSteps = f32x4.splat(quantise(input, work, inputCount));
  const workEnd = work + ((<usize>inputCount) << 1);
  for (const outputEnd = output + ((<usize>outputCount) << 2); output < outputEnd; output += 128) {
    const header = table;
    let sum0 = i32x4.splat(0);
    let sum1 = i32x4.splat(0);
    let sum2 = i32x4.splat(0);
    let sum3 = i32x4.splat(0);
    let sum4 = i32x4.splat(0);
    let sum5 = i32x4.splat(0);
    let sum6 = i32x4.splat(0);
    let sum7 = i32x4.splat(0);
    table += 256;
    for (let at = work; at < workEnd; at += 4, table += 128) {
      const pair = v128.load32_splat(at);
      sum0 = i32x4.add(sum0, i32x4.dot_i16x8_s(pair, v128.load(table)));
      sum1 = i32x4.add(sum1, i32x4.dot_i16x8_s(pair, v128.load(table, 16)));
      sum2 = i32x4.add(sum2, i32x4.dot_i16x8_s(pair, v128.load(table, 32)));
      sum3 = i32x4.add(sum3, i32x4.dot_i16x8_s(pair, v128.load(table, 48)));
      sum4 = i32x4.add(sum4, i32x4.dot_i16x8_s(pair, v128.load(table, 64)));
      sum5 = i32x4.add(sum5, i32x4.dot_i16x8_s(pair, v128.load(table, 80)));
      sum6 = i32x4.add(sum6, i32x4.dot_i16x8_s(pair, v128.load(table, 96)));
      sum7 = i32x4.add(sum7, i32x4.dot_i16x8_s(pair, v128.load(table, 112)));
    }
    storeOutputs(output, sum0, header, inputSteps);
    storeOutputs(output + 16, sum1, header + 16, inputSteps);
    storeOutputs(output + 32, sum2, header + 32, inputSteps);
    storeOutputs(output + 48, sum3, header + 48, inputSteps);
    storeOutputs(output + 64, sum4, header + 64, inputSteps);
    storeOutputs(output + 80, sum5, header + 80, inputSteps);
    storeOutputs(output + 96, sum6, header + 96, inputSteps);
    storeOutputs(output + 112, sum7, header + 112, inputSteps);
  }
}

/** 1 / (1 + e^−x). x is held within ±20, which keeps products of gates clear of denormal numbers. */
function sigmoid(x: v128): v128 {
  // e^−x = 2^whole × e^rest, where |rest| ≤ ln 2 / 2 is small enough for six terms of the Taylor series.
  const held = f32x4.pmin(f32x4.pmax(x, f32x4.splat(-20)), f32x4.splat(20));
  const octaves = f32x4.mul(held, f32x4.splat(-Mathf.LOG2E));
  const whole = f32x4.nearest(octaves);
  const rest = f32x4.mul(f32x4.sub(octaves, whole), f32x4.splat(Mathf.LN2));
  const one = f32x4.splat(1);
  let series = f32x4.add(f32x4.splat(1.0 / 120), f32x4.mul(rest, f32x4.splat(1.0 / 720)));
  series = f32x4.add(f32x4.splat(1.0 / 24), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(1.0 / 6), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(0.5), f32x4.mul(rest, series));
  series = f32x4.add(one, f32x4.mul(rest, f32x4.add(one, f32x4.mul(rest, series))));
  const exponential = i32x4.add(series, i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 23));
  return f32x4.div(one, f32x4.add(one, exponential));
}

/** tanh x = 2 sigmoid(2x) − 1 */
function tanh(x: v128): v128 {
  const half = sigmoid(f32x4.add(x, x));
  return f32x4.sub(f32x4.add(half, half), f32x4.splat(1));
}

export function applySigmoid(values: usize, count: i32): void {
  for (const end = values + ((<usize>count) << 2); values < end; values += 16) {
    v128.store(values, sigmoid(v128.load(values)));
  }
}

/** One step of an LSTM. `gates` holds `count` sums for each of the input, forget, candidate and output gates. */
export function lstmStep(gates: usize, cell: usize, hidden: usize, count: i32): void {
  const bytes = (<usize>count) << 2;
  for (let at: usize = 0; at < bytes; at += 16) {
    const added = f32x4.mul(sigmoid(v128.load(gates + at)), tanh(v128.load(gates + 2 * bytes + at)));
    const kept = f32x4.mul(sigmoid(v128.load(gates + bytes + at)), v128.load(cell + at));
    const sum = f32x4.add(added, kept);
    // A cell that only decays would reach denormal numbers, which are slow.
    const state = v128.and(sum, f32x4.gt(f32x4.abs(sum), f32x4.splat(1e-20)));
    v128.store(cell + at, state);
    v128.store(hidden + at, f32x4.mul(sigmoid(v128.load(gates + 3 * bytes + at)), tanh(state)));
  }
}

/** target = √(re² + im²) */
export function magnitudes(re: usize, im: usize, target: usize, count: i32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const real = v128.load(re + at);
    const imaginary = v128.load(im + at);
    v128.store(target + at, f32x4.sqrt(f32x4.add(f32x4.mul(real, real), f32x4.mul(imaginary, imaginary))));
  }
}

/** values = min(gain × √values, cap) */
export function cappedRoots(values: usize, count: i32, gain: f32, cap: f32): void {
  for (const end = values + ((<usize>count) << 2); values < end; values += 16) {
    v128.store(values, f32x4.pmin(f32x4.mul(f32x4.sqrt(v128.load(values)), f32x4.splat(gain)), f32x4.splat(cap)));
  }
}
