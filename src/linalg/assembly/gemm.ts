// T is f32 or f64. A vector is 16 bytes, and a tile of the product is four rows of two vectors.

/** Depth of one packed panel. A strip of it one tile wide (8 kB) stays in the first-level cache. */
const DEPTH: usize = 256;
/** Rows of A packed at once. They stay in the second-level cache. */
const ROWS: usize = 128;

/** Copies `rows` rows of A in groups of four, interleaved, as the tile reads them. */
function packRows<T>(rows: usize, depth: usize, a: usize, aStride: usize, sign: T, packed: usize): void {
  for (let i: usize = 0; i < rows; i += 4) {
    const first = a + i * aStride;
    const second = a + min(i + 1, rows - 1) * aStride;
    const third = a + min(i + 2, rows - 1) * aStride;
    const fourth = a + min(i + 3, rows - 1) * aStride;
    for (let k: usize = 0; k < depth * sizeof<T>(); k += sizeof<T>(), packed += 4 * sizeof<T>()) {
      store<T>(packed, sign * load<T>(first + k));
      store<T>(packed, sign * load<T>(second + k), sizeof<T>());
      store<T>(packed, sign * load<T>(third + k), 2 * sizeof<T>());
      store<T>(packed, sign * load<T>(fourth + k), 3 * sizeof<T>());
    }
  }
}

/** Copies `width` bytes of each row of B as strips one tile wide, the last padded with zeros. */
function packColumns<T>(width: usize, depth: usize, b: usize, bStride: usize, packed: usize): void {
  const whole = width & ~31;
  for (let k: usize = 0; k < depth; k++, b += bStride) {
    let to = packed + k * 32;
    for (let j: usize = 0; j < whole; j += 32, to += depth * 32) {
      if (ASC_FEATURE_SIMD) {
        v128.store(to, v128.load(b + j));
        v128.store(to, v128.load(b + j, 16), 16);
      } else for (let i: usize = 0; i < 32; i += sizeof<T>()) store<T>(to + i, load<T>(b + j + i));
    }
    if (whole === width) continue;
    for (let j: usize = 0; j < 32; j += sizeof<T>()) store<T>(to + j, whole + j < width ? load<T>(b + whole + j) : 0);
  }
}

export function multiplyAdd<T>(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? v128.relaxed_madd<T>(a, b, c) : v128.add<T>(c, v128.mul<T>(a, b));
}

function addToRow<T>(c: usize, left: v128, right: v128): void {
  v128.store(c, v128.add<T>(v128.load(c), left));
  v128.store(c, v128.add<T>(v128.load(c, 16), right), 16);
}

/** Adds a tile of the product to C, holding it in eight vector registers. */
function vectorTile<T>(depth: usize, a: usize, b: usize, c: usize, cStride: usize): void {
  let c00 = v128.splat<T>(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  let b0 = c00;
  let b1 = c00;
  let entry = c00;
  // With the pointers moved at the top of the loop, V8 need not copy them.
  a -= 4 * sizeof<T>();
  b -= 32;
  const end = b + depth * 32;
  do {
    a += 4 * sizeof<T>();
    b += 32;
    b0 = v128.load(b);
    b1 = v128.load(b, 16);
    entry = v128.load_splat<T>(a, 0 * sizeof<T>());
    c00 = multiplyAdd<T>(entry, b0, c00);
    c01 = multiplyAdd<T>(entry, b1, c01);
    entry = v128.load_splat<T>(a, 1 * sizeof<T>());
    c10 = multiplyAdd<T>(entry, b0, c10);
    c11 = multiplyAdd<T>(entry, b1, c11);
    entry = v128.load_splat<T>(a, 2 * sizeof<T>());
    c20 = multiplyAdd<T>(entry, b0, c20);
    c21 = multiplyAdd<T>(entry, b1, c21);
    entry = v128.load_splat<T>(a, 3 * sizeof<T>());
    c30 = multiplyAdd<T>(entry, b0, c30);
    c31 = multiplyAdd<T>(entry, b1, c31);
  } while (b !== end);
  addToRow<T>(c, c00, c01);
  addToRow<T>(c + cStride, c10, c11);
  addToRow<T>(c + 2 * cStride, c20, c21);
  addToRow<T>(c + 3 * cStride, c30, c31);
}

function addToPair<T>(c: usize, left: T, right: T): void {
  store<T>(c, load<T>(c) + left);
  store<T>(c, load<T>(c, sizeof<T>()) + right, sizeof<T>());
}

/** The same without vectors, two columns at a time. */
function scalarTile<T>(depth: usize, a: usize, b: usize, c: usize, cStride: usize): void {
  for (let j: usize = 0; j < 32; j += 2 * sizeof<T>()) {
    let c00: T = 0;
    let c01: T = 0;
    let c10: T = 0;
    let c11: T = 0;
    let c20: T = 0;
    let c21: T = 0;
    let c30: T = 0;
    let c31: T = 0;
    for (let k: usize = 0; k < depth; k++) {
      const b0 = load<T>(b + k * 32 + j);
      const b1 = load<T>(b + k * 32 + j, sizeof<T>());
      const group = a + k * 4 * sizeof<T>();
      let entry = load<T>(group);
      c00 += entry * b0;
      c01 += entry * b1;
      entry = load<T>(group, sizeof<T>());
      c10 += entry * b0;
      c11 += entry * b1;
      entry = load<T>(group, 2 * sizeof<T>());
      c20 += entry * b0;
      c21 += entry * b1;
      entry = load<T>(group, 3 * sizeof<T>());
      c30 += entry * b0;
      c31 += entry * b1;
    }
    addToPair<T>(c + j, c00, c01);
    addToPair<T>(c + cStride + j, c10, c11);
    addToPair<T>(c + 2 * cStride + j, c20, c21);
    addToPair<T>(c + 3 * cStride + j, c30, c31);
  }
}

function tile<T>(depth: usize, a: usize, b: usize, c: usize, cStride: usize): void {
  if (ASC_FEATURE_SIMD) vectorTile<T>(depth, a, b, c, cStride);
  else scalarTile<T>(depth, a, b, c, cStride);
}

const SPARE_TILE_BYTES: usize = 128;

/** A tile that overhangs the edge of C is computed in spare memory, and the part that fits is added. */
function edgeTile<T>(
  depth: usize,
  a: usize,
  b: usize,
  c: usize,
  cStride: usize,
  rows: usize,
  width: usize,
  spare: usize,
): void {
  if (ASC_FEATURE_SIMD) for (let j: usize = 0; j < SPARE_TILE_BYTES; j += 16) v128.store(spare + j, v128.splat<T>(0));
  else memory.fill(spare, 0, SPARE_TILE_BYTES);
  tile<T>(depth, a, b, spare, 32);
  for (let i: usize = 0; i < rows; i++, c += cStride) {
    for (let j: usize = 0; j < width; j += sizeof<T>()) store<T>(c + j, load<T>(c + j) + load<T>(spare + i * 32 + j));
  }
}

/** Bytes of scratch space that `gemm` needs when no dimension exceeds `size`. */
export function scratchBytes(size: usize): usize {
  return SPARE_TILE_BYTES + (min(ROWS, size + 3) * 8 + (size + 3) * 8) * min(DEPTH, size);
}

/**
 * C += sign · A B, where A is rows × inner and B is inner × columns (Goto and van de Geijn's blocking).
 */
export function gemm<T>(
  rows: usize,
  columns: usize,
  inner: usize,
  sign: T,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  scratch: usize,
): void {
  const width = columns * sizeof<T>();
  const packedA = scratch + SPARE_TILE_BYTES;
  const packedB = packedA + min(ROWS, (rows + 3) & ~3) * min(DEPTH, inner) * 8;
  for (let k: usize = 0; k < inner; k += DEPTH) {
    const depth = min(DEPTH, inner - k);
    packColumns<T>(width, depth, b + k * bStride, bStride, packedB);
    for (let top: usize = 0; top < rows; top += ROWS) {
      const height = min(ROWS, rows - top);

      packRows<T>(height, depth, a + top * aStride + k * sizeof<T>(), aStride, sign, packedA);
      for (let j: usize = 0; j < width; j += 32) {
        const strip = packedB + j * depth;
        for (let i: usize = 0; i < height; i += 4) {
          const group = packedA + i * depth * sizeof<T>();
          const corner = c + (top + i) * cStride + j;
          if (i + 4 <= height && j + 32 <= width) tile<T>(depth, group, strip, corner, cStride);
          else edgeTile<T>(depth, group, strip, corner, cStride, min(4, height - i), min(32, width - j), scratch);
        }
      }
    }
  }
}
