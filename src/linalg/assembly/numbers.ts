// Arithmetic on real or complex numbers in memory, so that one elimination serves both. A complex number is its real
// part followed by its imaginary part.
import { multiplyAdd } from "./gemm";

// The type parameter T is one of these two. Its size is the number of parts.
export type Real = u8;
export type Complex = u16;

/** Shorter runs of reals go one by one: a vector that straddles two fresh stores waits for both. */
const SHORT: usize = 6;

export function bytes<T>(count: usize): usize {
  return count * 8 * sizeof<T>();
}

export function listed(list: usize, k: usize): usize {
  return load<u32>(list + k * 4);
}

export function magnitude<T>(x: usize): f64 {
  return sizeof<T>() === 1 ? abs(load<f64>(x)) : abs(load<f64>(x)) + abs(load<f64>(x, 8));
}

export function copy<T>(to: usize, from: usize): void {
  if (sizeof<T>() === 1) store<f64>(to, load<f64>(from));
  else if (ASC_FEATURE_SIMD) v128.store(to, v128.load(from));
  else {
    store<f64>(to, load<f64>(from));
    store<f64>(to, load<f64>(from, 8), 8);
  }
}

export function add<T>(to: usize, from: usize): void {
  store<f64>(to, load<f64>(to) + load<f64>(from));
  if (sizeof<T>() === 2) store<f64>(to, load<f64>(to, 8) + load<f64>(from, 8), 8);
}

function flipped(pair: v128): v128 {
  return f64x2.shuffle(pair, pair, 1, 0);
}

/** i times a complex number. */
function turned(pair: v128): v128 {
  return f64x2.mul(flipped(pair), f64x2(-1, 1));
}

export function multiply<T>(to: usize, x: usize, y: usize): void {
  if (sizeof<T>() === 1) store<f64>(to, load<f64>(x) * load<f64>(y));
  else if (ASC_FEATURE_SIMD) {
    const first = f64x2.mul(v128.load64_splat(y), v128.load(x));
    v128.store(to, multiplyAdd<f64>(v128.load64_splat(y, 8), turned(v128.load(x)), first));
  } else {
    const real = load<f64>(x) * load<f64>(y) - load<f64>(x, 8) * load<f64>(y, 8);
    store<f64>(to, load<f64>(x) * load<f64>(y, 8) + load<f64>(x, 8) * load<f64>(y), 8);
    store<f64>(to, real);
  }
}

export function invert<T>(x: usize): void {
  const unit = 1 / magnitude<T>(x);
  if (sizeof<T>() === 1) store<f64>(x, copysign(unit, load<f64>(x)));
  else {
    const real = unit * load<f64>(x);
    const imaginary = unit * load<f64>(x, 8);
    const factor = unit / (real * real + imaginary * imaginary);
    store<f64>(x, factor * real);
    store<f64>(x, -factor * imaginary, 8);
  }
}

/** Inverts a pivot, and divides by it the `length` numbers that follow it. */
export function divideByPivot<T>(pivot: usize, length: usize): void {
  inline.always(invert<T>(pivot));
  for (let x = pivot + bytes<T>(length); x > pivot; x -= bytes<T>(1)) inline.always(multiply<T>(x, x, pivot));
}

/** y −= factor · x. It runs from the end, so that calls on ever shorter tails of y pair its entries alike. */
export function subtractMultiple<T>(y: usize, factor: usize, x: usize, length: usize): void {
  let j = bytes<T>(length);
  if (sizeof<T>() === 1) {
    const real = load<f64>(factor);
    if (ASC_FEATURE_SIMD) {
      if (length >= SHORT) {
        const both = f64x2.splat(-real);
        while (j >= 16) {
          j -= 16;
          v128.store(y + j, multiplyAdd<f64>(both, v128.load(x + j), v128.load(y + j)));
        }
      }
    }
    while (j > 0) {
      j -= 8;
      store<f64>(y + j, load<f64>(y + j) - real * load<f64>(x + j));
    }
  } else if (ASC_FEATURE_SIMD) {
    const plain = f64x2.neg(v128.load(factor));
    const across = turned(plain);
    while (j > 0) {
      j -= 16;
      const half = multiplyAdd<f64>(v128.load64_splat(x + j), plain, v128.load(y + j));
      v128.store(y + j, multiplyAdd<f64>(v128.load64_splat(x + j, 8), across, half));
    }
  } else {
    const real = load<f64>(factor);
    const imaginary = load<f64>(factor, 8);
    while (j > 0) {
      j -= 16;
      store<f64>(y + j, load<f64>(y + j) - real * load<f64>(x + j) + imaginary * load<f64>(x + j, 8));
      store<f64>(y + j, load<f64>(y + j, 8) - real * load<f64>(x + j, 8) - imaginary * load<f64>(x + j), 8);
    }
  }
}

/** Takes Σ aⱼ xⱼ from the number at y. It runs from the end, since back substitution has only just found x₀. */
export function subtractDot<T>(y: usize, a: usize, x: usize, length: usize): void {
  let j = bytes<T>(length);
  if (sizeof<T>() === 1) {
    let rest = load<f64>(y);
    if (ASC_FEATURE_SIMD) {
      if (length >= SHORT) {
        let low = f64x2.splat(0);
        let high = low;
        while (j > 32) {
          j -= 32;
          low = multiplyAdd<f64>(v128.load(a + j), v128.load(x + j), low);
          high = multiplyAdd<f64>(v128.load(a + j, 16), v128.load(x + j, 16), high);
        }
        low = f64x2.add(low, high);
        rest -= f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
      }
    }
    while (j > 0) {
      j -= 8;
      rest -= load<f64>(a + j) * load<f64>(x + j);
    }
    store<f64>(y, rest);
  } else if (ASC_FEATURE_SIMD) {
    let ofReal = f64x2.splat(0);
    let ofImaginary = ofReal;
    while (j > 0) {
      j -= 16;
      const pair = v128.load(x + j);
      ofReal = multiplyAdd<f64>(v128.load64_splat(a + j), pair, ofReal);
      ofImaginary = multiplyAdd<f64>(v128.load64_splat(a + j, 8), pair, ofImaginary);
    }
    v128.store(y, f64x2.sub(f64x2.sub(v128.load(y), ofReal), turned(ofImaginary)));
  } else {
    let real = load<f64>(y);
    let imaginary = load<f64>(y, 8);
    while (j > 0) {
      j -= 16;
      real -= load<f64>(a + j) * load<f64>(x + j) - load<f64>(a + j, 8) * load<f64>(x + j, 8);
      imaginary -= load<f64>(a + j) * load<f64>(x + j, 8) + load<f64>(a + j, 8) * load<f64>(x + j);
    }
    store<f64>(y, real);
    store<f64>(y, imaginary, 8);
  }
}

// One number in a vector register, a real one in its first lane.

export function held<T>(x: usize): v128 {
  return sizeof<T>() === 1 ? v128.load64_zero(x) : v128.load(x);
}

export function put<T>(x: usize, value: v128): void {
  if (sizeof<T>() === 1) v128.store64_lane(x, value, 0);
  else v128.store(x, value);
}

/** y less the product of x and the number at a. */
export function lessProduct<T>(y: v128, a: usize, x: v128): v128 {
  const rest = multiplyAdd<f64>(f64x2.neg(v128.load64_splat(a)), x, y);
  return sizeof<T>() === 1
    ? rest
    : multiplyAdd<f64>(f64x2.mul(v128.load64_splat(a, 8), f64x2(1, -1)), flipped(x), rest);
}
