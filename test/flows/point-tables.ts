// What the tests of contours and profiles share.
import { expect } from "vitest";
import { expectClose } from "../helpers.js";

export const RADIANS = Math.PI / 180;
export const pairs = (text) =>
  text
    .trim()
    .split(/\s+/)
    .map((pair) => pair.split(",").map(Number));
export const spread = (from, to, count) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** Each result lies within its bar of the true one, and the bar is under a share of it. */
export function expectWithinBars({ results, errors }, truth, share = Infinity) {
  for (const [name, value] of Object.entries(truth)) {
    expectClose(results[name], value, errors[name]);
    expect(errors[name], name).toBeLessThan(share * value);
  }
}
