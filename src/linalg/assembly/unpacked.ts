// Products too small, or too thin, to repay the packing of `gemm`.
import { multiplyAdd } from "./gemm";
import { dot, subtractRow } from "./rows";

/** Rows [i, i + 4) and columns [j, j + 4) of C = A B. Rows past the last repeat it. */
function tile(rows: usize, inner: usize, stride: usize, a: usize, b: usize, c: usize, i: usize): void {
  const i1 = min(i + 1, rows - 1);
  const i2 = min(i + 2, rows - 1);
  const i3 = min(i + 3, rows - 1);
  const a0 = a + i * inner * 8;
  const a1 = a + i1 * inner * 8;
  const a2 = a + i2 * inner * 8;
  const a3 = a + i3 * inner * 8;
  let c00 = f64x2.splat(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  for (let k: usize = 0; k < inner * 8; k += 8, b += stride) {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    const f0 = v128.load_splat<f64>(a0 + k);
    c00 = multiplyAdd<f64>(f0, left, c00);
    c01 = multiplyAdd<f64>(f0, right, c01);
    const f1 = v128.load_splat<f64>(a1 + k);
    c10 = multiplyAdd<f64>(f1, left, c10);
    c11 = multiplyAdd<f64>(f1, right, c11);
    const f2 = v128.load_splat<f64>(a2 + k);
    c20 = multiplyAdd<f64>(f2, left, c20);
    c21 = multiplyAdd<f64>(f2, right, c21);
    const f3 = v128.load_splat<f64>(a3 + k);
    c30 = multiplyAdd<f64>(f3, left, c30);
    c31 = multiplyAdd<f64>(f3, right, c31);
  }
  storePair(c + i * stride, c00, c01);
  storePair(c + i1 * stride, c10, c11);
  storePair(c + i2 * stride, c20, c21);
  storePair(c + i3 * stride, c30, c31);
}

function storePair(at: usize, left: v128, right: v128): void {
  v128.store(at, left);
  v128.store(at, right, 16);
}

/** C = A B, row-major, read in place. */
export function smallProduct(rows: usize, inner: usize, columns: usize, a: usize, b: usize, c: usize): void {
  const stride = columns * 8;
  if (columns === 1) {
    for (let i: usize = 0; i < rows; i++) store<f64>(c + i * 8, dot<f64>(a + i * inner * 8, b, inner));
  } else if (!ASC_FEATURE_SIMD || columns < 4) {
    for (let entry: usize = 0; entry < rows * columns; entry++) {
      const row = a + (entry / columns) * inner * 8;
      const column = b + (entry % columns) * 8;
      let sum: f64 = 0;
      for (let k: usize = 0; k < inner; k++) sum += load<f64>(row + k * 8) * load<f64>(column + k * stride);
      store<f64>(c + entry * 8, sum);
    }
  } else {
    for (let j: usize = 0; j < columns; j += 4) {
      // The last tile moves back to fit, and writes some entries a second time.
      const left = min(j, columns - 4) * 8;
      for (let i: usize = 0; i < rows; i += 4) tile(rows, inner, stride, a, b + left, c + left, i);
    }
  }
}

function vectorStrip(columns: usize, a: usize, x: usize, y: usize): void {
  let y0 = f32x4.splat(0);
  let y1 = y0;
  let y2 = y0;
  let y3 = y0;
  for (let k: usize = 0; k < columns * 4; k += 4, a += 64) {
    const factor = v128.load_splat<f32>(x + k);
    y0 = multiplyAdd<f32>(factor, v128.load(a), y0);
    y1 = multiplyAdd<f32>(factor, v128.load(a, 16), y1);
    y2 = multiplyAdd<f32>(factor, v128.load(a, 32), y2);
    y3 = multiplyAdd<f32>(factor, v128.load(a, 48), y3);
  }
  storePair(y, y0, y1);
  storePair(y + 32, y2, y3);
}

function scalarStrip(columns: usize, a: usize, x: usize, y: usize): void {
  memory.fill(y, 0, 64);
  for (let k: usize = 0; k < columns; k++) subtractRow<f32>(y, -load<f32>(x + k * 4), a + k * 64, 16);
}

/** y = A x in single precision. A is stored in strips of 16 rows, each column of a strip after the last. */
export function stripProduct(strips: usize, columns: usize, a: usize, x: usize, y: usize): void {
  for (let strip: usize = 0; strip < strips; strip++, a += columns * 64, y += 64) {
    if (ASC_FEATURE_SIMD) vectorStrip(columns, a, x, y);
    else scalarStrip(columns, a, x, y);
  }
}
