// From a pair's covariance to each cell's centre filter and ambience mask, through a small fitted network.
// tests/dsp/stages/upmix/scalar-separation.ts states the same formulas one cell at a time.
import { sumLanes } from './lib/lanes';
import { blend, get, plus, positivePart, put, square, times } from './lib/table';
import { AVERAGE, COVARIANCE, GAINS, SEPARATOR } from './lib/upmix-rows';

// The network's inputs. All but the last are base-2 logarithms of power ratios.
/** This frame's powers of L, R, L − R and L + R, against the average total. A source is absent from one of them. */
const NOW: usize = SEPARATOR;
/** The average powers of L, R and L − R, and the incoherent power (the determinant), against the average total. */
const RECENT: usize = SEPARATOR + 4;
/** The rows of SHARES, averaged over 5 cells and over time. */
const NEARBY: usize = SEPARATOR + 8;
/** The rows of SHARES, averaged over 25 cells. */
const WIDE: usize = SEPARATOR + 12;
/** Means over the spectrum: of the share of L + R, and of the incoherent share. They tell a delay from ambience. */
const OVERALL: usize = SEPARATOR + 16;
/** The incoherence of the cell's band, the band's level against the cell's, and the cell's share across its axis. */
const BAND: usize = SEPARATOR + 18;
// SEPARATOR + 21 holds the cell's place in the spectrum.

// Working rows.
/** This frame's shares of L, R and L − R, and the incoherent share. A mean of logarithms is not led by the loudest cell. */
const SHARES: usize = SEPARATOR + 22;
const BAND_POWER: usize = SEPARATOR + 26;
/** cos 2θ and sin 2θ, for the band's principal axis θ. */
const BAND_AXIS: usize = SEPARATOR + 27;
const SPARE: usize = SEPARATOR + 29;

/** The network works in 16-bit fixed point: signals have 8 fractional bits, and weights 11. */
const SIGNAL_ONE: f32 = 256;
const WEIGHT_BITS = 11;
const MANTISSA_ONE: f32 = 8388608;

/** log₂(ratio + 10⁻⁴), exact at powers of two and straight between them: a float's bits, read as an integer. */
function log2Of(ratio: v128): v128 {
  return plus(times(f32x4.convert_i32x4_s(plus(ratio, 1e-4)), 1 / MANTISSA_ONE), -127);
}

/** 2ˣ in the same manner, for x within ±24. */
function exp2Of(x: v128): v128 {
  const bounded = f32x4.pmin(f32x4.pmax(x, f32x4.splat(-24)), f32x4.splat(24));
  // From 256 to 512, the top eight bits of a mantissa hold the whole part. The shift makes them the exponent.
  return f32x4.abs(i32x4.shl(plus(bounded, 256 + 127), 8));
}

/** Gives each cell the statistics of its band. `cellEdges` holds each band's first cell. */
export function upmixSpreadBands(
  bandAverages: usize,
  bandStride: usize,
  bandEdges: usize,
  cellEdges: usize,
  bandCount: i32,
  table: usize,
  stride: usize,
): void {
  for (let band: usize = 0; band < (<usize>bandCount) << 2; band += 4) {
    const left = load<f32>(bandAverages + band);
    const right = load<f32>(bandAverages + band + bandStride);
    const total = left + right + <f32>1e-20;
    const balance = (left - right) / total + <f32>1e-9;
    const shared = max<f32>(2 * load<f32>(bandAverages + band + 2 * bandStride), 0) / total + <f32>1e-9;
    const coherence = sqrt<f32>(balance * balance + shared * shared) + <f32>1e-9;
    const incoherence = log2Of(f32x4.splat(max<f32>(1 - coherence, 0)));
    const power = f32x4.splat(total / <f32>(load<i32>(bandEdges + band, 4) - load<i32>(bandEdges + band)));
    const cosine = f32x4.splat(balance / coherence);
    const sine = f32x4.splat(shared / coherence);
    const end = table + ((<usize>load<i32>(cellEdges + band, 4)) << 2);
    // The next band overwrites what spills past the end.
    for (let column = table + ((<usize>load<i32>(cellEdges + band)) << 2); column < end; column += 16) {
      put(column, stride, BAND, incoherence);
      put(column, stride, BAND_POWER, power);
      put(column, stride, BAND_AXIS, cosine);
      put(column, stride, BAND_AXIS + 1, sine);
    }
  }
}

/** Repeats a row's end cells twelve times into its margins. */
function padRow(row: usize, cellCount: i32): void {
  const end = row + ((<usize>cellCount) << 2);
  const first = v128.load32_splat(row);
  const last = v128.load32_splat(end - 4);
  for (let at: usize = 0; at < 48; at += 16) {
    v128.store(row - 16 - at, first);
    v128.store(end + at, last);
  }
}

function averageShares(table: usize, stride: usize, cellCount: i32, retention: f32): void {
  const bytes = (<usize>cellCount) << 2;
  const spare = table + SPARE * stride;
  const keep = f32x4.splat(retention);
  const share = f32x4.splat(1 - retention);
  for (let row: usize = 0; row < 4; row++) {
    const shares = table + (SHARES + row) * stride;
    const nearby = table + (NEARBY + row) * stride;
    const wide = table + (WIDE + row) * stride;
    padRow(shares, cellCount);
    for (let at: usize = 0; at < bytes; at += 16) {
      const from = shares + at - 8;
      const outer = f32x4.add(
        f32x4.add(v128.load(from), v128.load(from, 4)),
        f32x4.add(v128.load(from, 12), v128.load(from, 16)),
      );
      // The offset keeps the average away from 0, where it would decay into denormal numbers.
      const mean = plus(times(f32x4.add(outer, v128.load(from, 8)), 0.2), -1e-9);
      v128.store(spare + at, mean);
      v128.store(nearby + at, blend(keep, v128.load(nearby + at), share, mean));
    }
    padRow(spare, cellCount);
    for (let at: usize = 0; at < bytes; at += 16) {
      const from = spare + at - 40;
      const outer = f32x4.add(
        f32x4.add(v128.load(from), v128.load(from, 20)),
        f32x4.add(v128.load(from, 60), v128.load(from, 80)),
      );
      v128.store(wide + at, times(f32x4.add(outer, v128.load(from, 40)), 0.2));
    }
  }
}

/** Fills the network's input rows. The overall means are over the first `overallCount` cells, a multiple of four. */
export function upmixFeatures(table: usize, stride: usize, cellCount: i32, overallCount: i32, retention: f32): void {
  const one = f32x4.splat(1);
  const end = table + ((<usize>cellCount) << 2);
  let sumShares = f32x4.splat(0);
  let incoherentShares = sumShares;
  for (let column = table; column < end; column += 16) {
    const perTotal = f32x4.div(one, f32x4.add(get(column, stride, AVERAGE), get(column, stride, AVERAGE + 1)));
    const left = f32x4.mul(get(column, stride, AVERAGE), perTotal);
    const right = f32x4.mul(get(column, stride, AVERAGE + 1), perTotal);
    const crossRe = f32x4.mul(get(column, stride, AVERAGE + 2), perTotal);
    const crossIm = f32x4.mul(get(column, stride, AVERAGE + 3), perTotal);
    const shared = f32x4.add(crossRe, crossRe);
    const incoherent = log2Of(f32x4.sub(f32x4.mul(left, right), blend(crossRe, crossRe, crossIm, crossIm)));
    put(column, stride, RECENT, log2Of(left));
    put(column, stride, RECENT + 1, log2Of(right));
    put(column, stride, RECENT + 2, log2Of(f32x4.sub(one, shared)));
    put(column, stride, RECENT + 3, incoherent);
    put(column, stride, SHARES + 3, incoherent);

    const bandLevel = f32x4.pmin(f32x4.mul(get(column, stride, BAND_POWER), perTotal), f32x4.splat(4096));
    const along = blend(
      get(column, stride, BAND_AXIS),
      f32x4.sub(left, right),
      get(column, stride, BAND_AXIS + 1),
      shared,
    );
    put(column, stride, BAND + 1, log2Of(bandLevel));
    put(column, stride, BAND + 2, log2Of(f32x4.sub(one, along)));

    const leftNow = plus(get(column, stride, COVARIANCE), 1e-20);
    const rightNow = plus(get(column, stride, COVARIANCE + 1), 1e-20);
    const totalNow = f32x4.add(leftNow, rightNow);
    const sharedNow = times(get(column, stride, COVARIANCE + 2), 2);
    const differenceNow = positivePart(f32x4.sub(totalNow, sharedNow));
    const sumNow = positivePart(f32x4.add(totalNow, sharedNow));
    put(column, stride, NOW, log2Of(f32x4.mul(leftNow, perTotal)));
    put(column, stride, NOW + 1, log2Of(f32x4.mul(rightNow, perTotal)));
    put(column, stride, NOW + 2, log2Of(f32x4.mul(differenceNow, perTotal)));
    put(column, stride, NOW + 3, log2Of(f32x4.mul(sumNow, perTotal)));
    const perTotalNow = f32x4.div(one, totalNow);
    put(column, stride, SHARES, log2Of(f32x4.mul(leftNow, perTotalNow)));
    put(column, stride, SHARES + 1, log2Of(f32x4.mul(rightNow, perTotalNow)));
    put(column, stride, SHARES + 2, log2Of(f32x4.mul(differenceNow, perTotalNow)));
    if (column - table < (<usize>overallCount) << 2) {
      sumShares = f32x4.add(sumShares, log2Of(f32x4.mul(sumNow, perTotalNow)));
      incoherentShares = f32x4.add(incoherentShares, incoherent);
    }
  }
  averageShares(table, stride, cellCount, retention);
  const meanSum = f32x4.splat(sumLanes(sumShares) / <f32>overallCount);
  const meanIncoherent = f32x4.splat(sumLanes(incoherentShares) / <f32>overallCount);
  for (let column = table; column < end; column += 16) {
    put(column, stride, OVERALL, meanSum);
    put(column, stride, OVERALL + 1, meanIncoherent);
  }
}

/** Rounds to fixed point: after this addition, the low half of each float holds the integer. */
function toFixed(x: v128): v128 {
  return plus(times(x, SIGNAL_ONE), 1.5 * MANTISSA_ONE);
}

/** Stores four rectified sums as two vectors, with a pair in the 16-bit halves of each lane. */
function storeRectified(target: usize, a: v128, b: v128, c: v128, d: v128): void {
  const zero = i32x4.splat(0);
  const even = i16x8.max_s(i16x8.narrow_i32x4_s(i32x4.shr_s(a, WEIGHT_BITS), i32x4.shr_s(c, WEIGHT_BITS)), zero);
  const odd = i16x8.max_s(i16x8.narrow_i32x4_s(i32x4.shr_s(b, WEIGHT_BITS), i32x4.shr_s(d, WEIGHT_BITS)), zero);
  v128.store(target, v128.shuffle<i16>(even, odd, 0, 8, 1, 9, 2, 10, 3, 11));
  v128.store(target, v128.shuffle<i16>(even, odd, 4, 12, 5, 13, 6, 14, 7, 15), 16);
}

/** Packs the network's input rows in pairs, in fixed point. `signals` gets `pairCount` vectors for every four cells. */
export function upmixPackFeatures(table: usize, stride: usize, cellCount: i32, pairCount: i32, signals: usize): void {
  const lowHalves = i32x4.splat(0xffff);
  const tableEnd = table + ((<usize>cellCount) << 2);
  do {
    let from = table + SEPARATOR * stride;
    const end = signals + ((<usize>pairCount) << 4);
    do {
      const odd = i32x4.shl(toFixed(v128.load(from + stride)), 16);
      v128.store(signals, v128.or(v128.and(toFixed(v128.load(from)), lowHalves), odd));
      signals += 16;
      from += 2 * stride;
    } while (signals < end);
    table += 16;
  } while (table < tableEnd);
}

/**
 * A layer of rectified linear units, from and to packed pairs. For every eight units, `weights` holds eight 32-bit
 * biases, and then for each pair of inputs the eight units' pairs of 16-bit weights. It rounds `cellCount` up to eight.
 */
export function upmixHiddenLayer(
  inputs: usize,
  inputPairs: i32,
  weights: usize,
  outputs: usize,
  outputPairs: i32,
  cellCount: i32,
): void {
  const inputBytes = (<usize>inputPairs) << 4;
  const outputBytes = (<usize>outputPairs) << 4;
  // Four units for eight cells take fewer loads than eight units for four cells.
  for (let cell = 0; cell < cellCount; cell += 8, inputs += 2 * inputBytes, outputs += 2 * outputBytes) {
    for (let done: usize = 0; done < outputBytes; done += 32) {
      let at = weights + (done >> 6) * (2 * inputBytes + 32) + ((done & 32) >> 1);
      let early0 = v128.load32_splat(at);
      let early1 = v128.load32_splat(at, 4);
      let early2 = v128.load32_splat(at, 8);
      let early3 = v128.load32_splat(at, 12);
      let late0 = early0;
      let late1 = early1;
      let late2 = early2;
      let late3 = early3;
      let input = inputs;
      do {
        const early = v128.load(input);
        const late = v128.load(input + inputBytes);
        let weight = v128.load32_splat(at, 32);
        early0 = i32x4.add(early0, i32x4.dot_i16x8_s(early, weight));
        late0 = i32x4.add(late0, i32x4.dot_i16x8_s(late, weight));
        weight = v128.load32_splat(at, 36);
        early1 = i32x4.add(early1, i32x4.dot_i16x8_s(early, weight));
        late1 = i32x4.add(late1, i32x4.dot_i16x8_s(late, weight));
        weight = v128.load32_splat(at, 40);
        early2 = i32x4.add(early2, i32x4.dot_i16x8_s(early, weight));
        late2 = i32x4.add(late2, i32x4.dot_i16x8_s(late, weight));
        weight = v128.load32_splat(at, 44);
        early3 = i32x4.add(early3, i32x4.dot_i16x8_s(early, weight));
        late3 = i32x4.add(late3, i32x4.dot_i16x8_s(late, weight));
        input += 16;
        at += 32;
      } while (input < inputs + inputBytes);
      storeRectified(outputs + done, early0, early1, early2, early3);
      storeRectified(outputs + outputBytes + done, late0, late1, late2, late3);
    }
  }
}

function oddsOf(sum: v128): v128 {
  return exp2Of(times(f32x4.convert_i32x4_s(sum), 1 / (SIGNAL_ONE * <f32>(1 << WEIGHT_BITS))));
}

/**
 * The last layer, with `weights` laid out as above, and the filters that follow from its three outputs. Two are the
 * logarithms of v/a and v/b, for the centre's power v and the other powers a and b in L and R. The Wiener filter for
 * the centre is then (L·v/a + R·v/b) / (1 + v/a + v/b). The third is the log odds of ambience. The mask is at least
 * `leastMask`.
 */
export function upmixSeparationGains(
  inputs: usize,
  inputPairs: i32,
  weights: usize,
  table: usize,
  stride: usize,
  cellCount: i32,
  leastMask: f32,
): void {
  const one = f32x4.splat(1);
  for (let column = table; column < table + ((<usize>cellCount) << 2); column += 16) {
    let leftSum = v128.load32_splat(weights);
    let rightSum = v128.load32_splat(weights, 4);
    let maskSum = v128.load32_splat(weights, 8);
    let at = weights + 32;
    for (const end = inputs + ((<usize>inputPairs) << 4); inputs < end; inputs += 16, at += 32) {
      const pair = v128.load(inputs);
      leftSum = i32x4.add(leftSum, i32x4.dot_i16x8_s(pair, v128.load32_splat(at)));
      rightSum = i32x4.add(rightSum, i32x4.dot_i16x8_s(pair, v128.load32_splat(at, 4)));
      maskSum = i32x4.add(maskSum, i32x4.dot_i16x8_s(pair, v128.load32_splat(at, 8)));
    }
    const maskOdds = oddsOf(maskSum);
    put(column, stride, GAINS + 2, f32x4.div(plus(maskOdds, leastMask), f32x4.add(maskOdds, one)));

    // A cell with one panned source needs no estimate: the centre is its weaker channel, exactly.
    const perTotal = f32x4.div(one, f32x4.add(get(column, stride, AVERAGE), get(column, stride, AVERAGE + 1)));
    const left = f32x4.mul(get(column, stride, AVERAGE), perTotal);
    const right = f32x4.mul(get(column, stride, AVERAGE + 1), perTotal);
    const cross = positivePart(f32x4.mul(get(column, stride, AVERAGE + 2), perTotal));
    const leftAlone = plus(positivePart(f32x4.sub(left, cross)), 1e-12);
    const rightAlone = plus(positivePart(f32x4.sub(right, cross)), 1e-12);
    const determinant = f32x4.sub(f32x4.mul(left, right), square(cross));
    const mixture = f32x4.pmin(positivePart(plus(times(determinant, 4000), -0.002)), one);
    const exactShare = f32x4.div(f32x4.sub(one, mixture), f32x4.add(leftAlone, rightAlone));

    const leftOdds = oddsOf(leftSum);
    const rightOdds = oddsOf(rightSum);
    const fittedShare = f32x4.div(mixture, f32x4.add(one, f32x4.add(leftOdds, rightOdds)));
    put(column, stride, GAINS, blend(fittedShare, leftOdds, exactShare, rightAlone));
    put(column, stride, GAINS + 1, blend(fittedShare, rightOdds, exactShare, leftAlone));
  }
}
