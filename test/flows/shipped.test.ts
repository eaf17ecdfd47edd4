import { solve } from "shockfit";
import { expect, test } from "vitest";
import { valueAt } from "../../src/cases/keys.js";
import { expectClose, isOnElements, shipped, shippedNames, shockfit, temporaryFile } from "../helpers.js";

/** These run in other files, which ask more of them. */
const elsewhere = /^(cone-acoustic|cone-relaxation|blast-|shock-birth|shock-collision|sod-closed|double-wedge)/;

test.each(shippedNames.filter((name) => !elsewhere.test(name) && !isOnElements(name)))(
  "%s gives its reference values, to the digits given",
  (name) => {
    const input = shipped(name);
    const references = Object.entries(input.reference.values);
    const finest = Math.min(...references.map(([, { value, within }]) => within / Math.abs(value)));
    // A wall with joints meets its references at the default tolerance, and could not certify them.
    const isSmooth =
      !input.time && !input.span && !input.afterbody && !/cone|capsule|flat|profile/.test(input.body?.shape);
    const { status, results, errors, checks } = solve(
      isSmooth && !input.tolerance ? { ...input, tolerance: Math.max(finest / 5, 1e-12) } : input,
    );
    expect(status).toBe("converged");
    for (const [output, { value, within }] of references) {
      expectClose(valueAt(results, output), value, within);
      // The stiff problems' references have twelve digits, enough to test the error bars as well.
      if (input.span)
        expectClose(
          results[output],
          value,
          errors[output] + 1e-12 * Math.abs(value) + (name === "arenstorf" ? 1e-10 : 0),
        );
    }
    if ("momentumBalance" in checks) expect(checks.momentumBalance).toBeLessThan(errors.drag / results.drag);
  },
);

test("validate prints each reference, its source and our value, and fails on a miss", () => {
  const met = shockfit("validate", "nozzle", "sod");
  expect([met.status, met.stdout]).toEqual([
    0,
    expect.stringMatching(/nozzle: met\. \w.*result +reference +value +difference.*2 of 2/s),
  ]);
  const reference = {
    source: "A wrong guess",
    values: { shockPosition: { value: 2, within: 1e-3 }, lift: { value: 1, within: 1 } },
  };
  const { status, stdout } = shockfit(
    "validate",
    temporaryFile(JSON.stringify({ ...shipped("nozzle"), reference })),
    "--json",
  );
  expect(status).toBe(1);
  expect(JSON.parse(stdout).cases[0].comparisons).toMatchObject([
    { isMet: false, reference: 2 },
    { isMet: false, value: null },
  ]);
});
