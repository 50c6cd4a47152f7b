/**
 * One transposed direct form II section over two rows at once, in double precision, which low corners need.
 * `section` holds pairs of doubles, a lane for each row: b0 b1 b2 a1 a2, then the two states.
 */
export function biquadPair(section: usize, inA: usize, inB: usize, outA: usize, outB: usize, count: i32): void {
  const b0 = v128.load(section);
  const b1 = v128.load(section, 16);
  const b2 = v128.load(section, 32);
  const a1 = v128.load(section, 48);
  const a2 = v128.load(section, 64);
  let z1 = v128.load(section, 80);
  let z2 = v128.load(section, 96);
  const end = (<usize>count) << 2;
  for (let at: usize = 0; at < end; at += 4) {
    const x = f64x2.promote_low_f32x4(v128.load32_lane(inB + at, v128.load32_zero(inA + at), 1));
    const y = f64x2.add(f64x2.mul(b0, x), z1);
    z1 = f64x2.sub(f64x2.add(f64x2.mul(b1, x), z2), f64x2.mul(a1, y));
    z2 = f64x2.sub(f64x2.mul(b2, x), f64x2.mul(a2, y));
    const narrow = f32x4.demote_f64x2_zero(y);
    v128.store32_lane(outB + at, narrow, 1);
    v128.store32_lane(outA + at, narrow, 0);
  }
  // A decay must end in zeros, not in slow denormals.
  const alive = f64x2.gt(f64x2.add(f64x2.abs(z1), f64x2.abs(z2)), f64x2.splat(1e-25));
  v128.store(section, v128.and(z1, alive), 80);
  v128.store(section, v128.and(z2, alive), 96);
}
