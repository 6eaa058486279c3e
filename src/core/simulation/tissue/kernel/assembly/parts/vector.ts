// Arithmetic on four f32 lanes, under names short enough to write a formula with.

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function scale(factor: f32, a: v128): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** The f32 at an address, in every lane. */
export function constant(address: usize): v128 {
  return v128.load32_splat(address);
}

export function plus(address: usize, a: v128): v128 {
  return f32x4.add(a, v128.load32_splat(address));
}

export function times(address: usize, a: v128): v128 {
  return f32x4.mul(a, v128.load32_splat(address));
}

export function get(address: usize): v128 {
  return v128.load(address);
}

export function put(address: usize, value: v128): void {
  v128.store(address, value);
}

/** V8 repeats arithmetic inside the loop that uses its result, but it keeps what it has loaded. */
export function hoisted(scratch: usize, value: v128): v128 {
  put(scratch, value);
  return get(scratch);
}

// Two rounds of these four shuffles transpose a 4 x 4 matrix.
export function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

export function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 1, 4, 5);
}

export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 3, 6, 7);
}

const bitsOfRootHalf = memory.data<u32>([0x3f3504f3]);
const logTerms = memory.data<f32>([1, 2, 2.0 / 3, 0.4, 2.0 / 7, 0.69314718]);

/** The natural logarithm of positive numbers, to f32 precision. */
export function log(x: v128): v128 {
  // Split x into 2^exponent and a mantissa between sqrt(1/2) and sqrt(2), then use the series of atanh.
  const exponent = i32x4.shr_s(i32x4.sub(x, constant(bitsOfRootHalf)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const z = div(sub(mantissa, constant(logTerms)), plus(logTerms, mantissa));
  const z2 = mul(z, z);
  const tail = plus(logTerms + 8, mul(z2, plus(logTerms + 12, times(logTerms + 16, z2))));
  return add(
    times(logTerms + 20, f32x4.convert_i32x4_s(exponent)),
    mul(z, plus(logTerms + 4, mul(z2, tail))),
  );
}
