// PA = LDU of a narrow band, by partial pivoting, one column at a time.
import { bytes, copy, divideByPivot, listed, magnitude, multiply, subtractDot, subtractMultiple } from "./numbers";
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

/** `upper` is the end of U. */
export function solveBand<T>(n: usize, below: usize, lower: usize, upper: usize, lists: usize, b: usize): void {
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
