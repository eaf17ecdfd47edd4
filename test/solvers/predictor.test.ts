import { expect, test } from "vitest";
import { NODES } from "../../src/solvers/integrate/collocation.js";
import { Predictor } from "../../src/solvers/integrate/predictor.js";
import { largestDifference } from "../helpers.js";

/** The error in the guess at the last of some uneven steps along y = tᵏ. */
function errorOfGuess(power, learns) {
  const [predictor, lengths] = [new Predictor(1), [0.3, 0.5, 0.4]];
  let time = 1;
  const errors = lengths.map((h, k) => {
    const increments = Float64Array.from(NODES, (node) => (time + node * h) ** power - time ** power);
    const error = largestDifference(predictor.guess(k > 0 ? h / lengths[k - 1] : 0), increments);
    predictor.accept(increments, learns);
    time += h;
    return error;
  });
  return errors.at(-1);
}

test("the guess is exact for a cubic, and for a quartic once it has learnt from a miss", () => {
  expect(errorOfGuess(3, false)).toBeLessThan(1e-13);
  expect(errorOfGuess(4, false)).toBeGreaterThan(0.01);
  expect(errorOfGuess(4, true)).toBeLessThan(1e-12);
});
