// Arithmetic on four columns at a time of a table of floats. `stride` is a row's length in bytes.

export function get(column: usize, stride: usize, row: usize): v128 {
  return v128.load(column + row * stride);
}

export function put(column: usize, stride: usize, row: usize, value: v128): void {
  v128.store(column + row * stride, value);
}

/** a × x + b × y */
export function blend(a: v128, x: v128, b: v128, y: v128): v128 {
  return f32x4.add(f32x4.mul(a, x), f32x4.mul(b, y));
}

export function square(x: v128): v128 {
  return f32x4.mul(x, x);
}

export function times(x: v128, factor: f32): v128 {
  return f32x4.mul(x, f32x4.splat(factor));
}

export function plus(x: v128, offset: f32): v128 {
  return f32x4.add(x, f32x4.splat(offset));
}

export function positivePart(x: v128): v128 {
  return f32x4.pmax(x, f32x4.splat(0));
}

/** a × x − b × y. With `blend(a, y, b, x)`, it is the complex product (a + ib)(x + iy). */
export function realProduct(a: v128, b: v128, x: v128, y: v128): v128 {
  return f32x4.sub(f32x4.mul(a, x), f32x4.mul(b, y));
}
