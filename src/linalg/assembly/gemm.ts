/** Depth of one packed panel. A 4-column strip of it (8 kB) stays in the first-level cache. */
const DEPTH: usize = 256;
/** Rows of A packed at once. With each entry doubled they fill 256 kB, within the second-level cache. */
const ROWS: usize = 64;

/** Copies `rows` rows of A in groups of four, each entry as a full vector, so that the tile needs no shuffle. */
function packRows(rows: usize, depth: usize, a: usize, aStride: usize, sign: f64, packed: usize): void {
  const padded = (rows + 3) & ~3;
  for (let i: usize = 0; i < padded; i++) {
    let to = packed + (i >> 2) * depth * 64 + (i & 3) * 16;
    const from = a + min(i, rows - 1) * aStride;
    for (let k: usize = 0; k < depth; k++, to += 64) v128.store(to, f64x2.splat(sign * load<f64>(from + k * 8)));
  }
}

/** Copies B as strips of four columns. The last strip repeats its last column as padding. */
function packColumns(columns: usize, depth: usize, b: usize, bStride: usize, packed: usize): void {
  const whole = columns & ~3;
  for (let k: usize = 0; k < depth; k++, b += bStride) {
    let to = packed + k * 32;
    for (let j: usize = 0; j < whole; j += 4, to += depth * 32) {
      v128.store(to, v128.load(b + j * 8));
      v128.store(to, v128.load(b + j * 8, 16), 16);
    }
    if (whole === columns) continue;
    for (let j: usize = 0; j < 4; j++) store<f64>(to + j * 8, load<f64>(b + min(whole + j, columns - 1) * 8));
  }
}

function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(a, b, c) : f64x2.add(c, f64x2.mul(a, b));
}

function addToRow(c: usize, left: v128, right: v128, columns: usize): void {
  if (columns === 1) {
    store<f64>(c, load<f64>(c) + f64x2.extract_lane(left, 0));
    return;
  }
  v128.store(c, f64x2.add(v128.load(c), left));
  if (columns === 3) store<f64>(c, load<f64>(c, 16) + f64x2.extract_lane(right, 0), 16);
  if (columns > 3) v128.store(c, f64x2.add(v128.load(c, 16), right), 16);
}

/** Adds a 4×4 tile of the product to C, holding it in eight vector registers. */
function tile(depth: usize, a: usize, b: usize, c: usize, cStride: usize, rows: usize, columns: usize): void {
  let c00 = f64x2.splat(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  const end = b + depth * 32;
  do {
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    const a0 = v128.load(a);
    c00 = multiplyAdd(a0, b0, c00);
    c01 = multiplyAdd(a0, b1, c01);
    const a1 = v128.load(a, 16);
    c10 = multiplyAdd(a1, b0, c10);
    c11 = multiplyAdd(a1, b1, c11);
    const a2 = v128.load(a, 32);
    c20 = multiplyAdd(a2, b0, c20);
    c21 = multiplyAdd(a2, b1, c21);
    const a3 = v128.load(a, 48);
    c30 = multiplyAdd(a3, b0, c30);
    c31 = multiplyAdd(a3, b1, c31);
    a += 64;
    b += 32;
  } while (b !== end);
  addToRow(c, c00, c01, columns);
  if (rows > 1) addToRow(c + cStride, c10, c11, columns);
  if (rows > 2) addToRow(c + 2 * cStride, c20, c21, columns);
  if (rows > 3) addToRow(c + 3 * cStride, c30, c31, columns);
}

/** Bytes of scratch space that `gemm` needs when no dimension exceeds `size`. */
export function scratchBytes(size: usize): usize {
  return (min(ROWS, size + 3) * 16 + (size + 3) * 8) * min(DEPTH, size);
}

/** C += sign · A B, where A is rows × inner and B is inner × columns (Goto and van de Geijn's blocking). */
export function gemm(
  rows: usize,
  columns: usize,
  inner: usize,
  sign: f64,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  scratch: usize,
): void {
  const packedB = scratch + min(ROWS, (rows + 3) & ~3) * min(DEPTH, inner) * 16;
  for (let k: usize = 0; k < inner; k += DEPTH) {
    const depth = min(DEPTH, inner - k);
    packColumns(columns, depth, b + k * bStride, bStride, packedB);
    for (let top: usize = 0; top < rows; top += ROWS) {
      const height = min(ROWS, rows - top);
      packRows(height, depth, a + top * aStride + k * 8, aStride, sign, scratch);
      for (let j: usize = 0; j < columns; j += 4) {
        for (let i: usize = 0; i < height; i += 4) {
          const corner = c + (top + i) * cStride + j * 8;
          tile(depth, scratch + i * depth * 16, packedB + j * depth * 8, corner, cStride, height - i, columns - j);
        }
      }
    }
  }
}
