// A real FFT, as a complex one of half the size on the even and the odd samples. ../fft-tables.ts makes its tables.
//
// It decimates in frequency. The first pass leaves four transforms of a quarter of the length side by side, one in each
// lane, so the other passes treat a vector as one number. In `work`, each point is a real and an imaginary vector.
// The first and the last pass reach all four quarters of the frame at once, so a frame may start at any quarter of a ring.
//
// Each pass spells out its butterfly, since a function cannot return eight vectors. The loops test at their end, because
// V8 moves what does not change out of a loop only if the body is sure to run.
import { middlePasses } from './lib/fft-passes';
import { reverseLanes } from './lib/lanes';
import { blend, realProduct } from './lib/table';

// Byte offsets in the tables' header.
const SIZE: usize = 0;
const FIRST_TWIDDLES: usize = 4;
const ORDER: usize = 8;
const FORWARD_TWIDDLES: usize = 12;
const INVERSE_TWIDDLES: usize = 16;
const PASSES: usize = 20;

/** Stores one part of four points: the first lanes of a, b, c and d, then their second lanes, and so on. */
function storeTransposed(part: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  v128.store(part, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(part, v128.shuffle<f64>(abLow, cdLow, 1, 3), 32);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(part, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 64);
  v128.store(part, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 96);
}

function evenLanes(early: v128, late: v128): v128 {
  return v128.shuffle<f32>(early, late, 0, 2, 4, 6);
}

function oddLanes(early: v128, late: v128): v128 {
  return v128.shuffle<f32>(early, late, 1, 3, 5, 7);
}

/**
 * Radix 4. `source` is a ring of samples that starts at its quarter `start`, with `toIm` 16 and an optional window.
 * Or it is a row of real parts, with the imaginary ones `toIm` bytes on.
 */
function firstPass(tables: usize, source: usize, toIm: usize, start: usize, window: usize, work: usize): void {
  const isSamples = toIm === 16;
  const advance: usize = isSamples ? 32 : 16;
  const quarter = (<usize>load<i32>(tables, SIZE) * advance) >> 5;
  let twiddles = <usize>load<i32>(tables, FIRST_TWIDDLES);
  let a = source + (start & 3) * quarter;
  const toB = source + ((start + 1) & 3) * quarter - a;
  const toC = source + ((start + 2) & 3) * quarter - a;
  const toD = source + ((start + 3) & 3) * quarter - a;
  const end = a + quarter;
  do {
    const aLate = a + toIm;
    let aRe = v128.load(a);
    let aIm = v128.load(aLate);
    let bRe = v128.load(a + toB);
    let bIm = v128.load(aLate + toB);
    let cRe = v128.load(a + toC);
    let cIm = v128.load(aLate + toC);
    let dRe = v128.load(a + toD);
    let dIm = v128.load(aLate + toD);
    if (window) {
      aRe = f32x4.mul(aRe, v128.load(window));
      aIm = f32x4.mul(aIm, v128.load(window, 16));
      bRe = f32x4.mul(bRe, v128.load(window + quarter));
      bIm = f32x4.mul(bIm, v128.load(window + quarter, 16));
      cRe = f32x4.mul(cRe, v128.load(window + 2 * quarter));
      cIm = f32x4.mul(cIm, v128.load(window + 2 * quarter, 16));
      dRe = f32x4.mul(dRe, v128.load(window + 3 * quarter));
      dIm = f32x4.mul(dIm, v128.load(window + 3 * quarter, 16));
      window += 32;
    }
    let sumRe = f32x4.add(aRe, cRe);
    let sumIm = f32x4.add(aIm, cIm);
    let differenceRe = f32x4.sub(aRe, cRe);
    let differenceIm = f32x4.sub(aIm, cIm);
    let oddSumRe = f32x4.add(bRe, dRe);
    let oddSumIm = f32x4.add(bIm, dIm);
    let oddDifferenceRe = f32x4.sub(bRe, dRe);
    let oddDifferenceIm = f32x4.sub(bIm, dIm);
    if (isSamples) {
      let early = sumRe;
      sumRe = evenLanes(early, sumIm);
      sumIm = oddLanes(early, sumIm);
      early = differenceRe;
      differenceRe = evenLanes(early, differenceIm);
      differenceIm = oddLanes(early, differenceIm);
      early = oddSumRe;
      oddSumRe = evenLanes(early, oddSumIm);
      oddSumIm = oddLanes(early, oddSumIm);
      early = oddDifferenceRe;
      oddDifferenceRe = evenLanes(early, oddDifferenceIm);
      oddDifferenceIm = oddLanes(early, oddDifferenceIm);
    }
    aRe = f32x4.add(sumRe, oddSumRe);
    aIm = f32x4.add(sumIm, oddSumIm);
    let re = f32x4.sub(sumRe, oddSumRe);
    let im = f32x4.sub(sumIm, oddSumIm);
    let cosine = v128.load(twiddles, 32);
    let sine = v128.load(twiddles, 48);
    cRe = realProduct(re, im, cosine, sine);
    cIm = blend(re, sine, im, cosine);
    re = f32x4.add(differenceRe, oddDifferenceIm);
    im = f32x4.sub(differenceIm, oddDifferenceRe);
    cosine = v128.load(twiddles);
    sine = v128.load(twiddles, 16);
    bRe = realProduct(re, im, cosine, sine);
    bIm = blend(re, sine, im, cosine);
    re = f32x4.sub(differenceRe, oddDifferenceIm);
    im = f32x4.add(differenceIm, oddDifferenceRe);
    cosine = v128.load(twiddles, 64);
    sine = v128.load(twiddles, 80);
    storeTransposed(work, aRe, bRe, cRe, realProduct(re, im, cosine, sine));
    storeTransposed(work + 16, aIm, bIm, cIm, blend(re, sine, im, cosine));
    a += advance;
    twiddles += 96;
    work += 128;
  } while (a < end);
}

/** Stores eight samples. The inverse has its real and imaginary parts swapped. */
function storeSamples(target: usize, re: v128, im: v128): void {
  v128.store(target, v128.shuffle<f32>(im, re, 0, 4, 1, 5));
  v128.store(target, v128.shuffle<f32>(im, re, 2, 6, 3, 7), 16);
}

function addSamples(target: usize, re: v128, im: v128, window: usize): void {
  const early = f32x4.mul(v128.shuffle<f32>(im, re, 0, 4, 1, 5), v128.load(window));
  const late = f32x4.mul(v128.shuffle<f32>(im, re, 2, 6, 3, 7), v128.load(window, 16));
  v128.store(target, f32x4.add(v128.load(target), early));
  v128.store(target, f32x4.add(v128.load(target, 16), late), 16);
}

/** Radix 4, into the natural order. `target` is as the source of `firstPass`; samples under a window are added to it. */
function lastPass(tables: usize, work: usize, target: usize, toIm: usize, start: usize, window: usize): void {
  const isSamples = toIm === 16;
  const advance: usize = isSamples ? 32 : 16;
  const quarter = (<usize>load<i32>(tables, SIZE) * advance) >> 5;
  let order = <usize>load<i32>(tables, ORDER);
  let a = target + (start & 3) * quarter;
  const toB = target + ((start + 1) & 3) * quarter - a;
  const toC = target + ((start + 2) & 3) * quarter - a;
  const toD = target + ((start + 3) & 3) * quarter - a;
  const end = a + quarter;
  do {
    const from = work + <usize>load<i32>(order);
    const aRe = v128.load(from);
    const aIm = v128.load(from, 16);
    const cRe = v128.load(from, 64);
    const cIm = v128.load(from, 80);
    const sumRe = f32x4.add(aRe, cRe);
    const sumIm = f32x4.add(aIm, cIm);
    const differenceRe = f32x4.sub(aRe, cRe);
    const differenceIm = f32x4.sub(aIm, cIm);
    const bRe = v128.load(from, 32);
    const bIm = v128.load(from, 48);
    const dRe = v128.load(from, 96);
    const dIm = v128.load(from, 112);
    const oddSumRe = f32x4.add(bRe, dRe);
    const oddSumIm = f32x4.add(bIm, dIm);
    const oddDifferenceRe = f32x4.sub(bRe, dRe);
    const oddDifferenceIm = f32x4.sub(bIm, dIm);
    const firstRe = f32x4.add(sumRe, oddSumRe);
    const firstIm = f32x4.add(sumIm, oddSumIm);
    const thirdRe = f32x4.sub(sumRe, oddSumRe);
    const thirdIm = f32x4.sub(sumIm, oddSumIm);
    const secondRe = f32x4.add(differenceRe, oddDifferenceIm);
    const secondIm = f32x4.sub(differenceIm, oddDifferenceRe);
    const fourthRe = f32x4.sub(differenceRe, oddDifferenceIm);
    const fourthIm = f32x4.add(differenceIm, oddDifferenceRe);
    if (window) {
      addSamples(a, firstRe, firstIm, window);
      addSamples(a + toB, secondRe, secondIm, window + quarter);
      addSamples(a + toC, thirdRe, thirdIm, window + 2 * quarter);
      addSamples(a + toD, fourthRe, fourthIm, window + 3 * quarter);
      window += 32;
    } else if (isSamples) {
      storeSamples(a, firstRe, firstIm);
      storeSamples(a + toB, secondRe, secondIm);
      storeSamples(a + toC, thirdRe, thirdIm);
      storeSamples(a + toD, fourthRe, fourthIm);
    } else {
      const aLate = a + toIm;
      v128.store(a, firstRe);
      v128.store(aLate, firstIm);
      v128.store(a + toB, secondRe);
      v128.store(aLate + toB, secondIm);
      v128.store(a + toC, thirdRe);
      v128.store(aLate + toC, thirdIm);
      v128.store(a + toD, fourthRe);
      v128.store(aLate + toD, fourthIm);
    }
    a += advance;
    order += 4;
  } while (a < end);
}

/**
 * Between the complex transform and the real one, either way. With A a bin and B its mirror image, they become
 * S + T and conj(S − T), where S = `gain` × (A + conj B) and T = twiddle × (A − conj B). It may work in place.
 */
function combineMirrorBins(source: usize, target: usize, size: i32, twiddles: usize, gain: f32): void {
  const toIm = imOffsetOf(size);
  const toTarget = target - source;
  const gains = f32x4.splat(gain);
  const middle = source + <usize>size;
  let low = source;
  let high = middle + <usize>size - 12;
  do {
    const aRe = v128.load(low);
    const aIm = v128.load(low + toIm);
    const bRe = reverseLanes(v128.load(high));
    const bIm = reverseLanes(v128.load(high + toIm));
    const cosine = v128.load(twiddles);
    const sine = v128.load(twiddles, 16);
    const differenceRe = f32x4.sub(aRe, bRe);
    const differenceIm = f32x4.add(aIm, bIm);
    const sumRe = f32x4.mul(f32x4.add(aRe, bRe), gains);
    const sumIm = f32x4.mul(f32x4.sub(aIm, bIm), gains);
    const turnedRe = realProduct(differenceRe, differenceIm, cosine, sine);
    const turnedIm = blend(differenceRe, sine, differenceIm, cosine);
    v128.store(low + toTarget, f32x4.add(sumRe, turnedRe));
    v128.store(low + toTarget + toIm, f32x4.add(sumIm, turnedIm));
    v128.store(high + toTarget, reverseLanes(f32x4.sub(sumRe, turnedRe)));
    v128.store(high + toTarget + toIm, reverseLanes(f32x4.sub(turnedIm, sumIm)));
    low += 16;
    high -= 16;
    twiddles += 32;
  } while (low < middle);
  store<f32>(middle + toTarget, 2 * gain * load<f32>(middle));
  store<f32>(middle + toTarget + toIm, -2 * gain * load<f32>(middle + toIm));
}

function imOffsetOf(size: i32): usize {
  return 2 * <usize>size + 16;
}

/** `samples` is a ring that starts at its quarter `start`. `window` may be 0. `work` holds a frame. */
export function forwardFft(
  tables: usize,
  samples: usize,
  start: i32,
  window: usize,
  spectrum: usize,
  work: usize,
): void {
  const size = load<i32>(tables, SIZE);
  const toIm = imOffsetOf(size);
  firstPass(tables, samples, 16, start, window, work);
  middlePasses(tables + PASSES, work, 4 * size);
  lastPass(tables, work, spectrum, toIm, 0, 0);
  // The complex transform is periodic, so its last bin is its first.
  v128.store(spectrum + toIm - 16, v128.load32_zero(spectrum));
  v128.store(spectrum + 2 * toIm - 16, v128.load32_zero(spectrum + toIm));
  combineMirrorBins(spectrum, spectrum, size, load<i32>(tables, FORWARD_TWIDDLES), 0.5);
}

/** With a `window`, it adds to the ring. `work` holds a frame and then a spectrum. */
export function inverseFft(
  tables: usize,
  spectrum: usize,
  samples: usize,
  start: i32,
  window: usize,
  work: usize,
): void {
  const size = load<i32>(tables, SIZE);
  const toIm = imOffsetOf(size);
  const bins = work + 4 * size;
  combineMirrorBins(spectrum, bins, size, load<i32>(tables, INVERSE_TWIDDLES), 1);
  // The bins at 0 Hz and at half the rate are real, whatever their imaginary parts hold.
  const highest = load<f32>(spectrum + toIm - 16);
  store<f32>(bins, load<f32>(spectrum) + highest);
  store<f32>(bins + toIm, load<f32>(spectrum) - highest);
  // Swapping the real and imaginary parts, before and after, turns the transform into its inverse.
  firstPass(tables, bins + toIm, 0 - toIm, 0, 0, work);
  middlePasses(tables + PASSES, work, 4 * size);
  lastPass(tables, work, samples, 16, start, window);
}
