import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFormula } from "../../src/model/formula.js";
import { InputError } from "../../src/model/input-error.js";

const scope = { x: 3, mu: 2, γ: 1.5 };

test.each([
  ["-x^2", -9],
  ["(-x)^2", 9],
  ["-2^2", -4],
  ["2^3^2", 512],
  ["2**-1", 0.5],
  ["2^-1*4", 2],
  ["12/2/3 - 1 - 1", 0],
  ["2*x ^ 2 + 1", 19],
  ["1.5e1 + .5", 15.5],
  ["sqrt(x + 1)^3", 8],
  ["x > mu ? γ : 0", 1.5],
  ["ln(1) + cos(pi)", -1],
])("%s is %f", (text, value) => {
  expect(parseFormula(text, scope).value).toBe(value);
});

test.each([
  ["1 + nu*x", /unknown name "nu" at column 5.*Did you mean "mu"/],
  ["sine(x)", /unknown function "sine" at column 1.*Did you mean "sin/],
  ["mu(1 - x)", /Write a product as mu\*/],
  ["2 x", /operator between terms/],
  ["(x + 1", /Unclosed \( at column 7/],
  ["x^", /Expected an exponent/],
  ["max(x)", /Give it 2/],
  ["x % 2", /unknown operator %/],
  ["", /expected one formula/],
  ["1e999", /not a finite number/],
  ["process.exit(1)", /operator is missing/],
  ["constructor", /unknown name/],
  ["toString(x)", /unknown function/],
  ["x['a']", /other than arithmetic/],
  [`${"(".repeat(5000)}x${")".repeat(5000)}`, /levels of brackets/],
  [`${"-".repeat(19000)}x`, /too many operations/],
])("refuses formula %#", (text, message) => {
  expect(() => parseFormula(text, scope)).toThrow(message);
});

test("any text is a formula or an InputError", () => {
  const text = fc.array(fc.constantFrom(..."x mu sin ( ) , ^ ** - + * / ? : < 1 . e ' [ ] ; \\".split(" "), " "), {
    maxLength: 12,
  });
  fc.assert(
    fc.property(text, (parts) => {
      try {
        expect(parseFormula(parts.join(""), scope).kind).toBe("constant");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).not.toMatch(/undefined/);
      }
    }),
    { numRuns: 3000 },
  );
});
