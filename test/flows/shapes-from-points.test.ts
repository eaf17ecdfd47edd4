import { expect, test } from "vitest";
import { randomContour } from "../../scripts/studies/random-contours.js";
import { randomProfile } from "../../scripts/studies/random-profiles.js";
import { judge, trialsOf } from "../../scripts/studies/shape-trials.js";

test.each([
  ["contours", randomContour, 60],
  ["profiles", randomProfile, 7],
])("a sample of the study of %s has its results within their bars", (_, draw, count) => {
  const outcomes = Array.from(trialsOf(draw, count, 1), judge);
  const bars = outcomes.flatMap(({ results }) => results.map((result) => result.bars));
  expect(outcomes.filter(({ results }) => results.length === 0)).toEqual([]);
  expect(bars.filter((value) => value <= 1).length).toBeGreaterThanOrEqual(0.99 * bars.length);
  expect(Math.max(...bars)).toBeLessThan(3);
  expect(bars.sort((a, b) => a - b)[bars.length >> 1]).toBeGreaterThan(0.01);
});
