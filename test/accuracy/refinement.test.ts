import { expect, test } from "vitest";
import { estimateErrors, marginFor } from "../../src/accuracy/error-estimate.js";
import { Refinement } from "../../src/accuracy/refinement.js";

/** Each solution is its own error, or undefined for a solve that fails. Returns those that were asked for. */
function refine(errors, { saved = 0, ...plan } = {}) {
  const refinement = new Refinement(
    {
      tolerance: 1e-6,
      compare: (done) => done.at(-1) && { error: done.at(-1) },
      errorOf: ({ error }) => error,
      next: ({ length }) => (length < errors.length ? { step: () => false, finish: () => errors[length] } : undefined),
      ...plan,
    },
    errors.slice(0, saved),
  );
  while (refinement.step());
  return refinement;
}

test.each([
  ["at the tolerance", [1e-2, 1e-4, 1e-6, 1e-8], {}, 3],
  ["when the error has not halved", [1e-2, 1e-4, 6e-5, 1e-8], {}, 3],
  ["later, given patience", [1e-2, 1e-4, 6e-5, 5.5e-5, 1e-8], { patience: () => 2 }, 4],
  ["when there is no room", [1e-2, 1e-2, 1e-2], { patience: () => Infinity }, 3],
  ["at the same place when it is resumed", [1e-2, 1e-4, 6e-5, 1e-8], { saved: 2 }, 3],
  ["past a solve that fails", [1e-2, undefined, 1e-7, 1e-8], {}, 3],
])("refinement stops %s", (_, errors, plan, count) => {
  expect(refine(errors, plan).done).toEqual(errors.slice(0, count));
});

test("a failure at the end leaves the comparison before it", () => {
  expect(refine([1e-2, undefined])).toMatchObject({ comparison: undefined, lastComparison: { error: 1e-2 } });
});

test.each([0.5, 0.1, 1e-3])("errors that fall by %d are covered on both grids, and not by far too much", (ratio) => {
  for (const [answer, truth] of [
    ["finer", ratio],
    ["coarser", 1],
  ]) {
    const { error } = estimateErrors([{ value: 1, size: 1, difference: 1 - ratio }], {
      margin: marginFor(answer, ratio),
    });
    expect(error).toBeGreaterThan(truth);
    expect(error).toBeLessThan(3.1 * truth + 0.1);
  }
});

test("a number that agrees by luck, or has no counterpart, takes its error from the rest", () => {
  const quantities = [
    { value: 8, size: 8, difference: -1 },
    { value: 4, size: 4, difference: 0 },
    { value: 2, size: 2, difference: undefined },
    { value: 1, size: 1, difference: 5, isJudged: false },
  ];
  expect(estimateErrors(quantities, { pooling: 0.5 })).toEqual({ errors: [1, 0.25, 0.25, 5], error: 0.125 });
});

test("errors that no difference shows are counted", () => {
  const quantity = { value: 1, size: 2, difference: 1 };
  expect(estimateErrors([{ ...quantity, leastError: 3, commonError: 4 }])).toEqual({ errors: [7], error: 3.5 });
  expect(estimateErrors([quantity], { floor: 3 })).toEqual({ errors: [6], error: 3 });
  expect(estimateErrors([{ ...quantity, difference: Number.NaN }]).error).toBe(Infinity);
});
