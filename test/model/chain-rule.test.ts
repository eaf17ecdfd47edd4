import { expect, test } from "vitest";
import { matrixFrom } from "../../src/linalg/matrix.js";
import { multiplySparse } from "../../src/linalg/sparse.js";
import { join } from "../../src/model/field.js";
import { Model } from "../../src/model/model.js";
import { largestDifference } from "../helpers.js";

test("a Jacobian whose rows outgrow their room, and are dropped on the way, agrees with a forward sweep", () => {
  const [side, model] = [24, new Model()];
  const mixing = (seed, columns = side) => matrixFrom(side, columns, (i, j) => Math.sin(seed + i * j + i) / 4);
  const state = model.state("u", side * side);
  const unread = model.applyToColumns(mixing(1), model.applyToRows(mixing(2), state));
  const kept = model.applyToRows(mixing(3), unread);
  const late = [4, 5, 6].reduce((field, seed) => model.applyToColumns(mixing(seed), field), kept);
  model.evolve(state, model.applyToColumns(mixing(7, 3 * side), join(late, kept, state)));
  const direction = Float64Array.from(state, (_, i) => Math.cos(i * i));
  const linearisation = model.build().linearise(0, direction);
  const { rates } = linearisation.forward({ state: direction });
  for (const jacobian of [linearisation.jacobian(), linearisation.jacobian()])
    expect(largestDifference(multiplySparse(jacobian, direction), rates)).toBeLessThan(1e-12);
});
