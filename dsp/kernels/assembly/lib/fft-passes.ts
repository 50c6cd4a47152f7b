// The middle passes of the FFT in ../fft.ts. Each works in place, on runs of `radix × step` bytes.
import { blend, realProduct } from './table';

function storeTwiddled(point: usize, re: v128, im: v128, twiddle: usize): void {
  const cosine = v128.load32_splat(twiddle);
  const sine = v128.load32_splat(twiddle, 4);
  v128.store(point, realProduct(re, im, cosine, sine));
  v128.store(point, blend(re, sine, im, cosine), 16);
}

function passOf2(work: usize, end: usize, step: usize, twiddles: usize): void {
  let a = work;
  do {
    let twiddle = twiddles;
    const runEnd = a + step;
    do {
      const aRe = v128.load(a);
      const aIm = v128.load(a, 16);
      const bRe = v128.load(a + step);
      const bIm = v128.load(a + step, 16);
      v128.store(a, f32x4.add(aRe, bRe));
      v128.store(a, f32x4.add(aIm, bIm), 16);
      storeTwiddled(a + step, f32x4.sub(aRe, bRe), f32x4.sub(aIm, bIm), twiddle);
      a += 32;
      twiddle += 8;
    } while (a < runEnd);
    a += step;
  } while (a < end);
}

function passOf3(work: usize, end: usize, step: usize, twiddles: usize, roots: usize): void {
  const cosine = v128.load32_splat(roots);
  const sine = v128.load32_splat(roots, 4);
  let a = work;
  do {
    let twiddle = twiddles;
    const runEnd = a + step;
    do {
      const b = a + step;
      const c = b + step;
      const aRe = v128.load(a);
      const aIm = v128.load(a, 16);
      const bRe = v128.load(b);
      const bIm = v128.load(b, 16);
      const cRe = v128.load(c);
      const cIm = v128.load(c, 16);
      const sumRe = f32x4.add(bRe, cRe);
      const sumIm = f32x4.add(bIm, cIm);
      v128.store(a, f32x4.add(aRe, sumRe));
      v128.store(a, f32x4.add(aIm, sumIm), 16);
      const evenRe = f32x4.add(aRe, f32x4.mul(sumRe, cosine));
      const evenIm = f32x4.add(aIm, f32x4.mul(sumIm, cosine));
      const oddRe = f32x4.mul(f32x4.sub(bRe, cRe), sine);
      const oddIm = f32x4.mul(f32x4.sub(bIm, cIm), sine);
      storeTwiddled(b, f32x4.sub(evenRe, oddIm), f32x4.add(evenIm, oddRe), twiddle);
      storeTwiddled(c, f32x4.add(evenRe, oddIm), f32x4.sub(evenIm, oddRe), twiddle + 8);
      a += 32;
      twiddle += 16;
    } while (a < runEnd);
    a += 2 * step;
  } while (a < end);
}

function passOf4(work: usize, end: usize, step: usize, twiddles: usize): void {
  let a = work;
  do {
    let twiddle = twiddles;
    const runEnd = a + step;
    do {
      const b = a + step;
      const c = b + step;
      const d = c + step;
      const aRe = v128.load(a);
      const aIm = v128.load(a, 16);
      const cRe = v128.load(c);
      const cIm = v128.load(c, 16);
      const bRe = v128.load(b);
      const bIm = v128.load(b, 16);
      const dRe = v128.load(d);
      const dIm = v128.load(d, 16);
      const sumRe = f32x4.add(aRe, cRe);
      const sumIm = f32x4.add(aIm, cIm);
      const oddSumRe = f32x4.add(bRe, dRe);
      const oddSumIm = f32x4.add(bIm, dIm);
      const differenceRe = f32x4.sub(aRe, cRe);
      const differenceIm = f32x4.sub(aIm, cIm);
      const oddDifferenceRe = f32x4.sub(bRe, dRe);
      const oddDifferenceIm = f32x4.sub(bIm, dIm);
      v128.store(a, f32x4.add(sumRe, oddSumRe));
      v128.store(a, f32x4.add(sumIm, oddSumIm), 16);
      storeTwiddled(c, f32x4.sub(sumRe, oddSumRe), f32x4.sub(sumIm, oddSumIm), twiddle + 8);
      storeTwiddled(b, f32x4.add(differenceRe, oddDifferenceIm), f32x4.sub(differenceIm, oddDifferenceRe), twiddle);
      storeTwiddled(
        d,
        f32x4.sub(differenceRe, oddDifferenceIm),
        f32x4.add(differenceIm, oddDifferenceRe),
        twiddle + 16,
      );
      a += 32;
      twiddle += 24;
    } while (a < runEnd);
    a += 3 * step;
  } while (a < end);
}

function passOf5(work: usize, end: usize, step: usize, twiddles: usize, roots: usize): void {
  const cosine = v128.load32_splat(roots);
  const sine = v128.load32_splat(roots, 4);
  const doubleCosine = v128.load32_splat(roots, 8);
  const doubleSine = v128.load32_splat(roots, 12);
  let a = work;
  do {
    let twiddle = twiddles;
    const runEnd = a + step;
    do {
      const b = a + step;
      const c = b + step;
      const d = c + step;
      const e = d + step;
      const aRe = v128.load(a);
      const aIm = v128.load(a, 16);
      const outerSumRe = f32x4.add(v128.load(b), v128.load(e));
      const outerSumIm = f32x4.add(v128.load(b, 16), v128.load(e, 16));
      const innerSumRe = f32x4.add(v128.load(c), v128.load(d));
      const innerSumIm = f32x4.add(v128.load(c, 16), v128.load(d, 16));
      const outerRe = f32x4.sub(v128.load(b), v128.load(e));
      const outerIm = f32x4.sub(v128.load(b, 16), v128.load(e, 16));
      const innerRe = f32x4.sub(v128.load(c), v128.load(d));
      const innerIm = f32x4.sub(v128.load(c, 16), v128.load(d, 16));
      v128.store(a, f32x4.add(aRe, f32x4.add(outerSumRe, innerSumRe)));
      v128.store(a, f32x4.add(aIm, f32x4.add(outerSumIm, innerSumIm)), 16);
      let evenRe = f32x4.add(aRe, blend(outerSumRe, cosine, innerSumRe, doubleCosine));
      let evenIm = f32x4.add(aIm, blend(outerSumIm, cosine, innerSumIm, doubleCosine));
      let oddRe = blend(outerRe, sine, innerRe, doubleSine);
      let oddIm = blend(outerIm, sine, innerIm, doubleSine);
      storeTwiddled(b, f32x4.sub(evenRe, oddIm), f32x4.add(evenIm, oddRe), twiddle);
      storeTwiddled(e, f32x4.add(evenRe, oddIm), f32x4.sub(evenIm, oddRe), twiddle + 24);
      evenRe = f32x4.add(aRe, blend(outerSumRe, doubleCosine, innerSumRe, cosine));
      evenIm = f32x4.add(aIm, blend(outerSumIm, doubleCosine, innerSumIm, cosine));
      oddRe = realProduct(outerRe, innerRe, doubleSine, sine);
      oddIm = realProduct(outerIm, innerIm, doubleSine, sine);
      storeTwiddled(c, f32x4.sub(evenRe, oddIm), f32x4.add(evenIm, oddRe), twiddle + 8);
      storeTwiddled(d, f32x4.add(evenRe, oddIm), f32x4.sub(evenIm, oddRe), twiddle + 16);
      a += 32;
      twiddle += 32;
    } while (a < runEnd);
    a += 4 * step;
  } while (a < end);
}

/** `passes` holds a radix and the address of its factors for each pass, and then a radix of 0. */
export function middlePasses(passes: usize, work: usize, bytes: usize): void {
  const end = work + bytes;
  for (let step = bytes; load<i32>(passes) !== 0; passes += 8) {
    const radix = <usize>load<i32>(passes);
    // The first two roots of unity come before the twiddle factors.
    const roots = <usize>load<i32>(passes, 4);
    step /= radix;
    if (radix === 4) passOf4(work, end, step, roots + 16);
    else if (radix === 2) passOf2(work, end, step, roots + 16);
    else if (radix === 3) passOf3(work, end, step, roots + 16, roots);
    else passOf5(work, end, step, roots + 16, roots);
  }
}
