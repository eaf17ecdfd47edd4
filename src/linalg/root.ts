/**
 * A root of f between a and b, where its signs differ, to the last bit: false position with the Illinois rule, and
 * bisection whenever that is slow. Of the two ends of the final bracket, it returns the one on b's side.
 */
export function findRoot(f: (x: number) => number, a: number, b: number, fa: number = f(a), fb: number = f(b)): number {
  const sideOfA = Math.sign(fa);
  let lastMoved = 0;
  for (let iteration = 1; iteration <= 400 && fb !== 0; iteration++) {
    const middle = a + (b - a) / 2;
    if (middle === a || middle === b) break;
    const secant = a + (b - a) * (fa / (fa - fb));
    const x = iteration % 4 !== 0 && (secant - a) * (b - secant) > 0 ? secant : middle;
    const fx = f(x);
    if (Math.sign(fx) === sideOfA) [a, fa, fb, lastMoved] = [x, fx, lastMoved < 0 ? fb / 2 : fb, -1];
    else [b, fb, fa, lastMoved] = [x, fx, lastMoved > 0 ? fa / 2 : fa, 1];
  }
  return b;
}

/** Where a function with one peak between a and b has it, by golden section, to a share of that interval. */
export function findPeak(f: (x: number) => number, a: number, b: number, share = 7e-10): number {
  const golden = (Math.sqrt(5) - 1) / 2;
  let best = a + golden * (b - a);
  let highest = f(best);
  for (let left = 1; left > share; left *= golden) {
    const x = a + golden * (best - a);
    const fx = f(x);
    if (fx > highest) [b, best, highest] = [best, x, fx];
    else [a, b] = [b, x];
  }
  return best;
}

/**
 * The root of a rising function that is negative at `start`, found by doubling `step`, which may be negative if the
 * function is positive there. Where the function becomes NaN before it changes sign, there is none.
 */
export function rootFrom(f: (x: number) => number, start: number, step: number, reach: number): number | undefined {
  let [near, atNear, beyond] = [start, f(start), Number.NaN];
  for (let trial = 0, stride = step; trial < 90; trial++, stride *= 2) {
    const far = Number.isNaN(beyond) ? start + stride : (near + beyond) / 2;
    const atFar = Math.abs(far - start) > reach ? Number.NaN : f(far);
    if (atFar * step >= 0) return atNear * step >= 0 ? near : findRoot(f, near, far, atNear, atFar);
    if (Number.isNaN(atFar)) beyond = far;
    else [near, atNear] = [far, atFar];
    if (Math.abs(beyond - near) < 1e-9) break;
  }
  return undefined;
}

/** The index at which the interval that holds a value starts, in a rising list. */
export function intervalOf(list: ArrayLike<number>, value: number): number {
  let [low, high] = [0, list.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (list[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}
