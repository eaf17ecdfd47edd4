// The dense work of a multifrontal LDU. A frontal matrix is m × m and row-major. Its `labels` name the equation of each
// row and then the unknown of each column.
import { gemm } from "./gemm";
import { add, bytes, copy, divideByPivot, listed, magnitude, multiply, subtractDot, subtractMultiple } from "./numbers";
import { subtractRow, swap, swapRows } from "./rows";

/** A pivot is at least this share of the largest entry in its row. */
const THRESHOLD: f64 = 0.02;
/** The diagonal is preferred while it is this share of the best pivot. */
const DIAGONAL: f64 = 0.25;
/** The least update that repays the packing of `gemm`. */
const LEAST_PACKED: usize = 1000;
/** Pivots that are taken one by one. A wider panel is split, so that `gemm` does most of its work too. */
const NARROW: usize = 8;
/** Runs of more numbers than this are limited by the speed of memory. */
const LONG: usize = 32;

let m: usize = 0;
let matrix: usize = 0;
let labels: usize = 0;

export function selectFrontal(size: usize, entries: usize, names: usize): void {
  m = size;
  matrix = entries;
  labels = names;
}

function entry<T>(i: usize, j: usize): usize {
  return matrix + bytes<T>(i * m + j);
}

/** Adds a square block. `places` lists the row that takes each of its rows, and then the columns likewise. */
export function extendAdd<T>(size: usize, block: usize, places: usize): void {
  const columns = places + size * 4;
  for (let i: usize = 0; i < size; i++) {
    const row = entry<T>(listed(places, i), 0);
    for (let j: usize = 0; j < size; j++, block += bytes<T>(1))
      inline.always(add<T>(row + bytes<T>(listed(columns, j)), block));
  }
}

function exchangeRows<T>(i: usize, k: usize): void {
  swapRows<f64>(entry<T>(i, 0), entry<T>(k, 0), m * sizeof<T>());
  swap<u32>(labels + i * 4, labels + k * 4);
}

function exchangeColumns<T>(j: usize, k: usize): void {
  for (let i: usize = 0; i < m; i++) swapRows<f64>(entry<T>(i, j), entry<T>(i, k), sizeof<T>());
  swap<u32>(labels + (m + j) * 4, labels + (m + k) * 4);
}

/** Brings a pivot for row k to the diagonal, from the first `summed` columns. False if none is large enough. */
function findPivot<T>(k: usize, summed: usize): bool {
  const row = entry<T>(k, 0);
  let best = k;
  let largest: f64 = 0;
  for (let j = k; j < summed; j++) {
    const size = magnitude<T>(row + bytes<T>(j));
    if (size > largest) {
      largest = size;
      best = j;
    }
  }
  if (!(largest > 0 && largest < Infinity)) return false;
  const most = largest / THRESHOLD;
  for (let j = summed; j < m; j++) if (magnitude<T>(row + bytes<T>(j)) > most) return false;
  if (!(magnitude<T>(row + bytes<T>(k)) >= DIAGONAL * largest)) exchangeColumns<T>(best, k);
  return true;
}

/** Takes the pivot rows [first, end) from the rows [top, bottom), in the columns before `limit`. */
function update<T>(
  first: usize,
  end: usize,
  top: usize,
  bottom: usize,
  limit: usize,
  work: usize,
  scratch: usize,
): void {
  const isPacked = end - first > 2 && <u64>(bottom - top) * (limit - end) * (end - first) * sizeof<T>() >= LEAST_PACKED;
  const reach = isPacked ? end : limit;
  if (end - first > NARROW) {
    const middle = first + NARROW * ((end - first + NARROW) / (2 * NARROW));
    update<T>(first, middle, top, bottom, reach, work, scratch);
    update<T>(middle, end, top, bottom, reach, work, scratch);
  } else {
    for (let k = first; k < end; k++) {
      const pivotRow = entry<T>(k, k + 1);
      for (let i = top, head = entry<T>(top, k); i < bottom; i++, head += bytes<T>(m))
        inline.always(subtractMultiple<T>(head + bytes<T>(1), head, pivotRow, reach - k - 1));
    }
  }
  if (!isPacked) return;
  const stride = bytes<T>(m);
  let right = entry<T>(first, end);
  let rightStride = stride;
  if (sizeof<T>() === 2) {
    // (a + ib) u = a u + b (iu), so a real product against the rows u and iu is the complex one.
    right = work;
    rightStride = bytes<T>(limit - end);
    for (let k = first; k < end; k++, work += rightStride) {
      for (let from = entry<T>(k, end); from < entry<T>(k, limit); from += 16, work += 16) {
        copy<T>(work, from);
        store<f64>(work + rightStride, -load<f64>(from, 8));
        store<f64>(work + rightStride, load<f64>(from), 8);
      }
    }
  }
  const columns = (limit - end) * sizeof<T>();
  const inner = (end - first) * sizeof<T>();
  const left = entry<T>(top, first);
  gemm<f64>(bottom - top, columns, inner, -1, left, stride, right, rightStride, entry<T>(top, end), stride, scratch);
}

/** Eliminates the rows [k, untried) that have a stable pivot from those before `bottom`. Returns where they then end. */
function eliminateRows<T>(
  k: usize,
  untried: usize,
  bottom: usize,
  summed: usize,
  panel: usize,
  work: usize,
  scratch: usize,
): usize {
  while (k < untried) {
    const first = k;
    const last = min(untried, k + panel);
    if (last - k > NARROW) k = eliminateRows<T>(k, last, last, summed, NARROW, work, scratch);
    else {
      for (let end = last; k < end; ) {
        if (!findPivot<T>(k, summed)) {
          exchangeRows<T>(k, --end);
          continue;
        }
        divideByPivot<T>(entry<T>(k, k), m - k - 1);
        for (let i = k + 1; i < last; i++)
          inline.always(subtractMultiple<T>(entry<T>(i, k + 1), entry<T>(i, k), entry<T>(k, k + 1), m - k - 1));
        k++;
      }
    }
    update<T>(first, k, last, bottom, m, work, scratch);
    for (let i = last; i > k; i--) exchangeRows<T>(i - 1, --untried);
  }
  return k;
}

/**
 * Eliminates as many of the first `summed` rows and columns as have a stable pivot, `panel` at a time, and returns their
 * count. `work` has room for two panels.
 */
export function eliminateFrontal<T>(summed: usize, panel: usize, work: usize, scratch: usize): usize {
  return eliminateRows<T>(0, summed, m, summed, panel, work, scratch);
}

/** Returns the end of the copy. */
function copyRun<T>(to: usize, from: usize, length: usize): usize {
  if (ASC_FEATURE_SIMD && length > LONG) memory.copy(to, from, bytes<T>(length));
  else for (let j: usize = 0; j < bytes<T>(length); j += bytes<T>(1)) copy<T>(to + j, from + j);
  return to + bytes<T>(length);
}

/** Copies out the columns of L, the inverted pivots and the rows of U, and the block that is left for the parent. */
export function storeFrontal<T>(pivots: usize, lower: usize, diagonal: usize, upper: usize, block: usize): void {
  const stride = bytes<T>(m);
  for (let k: usize = 0; k < pivots; k++) {
    const pivot = entry<T>(k, k);
    copy<T>(diagonal + bytes<T>(k), pivot);
    upper = inline.always(copyRun<T>(upper, pivot + bytes<T>(1), m - k - 1));
    for (let from = pivot + stride, end = entry<T>(m, k); from < end; from += stride, lower += bytes<T>(1))
      inline.always(multiply<T>(lower, from, pivot));
  }
  for (let i = pivots; i < m; i++) block = inline.always(copyRun<T>(block, entry<T>(i, pivots), m - pivots));
}

/**
 * Solves with all the frontal matrices, whose `shapes` list the size and the pivots of each. For the transpose, L and U
 * change places, and `side` is 1 so that the labels do too. `y` has room for a vector, and `work` for the longest row.
 */
export function solveFrontals<T>(
  count: usize,
  shapes: usize,
  names: usize,
  side: usize,
  lower: usize,
  diagonal: usize,
  upper: usize,
  b: usize,
  y: usize,
  work: usize,
): void {
  const one = bytes<T>(1);
  for (let f: usize = 0; f < count; f++) {
    const size = listed(shapes, 2 * f);
    const rows = names + side * size * 4;
    for (let i: usize = 0; i < size; i++) copy<T>(work + bytes<T>(i), b + bytes<T>(listed(rows, i)));
    const pivots = listed(shapes, 2 * f + 1);
    for (let k: usize = 0, x = work; k < pivots; k++, x += one, y += one, diagonal += one) {
      // Long columns are read forwards, as they follow each other, so that the processor fetches them ahead.
      if (sizeof<T>() === 1 && size - k > LONG) subtractRow<f64>(x + one, load<f64>(x), lower, size - k - 1);
      else inline.always(subtractMultiple<T>(x + one, x, lower, size - k - 1));
      inline.always(multiply<T>(y, x, diagonal));
      lower += bytes<T>(size - k - 1);
      upper += bytes<T>(size - k - 1);
    }
    for (let i = pivots; i < size; i++) copy<T>(b + bytes<T>(listed(rows, i)), work + bytes<T>(i));
    names += size * 8;
  }
  for (let f = count; f > 0; f--) {
    const size = listed(shapes, 2 * f - 2);
    const pivots = listed(shapes, 2 * f - 1);
    names -= size * 8;
    const columns = names + (1 - side) * size * 4;
    for (let j = pivots; j < size; j++) copy<T>(work + bytes<T>(j), b + bytes<T>(listed(columns, j)));
    for (let k = pivots; k > 0; k--) {
      const x = work + bytes<T>(k - 1);
      y -= one;
      upper -= bytes<T>(size - k);
      copy<T>(x, y);
      inline.always(subtractDot<T>(x, upper, x + one, size - k));
      copy<T>(b + bytes<T>(listed(columns, k - 1)), x);
    }
  }
}
