// The direct/diffuse split of one left/right pair. Its state is a table with a row for each quantity and a column for each
// band; `stride` is a row's length in bytes. The rows are listed again in ../../stages/upmix/pair-analysis.ts.
// tests/dsp/stages/upmix/scalar-bands.ts states the same formulas one band at a time.
import { sumLanes } from './lib/lanes';
import { blend, get, put, square } from './lib/table';

/** Three rows each: left power, right power, real cross-power. */
const NOW: usize = 0;
const SMOOTH: usize = 3;
/** The squared coherence that chance alone gives this band. */
const CHANCE: usize = 6;
/** Two rows each: the weights of the left and the right input in a signal. */
const DIRECT: usize = 7;
const DIFFUSE_LEFT: usize = 9;
const DIFFUSE_RIGHT: usize = 11;
const FEED_LEFT: usize = 13;
const FEED_RIGHT: usize = 15;
const FEED_MIDDLE: usize = 17;
/** The direct sound's place, 0 left to 1 right. */
const POSITION: usize = 19;
const DIRECT_POWER: usize = 20;
const DIFFUSE_POWER: usize = 21;
/** The feeds' power in this frame alone. */
const FEED_POWER: usize = 22;
/** The shares of the transient and the steady matrix. */
const TRANSIENT_SHARE: usize = 23;
const STEADY_SHARE: usize = 24;

export function upmixBandCovariance(
  left: usize,
  right: usize,
  paddedBins: i32,
  edges: usize,
  bandCount: i32,
  state: usize,
  stride: usize,
): void {
  const im = (<usize>paddedBins) << 2;
  for (let band: usize = 0; band < <usize>bandCount * 4; band += 4) {
    let leftPower = f32x4.splat(0);
    let rightPower = leftPower;
    let cross = leftPower;
    const end = (<usize>load<i32>(edges + band, 4)) << 2;
    for (let at = (<usize>load<i32>(edges + band)) << 2; at < end; at += 16) {
      const leftRe = v128.load(left + at);
      const leftIm = v128.load(left + im + at);
      const rightRe = v128.load(right + at);
      const rightIm = v128.load(right + im + at);
      leftPower = f32x4.add(leftPower, blend(leftRe, leftRe, leftIm, leftIm));
      rightPower = f32x4.add(rightPower, blend(rightRe, rightRe, rightIm, rightIm));
      cross = f32x4.add(cross, blend(leftRe, rightRe, leftIm, rightIm));
    }
    store<f32>(state + NOW * stride + band, sumLanes(leftPower));
    store<f32>(state + (NOW + 1) * stride + band, sumLanes(rightPower));
    store<f32>(state + (NOW + 2) * stride + band, sumLanes(cross));
  }
}

function smooth(column: usize, stride: usize, index: usize, keep: v128): v128 {
  const next = blend(
    keep,
    get(column, stride, SMOOTH + index),
    f32x4.sub(f32x4.splat(1), keep),
    get(column, stride, NOW + index),
  );
  const flushed = v128.and(next, f32x4.gt(f32x4.abs(next), f32x4.splat(1e-24)));
  put(column, stride, SMOOTH + index, flushed);
  return flushed;
}

/** Stores the signal principal × s + minor × n, where s = uL·L + uR·R and n = uL·R − uR·L. */
function putSignal(
  column: usize,
  stride: usize,
  row: usize,
  principal: v128,
  minor: v128,
  uLeft: v128,
  uRight: v128,
): void {
  put(column, stride, row, blend(principal, uLeft, f32x4.neg(minor), uRight));
  put(column, stride, row + 1, blend(principal, uRight, minor, uLeft));
}

function powerNow(column: usize, stride: usize, row: usize): v128 {
  const left = get(column, stride, row);
  const right = get(column, stride, row + 1);
  const own = blend(square(left), get(column, stride, NOW), square(right), get(column, stride, NOW + 1));
  return f32x4.add(own, f32x4.mul(f32x4.mul(f32x4.add(left, left), right), get(column, stride, NOW + 2)));
}

/**
 * Splits each band along the principal axis u of its covariance. `directShare` of the direct power stays direct,
 * and `gain` scales every signal. docs/methods/upmix.md derives the formulas.
 */
export function upmixSplit(
  state: usize,
  stride: usize,
  bandCount: i32,
  retention: f32,
  directShare: f32,
  gain: f32,
): void {
  const zero = f32x4.splat(0);
  const half = f32x4.splat(0.5);
  const one = f32x4.splat(1);
  const gains = f32x4.splat(gain);
  for (let column = state; column < state + <usize>bandCount * 4; column += 16) {
    const left = smooth(column, stride, 0, f32x4.splat(retention));
    const right = smooth(column, stride, 1, f32x4.splat(retention));
    // Opposite polarity has no place between the speakers, so it counts as diffuse.
    const cross = f32x4.pmax(smooth(column, stride, 2, f32x4.splat(retention)), zero);
    const total = f32x4.pmax(f32x4.add(left, right), f32x4.splat(1e-24));
    const balance = f32x4.add(f32x4.div(f32x4.sub(left, right), total), f32x4.splat(1e-12));
    const shared = f32x4.div(f32x4.add(cross, cross), total);
    // (λ₁ − λ₂) / (λ₁ + λ₂)
    const coherence = f32x4.pmax(f32x4.sqrt(blend(balance, balance, shared, shared)), f32x4.splat(1e-12));
    const major = f32x4.sqrt(blend(half, one, half, f32x4.div(f32x4.abs(balance), coherence)));
    const lesser = f32x4.div(f32x4.mul(half, shared), f32x4.mul(coherence, major));
    const isLeftLouder = f32x4.gt(balance, zero);
    const uLeft = v128.bitselect(major, lesser, isLeftLouder);
    const uRight = v128.bitselect(lesser, major, isLeftLouder);

    const chance = get(column, stride, CHANCE);
    const bounded = f32x4.pmin(f32x4.pmax(coherence, f32x4.splat(1e-6)), one);
    // Coherence that chance explains is discounted.
    const significance = f32x4.div(
      f32x4.mul(square(bounded), f32x4.add(one, chance)),
      f32x4.add(square(bounded), chance),
    );
    const directPart = f32x4.mul(f32x4.mul(bounded, significance), f32x4.splat(directShare));
    const direct = f32x4.pmin(f32x4.sqrt(f32x4.div(f32x4.add(directPart, directPart), f32x4.add(one, bounded))), one);
    const diffuse = f32x4.sub(one, direct);
    putSignal(column, stride, DIRECT, f32x4.mul(gains, direct), zero, uLeft, uRight);
    const diffuseLeft = f32x4.mul(gains, uLeft);
    const diffuseRight = f32x4.mul(gains, uRight);
    putSignal(column, stride, DIFFUSE_LEFT, f32x4.mul(diffuse, diffuseLeft), f32x4.neg(diffuseRight), uLeft, uRight);
    putSignal(column, stride, DIFFUSE_RIGHT, f32x4.mul(diffuse, diffuseRight), diffuseLeft, uLeft, uRight);

    // The decorrelators get the power that the split leaves over, as far as possible from n, which holds no direct sound.
    const eigenvalueRatio = f32x4.pmax(f32x4.div(f32x4.sub(one, bounded), f32x4.add(one, bounded)), f32x4.splat(1e-6));
    const missingPower = f32x4.mul(f32x4.add(direct, direct), diffuse);
    const fromMinor = f32x4.pmin(f32x4.div(missingPower, eigenvalueRatio), f32x4.splat(2));
    const shortfall = f32x4.pmax(f32x4.sub(missingPower, f32x4.mul(fromMinor, eigenvalueRatio)), zero);
    const fromMajor = f32x4.sqrt(f32x4.add(square(diffuse), shortfall));
    // Ambience that lies along u stays in front with the direct sound; up to 3 dB more of n makes up for it.
    const minorBoost = f32x4.add(one, square(directPart));
    const minorLeft = f32x4.neg(
      f32x4.sqrt(f32x4.mul(minorBoost, blend(diffuseRight, diffuseRight, fromMinor, square(diffuseLeft)))),
    );
    const minorRight = f32x4.sqrt(
      f32x4.mul(minorBoost, blend(diffuseLeft, diffuseLeft, fromMinor, square(diffuseRight))),
    );
    putSignal(column, stride, FEED_LEFT, f32x4.mul(fromMajor, diffuseLeft), minorLeft, uLeft, uRight);
    putSignal(column, stride, FEED_RIGHT, f32x4.mul(fromMajor, diffuseRight), minorRight, uLeft, uRight);
    for (let input: usize = 0; input < 2; input++) {
      const sum = f32x4.add(get(column, stride, FEED_LEFT + input), get(column, stride, FEED_RIGHT + input));
      put(column, stride, FEED_MIDDLE + input, f32x4.mul(sum, f32x4.splat(Mathf.SQRT1_2)));
    }

    const power = f32x4.mul(total, square(gains));
    put(column, stride, POSITION, f32x4.div(uRight, f32x4.add(uLeft, uRight)));
    put(column, stride, DIRECT_POWER, f32x4.mul(power, directPart));
    put(column, stride, DIFFUSE_POWER, f32x4.mul(power, f32x4.pmax(f32x4.sub(one, directPart), zero)));
    put(
      column,
      stride,
      FEED_POWER,
      f32x4.add(powerNow(column, stride, FEED_LEFT), powerNow(column, stride, FEED_RIGHT)),
    );
  }
}

/** One element of the blended matrix, in every band. */
export function upmixMatrixGains(
  state: usize,
  stride: usize,
  bandCount: i32,
  transient: f32,
  steady: f32,
  gains: usize,
): void {
  for (let at: usize = 0; at < <usize>bandCount * 4; at += 16) {
    v128.store(gains + at, blendedGain(state + at, stride, transient, steady));
  }
}

function blendedGain(column: usize, stride: usize, transient: f32, steady: f32): v128 {
  return blend(
    f32x4.splat(transient),
    get(column, stride, TRANSIENT_SHARE),
    f32x4.splat(steady),
    get(column, stride, STEADY_SHARE),
  );
}

/** One speaker's weights of the left and right input, in every band, from its two elements for the diffuse parts. */
export function upmixDiffuseGains(
  state: usize,
  stride: usize,
  bandCount: i32,
  transientLeft: f32,
  steadyLeft: f32,
  directLeft: f32,
  transientRight: f32,
  steadyRight: f32,
  directRight: f32,
  leftGains: usize,
  rightGains: usize,
): void {
  for (let at: usize = 0; at < <usize>bandCount * 4; at += 16) {
    const column = state + at;
    // The direct path carries the whole input, so the diffuse parts are taken out of it here.
    const left = f32x4.sub(blendedGain(column, stride, transientLeft, steadyLeft), f32x4.splat(directLeft));
    const right = f32x4.sub(blendedGain(column, stride, transientRight, steadyRight), f32x4.splat(directRight));
    for (let input: usize = 0; input < 2; input++) {
      v128.store(
        (input ? rightGains : leftGains) + at,
        blend(left, get(column, stride, DIFFUSE_LEFT + input), right, get(column, stride, DIFFUSE_RIGHT + input)),
      );
    }
  }
}

/**
 * One speaker's weights of the left and right input, in every band: two fixed gains, plus the band's direct sound
 * at a gain from a table of `panSteps` + 2 values by position.
 */
export function upmixDirectGains(
  state: usize,
  stride: usize,
  bandCount: i32,
  panTable: usize,
  panSteps: i32,
  fixedLeft: f32,
  fixedRight: f32,
  leftGains: usize,
  rightGains: usize,
): void {
  for (let at: usize = 0; at < <usize>bandCount * 4; at += 4) {
    const position = load<f32>(state + POSITION * stride + at);
    const place = position * <f32>panSteps;
    const entry = panTable + ((<usize>place) << 2);
    const gain = load<f32>(entry) + (load<f32>(entry, 4) - load<f32>(entry)) * (place - floor(place));
    // The table is for uL + uR = 1, which makes it straight between its corners.
    const pan = gain / sqrt<f32>(position * position + (1 - position) * (1 - position));
    store<f32>(leftGains + at, fixedLeft + pan * load<f32>(state + DIRECT * stride + at));
    store<f32>(rightGains + at, fixedRight + pan * load<f32>(state + (DIRECT + 1) * stride + at));
  }
}
