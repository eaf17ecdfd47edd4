// PA = LU by recursive halving of the columns (Toledo, 1997), which leaves nearly all the work to `gemm`.
import { gemm } from "./gemm";
import { listed } from "./numbers";
import { dot, normalise, subtractRow, swap, swapRows } from "./rows";

/** Panels this narrow are eliminated directly. The value is empirical: `npm run bench -- lu` times the LU. */
const LEAF: usize = 8;

// The matrix in hand: n × n, with no entry further than `band` from its diagonal, and factored `panel` columns at a
// time. Entry (i, j) lies at matrix + i · stride + j · sizeof<T>(), which also addresses band storage.
let n: usize = 0;
let band: usize = 0;
let panel: usize = 0;
let matrix: usize = 0;
let stride: usize = 0;
let pivots: usize = 0;
/** The end of each row of U. */
let ends: usize = 0;
/** The factor that brought each row to unit size. */
let rowScale: usize = 0;
let scratch: usize = 0;
// The present panel: its first column, the end of the rows that reach it, and the end of the columns they reach.
let panelStart: usize = 0;
let rowEnd: usize = 0;
let columnEnd: usize = 0;

/** Takes a matrix in hand. `lists` has room for 2n numbers of 8 bytes. */
export function select(
  size: usize,
  reach: usize,
  width: usize,
  a: usize,
  rowBytes: usize,
  lists: usize,
  work: usize,
): void {
  n = size;
  band = reach;
  panel = width;
  matrix = a;
  stride = rowBytes;
  rowScale = lists;
  pivots = lists + n * 8;
  ends = pivots + n * 4;
  scratch = work;
}

function entry<T>(i: usize, j: usize): usize {
  return matrix + i * stride + j * sizeof<T>();
}

/** Eliminates columns [first, end) in a column-major copy, where every pass runs over adjacent memory. */
function eliminate<T>(first: usize, end: usize): bool {
  const width = end - first;
  const height = rowEnd - first;
  const copy = scratch;
  for (let i: usize = 0; i < height; i++) {
    const row = entry<T>(first + i, first);
    for (let j: usize = 0; j < width; j++)
      store<T>(copy + (j * height + i) * sizeof<T>(), load<T>(row + j * sizeof<T>()));
  }
  for (let k: usize = 0; k < width; k++) {
    const column = copy + k * height * sizeof<T>();
    let pivot = k;
    let largest = abs(load<T>(column + k * sizeof<T>()));
    for (let i = k + 1; i < height; i++) {
      const magnitude = abs(load<T>(column + i * sizeof<T>()));
      if (magnitude > largest) {
        largest = magnitude;
        pivot = i;
      }
    }
    if (!(largest > 0 && largest < <T>Infinity)) return false;
    store<u32>(pivots + (first + k) * 4, <u32>(first + pivot));
    if (pivot !== k) {
      swapRows<T>(entry<T>(first + k, panelStart), entry<T>(first + pivot, panelStart), columnEnd - panelStart);
      for (let j: usize = 0; j < width; j++)
        swap<T>(copy + (j * height + k) * sizeof<T>(), copy + (j * height + pivot) * sizeof<T>());
    }
    const inverse = <T>1 / load<T>(column + k * sizeof<T>());
    for (let i = k + 1; i < height; i++)
      store<T>(column + i * sizeof<T>(), load<T>(column + i * sizeof<T>()) * inverse);
    for (let j = k + 1; j < width; j++) {
      const head = copy + (j * height + k) * sizeof<T>();
      subtractRow<T>(head + sizeof<T>(), load<T>(head), column + (k + 1) * sizeof<T>(), height - k - 1);
    }
  }
  for (let i: usize = 0; i < height; i++) {
    const row = entry<T>(first + i, first);
    for (let j: usize = 0; j < width; j++)
      store<T>(row + j * sizeof<T>(), load<T>(copy + (j * height + i) * sizeof<T>()));
  }
  return true;
}

/** Near the middle, on a multiple of the tile width. */
function half(length: usize): usize {
  return ((length + 15) >> 4) << 3;
}

/** A[top:bottom, left:right] −= A[top:bottom, from:top] · A[from:top, left:right]. */
function update<T>(from: usize, top: usize, bottom: usize, left: usize, right: usize): void {
  const c = entry<T>(top, left);
  gemm<T>(
    bottom - top,
    right - left,
    top - from,
    -1,
    entry<T>(top, from),
    stride,
    entry<T>(from, left),
    stride,
    c,
    stride,
    scratch,
  );
}

/** Applies the inverse of L's diagonal block [top, bottom) to the columns [left, right) of those rows. */
function solveLower<T>(top: usize, bottom: usize, left: usize, right: usize): void {
  if (bottom - top <= 8) {
    for (let i = top + 1; i < bottom; i++) {
      for (let k = top; k < i; k++)
        subtractRow<T>(entry<T>(i, left), load<T>(entry<T>(i, k)), entry<T>(k, left), right - left);
    }
    return;
  }
  const middle = top + half(bottom - top);
  solveLower<T>(top, middle, left, right);
  update<T>(top, middle, bottom, left, right);
  solveLower<T>(middle, bottom, left, right);
}

function factorColumns<T>(first: usize, end: usize): bool {
  if (end - first <= LEAF) return eliminate<T>(first, end);
  const middle = first + half(end - first);
  if (!factorColumns<T>(first, middle)) return false;
  solveLower<T>(first, middle, middle, end);
  update<T>(first, middle, rowEnd, middle, end);
  return factorColumns<T>(middle, end);
}

/**
 * Factors in place, with the rows brought to unit size so that pivoting does not depend on their units. Rows are not
 * exchanged to the left of their panel, where a band has no room. Returns false if a pivot is zero or not finite.
 */
export function factor<T>(): bool {
  for (let i: usize = 0; i < n; i++) {
    const from = i - min(i, band);
    store<f64>(rowScale + i * 8, normalise<T>(entry<T>(i, from), min(n, i + band + 1) - from));
  }
  let filled: usize = 0;
  for (panelStart = 0; panelStart < n; panelStart += panel) {
    const end = min(n, panelStart + panel);
    rowEnd = min(n, end + band);
    columnEnd = min(n, rowEnd + band);
    if (!factorColumns<T>(panelStart, end)) return false;
    for (let k = panelStart; k < end; k++) filled = max(filled, min(n, listed(pivots, k) + band + 1));
    for (let k = panelStart; k < end; k++) store<u32>(ends + k * 4, <u32>filled);
    if (filled === end) continue;
    solveLower<T>(panelStart, end, end, filled);
    update<T>(panelStart, end, rowEnd, end, filled);
  }
  return true;
}

// The solves work on a copy of their f64 vector in the scratch space, in the precision of the factors.

function unknown<T>(i: usize): usize {
  return scratch + i * sizeof<T>();
}

export function solve<T>(b: usize): void {
  for (let i: usize = 0; i < n; i++) store<T>(unknown<T>(i), <T>(load<f64>(b + i * 8) * load<f64>(rowScale + i * 8)));
  for (let first: usize = 0; first < n; first += panel) {
    const end = min(n, first + panel);
    for (let k = first; k < end; k++) swap<T>(unknown<T>(k), unknown<T>(listed(pivots, k)));
    for (let i = first + 1; i < min(n, end + band); i++) {
      const known = dot<T>(entry<T>(i, first), unknown<T>(first), min(i, end) - first);
      store<T>(unknown<T>(i), load<T>(unknown<T>(i)) - known);
    }
  }
  for (let next = n; next > 0; next--) {
    const i = next - 1;
    const known = dot<T>(entry<T>(i, next), unknown<T>(next), listed(ends, i) - next);
    const value = (load<T>(unknown<T>(i)) - known) / load<T>(entry<T>(i, i));
    store<T>(unknown<T>(i), value);
    store<f64>(b + i * 8, value);
  }
}

export function solveTransposed<T>(b: usize): void {
  for (let i: usize = 0; i < n; i++) store<T>(unknown<T>(i), <T>load<f64>(b + i * 8));
  for (let i: usize = 0; i < n; i++) {
    const value = load<T>(unknown<T>(i)) / load<T>(entry<T>(i, i));
    store<T>(unknown<T>(i), value);
    subtractRow<T>(unknown<T>(i + 1), value, entry<T>(i, i + 1), listed(ends, i) - i - 1);
  }
  for (let panels = (n + panel - 1) / panel; panels > 0; panels--) {
    const first = (panels - 1) * panel;
    const end = min(n, first + panel);
    for (let i = min(n, end + band) - 1; i > first; i--) {
      subtractRow<T>(unknown<T>(first), load<T>(unknown<T>(i)), entry<T>(i, first), min(i, end) - first);
    }
    for (let k = end; k > first; k--) swap<T>(unknown<T>(k - 1), unknown<T>(listed(pivots, k - 1)));
  }
  for (let i: usize = 0; i < n; i++) store<f64>(b + i * 8, <f64>load<T>(unknown<T>(i)) * load<f64>(rowScale + i * 8));
}
