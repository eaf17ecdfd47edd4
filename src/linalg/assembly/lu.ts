// PA = LU by recursive halving of the columns (Toledo, 1997), which leaves nearly all the work to `gemm`.
import { gemm } from "./gemm";

/** Panels this narrow are eliminated directly. Tuned. */
const LEAF: usize = 16;

/** y −= factor · x. */
function subtractRow(y: usize, factor: f64, x: usize, length: usize): void {
  const both = f64x2.splat(factor);
  const pairs = (length & ~1) * 8;
  for (let j: usize = 0; j < pairs; j += 16) {
    v128.store(y + j, f64x2.sub(v128.load(y + j), f64x2.mul(both, v128.load(x + j))));
  }
  if (length & 1) store<f64>(y + pairs, load<f64>(y + pairs) - factor * load<f64>(x + pairs));
}

function dot(x: usize, y: usize, length: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let j: usize = 0;
  for (; j < (length & ~3) * 8; j += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(x + j), v128.load(y + j)));
    high = f64x2.add(high, f64x2.mul(v128.load(x + j, 16), v128.load(y + j, 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; j < length * 8; j += 8) sum += load<f64>(x + j) * load<f64>(y + j);
  return sum;
}

function swap(x: usize, y: usize, length: usize): void {
  for (let j: usize = 0; j < length * 8; j += 8) {
    const kept = load<f64>(x + j);
    store<f64>(x + j, load<f64>(y + j));
    store<f64>(y + j, kept);
  }
}

function pivotRow(pivots: usize, k: usize): usize {
  return load<u32>(pivots + k * 4);
}

/** Eliminates columns [first, end) in a column-major copy, where every pass runs over adjacent memory. */
function eliminate(n: usize, a: usize, pivots: usize, first: usize, end: usize, panel: usize): bool {
  const width = end - first;
  const height = n - first;
  const corner = a + (first * n + first) * 8;
  for (let i: usize = 0; i < height; i++) {
    for (let j: usize = 0; j < width; j++)
      store<f64>(panel + (j * height + i) * 8, load<f64>(corner + (i * n + j) * 8));
  }
  for (let k: usize = 0; k < width; k++) {
    const column = panel + k * height * 8;
    let pivot = k;
    let largest = abs(load<f64>(column + k * 8));
    for (let i = k + 1; i < height; i++) {
      const magnitude = abs(load<f64>(column + i * 8));
      if (magnitude > largest) {
        largest = magnitude;
        pivot = i;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return false;
    store<u32>(pivots + (first + k) * 4, <u32>(first + pivot));
    if (pivot !== k) {
      swap(a + (first + k) * n * 8, a + (first + pivot) * n * 8, n);
      for (let j: usize = 0; j < width; j++) swap(panel + (j * height + k) * 8, panel + (j * height + pivot) * 8, 1);
    }
    const inverse = 1 / load<f64>(column + k * 8);
    for (let i = k + 1; i < height; i++) store<f64>(column + i * 8, load<f64>(column + i * 8) * inverse);
    for (let j = k + 1; j < width; j++) {
      const head = panel + (j * height + k) * 8;
      subtractRow(head + 8, load<f64>(head), column + (k + 1) * 8, height - k - 1);
    }
  }
  for (let i: usize = 0; i < height; i++) {
    for (let j: usize = 0; j < width; j++)
      store<f64>(corner + (i * n + j) * 8, load<f64>(panel + (j * height + i) * 8));
  }
  return true;
}

/** Near the middle, on a multiple of the tile width. */
function half(length: usize): usize {
  return ((length + 7) >> 3) << 2;
}

/** B ← L⁻¹ B for a unit lower triangle L. */
function solveLower(size: usize, columns: usize, l: usize, b: usize, stride: usize, scratch: usize): void {
  if (size <= LEAF) {
    for (let i: usize = 1; i < size; i++) {
      for (let k: usize = 0; k < i; k++) {
        subtractRow(b + i * stride, load<f64>(l + i * stride + k * 8), b + k * stride, columns);
      }
    }
    return;
  }
  const top = half(size);
  const down = top * stride;
  solveLower(top, columns, l, b, stride, scratch);
  gemm(size - top, columns, top, -1, l + down, stride, b, stride, b + down, stride, scratch);
  solveLower(size - top, columns, l + down + top * 8, b + down, stride, scratch);
}

/** Factors columns [first, end) of the n × n matrix in place. False if a pivot is zero or not finite. */
export function factor(n: usize, a: usize, pivots: usize, first: usize, end: usize, scratch: usize): bool {
  if (end - first <= LEAF) return eliminate(n, a, pivots, first, end, scratch);
  const left = half(end - first);
  const middle = first + left;
  if (!factor(n, a, pivots, first, middle, scratch)) return false;
  const stride = n * 8;
  const a11 = a + first * stride + first * 8;
  const a12 = a11 + left * 8;
  const a21 = a11 + left * stride;
  solveLower(left, end - middle, a11, a12, stride, scratch);
  gemm(n - middle, end - middle, left, -1, a21, stride, a12, stride, a21 + left * 8, stride, scratch);
  return factor(n, a, pivots, middle, end, scratch);
}

export function solve(n: usize, a: usize, pivots: usize, b: usize): void {
  for (let i: usize = 0; i < n; i++) {
    swap(b + i * 8, b + pivotRow(pivots, i) * 8, 1);
    store<f64>(b + i * 8, load<f64>(b + i * 8) - dot(a + i * n * 8, b, i));
  }
  for (let rest: usize = 0; rest < n; rest++) {
    const entry = b + (n - 1 - rest) * 8;
    const diagonal = a + (n - 1 - rest) * (n + 1) * 8;
    store<f64>(entry, (load<f64>(entry) - dot(diagonal + 8, entry + 8, rest)) / load<f64>(diagonal));
  }
}

export function solveTransposed(n: usize, a: usize, pivots: usize, b: usize): void {
  for (let i: usize = 0; i < n; i++) {
    const diagonal = a + i * (n + 1) * 8;
    const value = load<f64>(b + i * 8) / load<f64>(diagonal);
    store<f64>(b + i * 8, value);
    subtractRow(b + (i + 1) * 8, value, diagonal + 8, n - i - 1);
  }
  for (let i = n; i > 0; i--) {
    subtractRow(b, load<f64>(b + (i - 1) * 8), a + (i - 1) * n * 8, i - 1);
    swap(b + (i - 1) * 8, b + pivotRow(pivots, i - 1) * 8, 1);
  }
}
