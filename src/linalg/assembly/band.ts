// PA = LDU of a narrow band, by partial pivoting, one column at a time.
import {
  bytes,
  copy,
  divideByPivot,
  held,
  lessProduct,
  listed,
  magnitude,
  multiply,
  put,
  subtractDot,
  subtractMultiple,
} from "./numbers";
import { swapRows } from "./rows";

/**
 * Row i of `matrix` holds the columns from i − below to i + below + above, which leaves room for the exchanges. It is
 * overwritten by the rows of U, closed up, each led by its inverted pivot. `lower` takes the columns of L. `lists`
 * takes each column's pivot row and then the length of each row of U. Returns the end of U, or 0 if a pivot is zero or
 * not finite.
 */
export function factorBand<T>(n: usize, below: usize, above: usize, matrix: usize, lower: usize, lists: usize): usize {
  const down = bytes<T>(2 * below + above);
  let upper = matrix;
  let last: usize = 0;
  for (let k: usize = 0; k < n; k++, lower += bytes<T>(below)) {
    const pivot = matrix + k * down + bytes<T>(k + below);
    const height = min(below, n - 1 - k);
    let best: usize = 0;
    let largest = magnitude<T>(pivot);
    for (let i: usize = 1; i <= height; i++) {
      const size = magnitude<T>(pivot + i * down);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return 0;
    last = max(last, min(n - 1, k + best + above));
    const length = last - k;
    store<u32>(lists + k * 4, <u32>(k + best));
    store<u32>(lists + (n + k) * 4, <u32>length);
    if (best > 0) swapRows<f64>(pivot, pivot + best * down, (length + 1) * sizeof<T>());
    inline.always(divideByPivot<T>(pivot, length));
    for (let i: usize = 1; i <= height; i++) {
      const head = pivot + i * down;
      inline.always(subtractMultiple<T>(head + bytes<T>(1), head, pivot + bytes<T>(1), length));
      inline.always(multiply<T>(lower + bytes<T>(i - 1), head, pivot));
    }
    for (let j: usize = 0; j <= length; j++, upper += bytes<T>(1)) copy<T>(upper, pivot + bytes<T>(j));
  }
  return upper;
}

/** Up to this many diagonals below the main one, a solve does little but wait for each unknown in turn. */
const NARROW: usize = 5;

/** The unknown that the next row waits for stays in a register. */
function solveNarrow<T>(n: usize, below: usize, lower: usize, upper: usize, lists: usize, b: usize): void {
  const one = bytes<T>(1);
  let x = b;
  let latest = held<T>(x);
  for (let k: usize = 0; k < n - 1; k++, x += one, lower += bytes<T>(below)) {
    if (listed(lists, k) !== k) {
      const other = b + bytes<T>(listed(lists, k));
      const pivot = held<T>(other);
      put<T>(other, latest);
      latest = pivot;
    }
    put<T>(x, latest);
    for (let i = bytes<T>(min(below, n - 1 - k)); i > one; i -= one)
      put<T>(x + i, inline.always(lessProduct<T>(held<T>(x + i), lower + i - one, latest)));
    latest = inline.always(lessProduct<T>(held<T>(x + one), lower, latest));
  }
  put<T>(x, latest);
  for (let k = n; k > 0; k--, x -= one) {
    const length = bytes<T>(listed(lists, n + k - 1));
    upper -= length + one;
    let sum = inline.always(lessProduct<T>(f64x2.splat(0), upper, f64x2.neg(held<T>(x))));
    for (let j = length; j > one; j -= one) sum = inline.always(lessProduct<T>(sum, upper + j, held<T>(x + j)));
    latest = length > 0 ? inline.always(lessProduct<T>(sum, upper + one, latest)) : sum;
    put<T>(x, latest);
  }
}

/** `upper` is the end of U. */
export function solveBand<T>(n: usize, below: usize, lower: usize, upper: usize, lists: usize, b: usize): void {
  if (ASC_FEATURE_SIMD) {
    if (below > 0 && below <= NARROW) {
      solveNarrow<T>(n, below, lower, upper, lists, b);
      return;
    }
  }
  const one = bytes<T>(1);
  let x = b;
  for (let k: usize = 0; k < n; k++, x += one, lower += bytes<T>(below)) {
    if (listed(lists, k) !== k) swapRows<f64>(x, b + bytes<T>(listed(lists, k)), sizeof<T>());
    inline.always(subtractMultiple<T>(x + one, x, lower, min(below, n - 1 - k)));
  }
  for (let k = n; k > 0; k--) {
    const length = listed(lists, n + k - 1);
    upper -= bytes<T>(length + 1);
    x -= one;
    inline.always(multiply<T>(x, x, upper));
    inline.always(subtractDot<T>(x, upper + one, x + one, length));
  }
}

/** `upper` is the start of U. */
export function solveBandTransposed<T>(
  n: usize,
  below: usize,
  lower: usize,
  upper: usize,
  lists: usize,
  b: usize,
): void {
  const one = bytes<T>(1);
  let x = b;
  for (let k: usize = 0; k < n; k++, x += one) {
    const length = listed(lists, n + k);
    subtractMultiple<T>(x + one, x, upper + one, length);
    multiply<T>(x, x, upper);
    upper += bytes<T>(length + 1);
  }
  for (let k = n; k > 0; k--) {
    x -= one;
    subtractDot<T>(x, lower + bytes<T>((k - 1) * below), x + one, min(below, n - k));
    swapRows<f64>(x, b + bytes<T>(listed(lists, k - 1)), sizeof<T>());
  }
}
