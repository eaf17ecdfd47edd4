import { solve } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, shipped, shippedNames } from "../helpers.js";

test.each(shippedNames)("%s gives its reference values, to the digits given", (name) => {
  const input = shipped(name);
  const references = Object.entries(input.reference.values);
  const finest = Math.min(...references.map(([, { value, within }]) => within / Math.abs(value)));
  const { status, results } = solve({ ...input, tolerance: Math.max(finest / 5, 1e-12) });
  expect(status).toBe("converged");
  for (const [output, { value, within }] of references) expectClose(results[output], value, within);
});
