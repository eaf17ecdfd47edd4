import { maxNorm } from "../linalg/vector.js";

/** Where a function of 0 to 1 jumps, if it does: there its change does not shrink with the interval. */
export function jumpIn(at: (share: number) => Float64Array, count: number): number | undefined {
  const sizes = Array.from({ length: 9 }, (_, k) => at(k / 8)).reduce((most, values) =>
    most.map((size, v) => Math.max(Math.abs(size), Math.abs(values[v]))),
  );
  const change = (from: number, to: number): number =>
    maxNorm(at(to).map((value, v) => (value - at(from)[v]) / (sizes[v] || 1)));
  for (let i = 0; i < count; i++) {
    let [from, to] = [i / count, (i + 1) / count];
    for (
      let before = change(from, to), now = before;
      now > 1e-7 && now > 0.6 * before;
      [before, now] = [now, change(from, to)]
    ) {
      if (to - from < 1e-13) return to;
      const middle = (from + to) / 2;
      [from, to] = change(from, middle) > change(middle, to) ? [from, middle] : [middle, to];
    }
  }
  return undefined;
}
