import fc from "fast-check";
import { expect, test } from "vitest";
import { GridSequence } from "../../src/accuracy/grid-sequence.js";
import { checkCase, steadyOf } from "../../src/flows/registry.js";
import { allocateArena, lease } from "../../src/linalg/simd.js";
import { solve } from "../../src/tasks/solve.js";
import { largestDifference } from "../helpers.js";

const leaseArray = (length) => lease(() => allocateArena([length], 0).arrays[0]);

test("memory that is given back serves the next lease", () => {
  const first = leaseArray(300001);
  first.giveBack();
  expect(leaseArray(300001).value.buffer).toBe(first.value.buffer);
});

test("large memory that is given back serves a larger lease, as zeros, and no other at the same time", () => {
  const first = leaseArray(4.1e6);
  first.value.fill(1);
  first.giveBack();
  const [second, third] = [leaseArray(5e6).value, leaseArray(5e6).value];
  expect([second, third].map(({ buffer }) => buffer === first.value.buffer)).toEqual([true, false]);
  expect(second.includes(1)).toBe(false);
});

test("a leased array starts as zeros and overlaps no other, however often leases are given back", () => {
  const action = fc.oneof(fc.record({ length: fc.integer({ min: 1, max: 3000 }) }), fc.record({ back: fc.nat() }));
  fc.assert(
    fc.property(fc.array(action, { minLength: 20, maxLength: 60 }), (actions) => {
      const leases = [];
      for (const { length, back } of actions) {
        if (length) {
          const taken = leaseArray(length);
          expect(taken.value.every((entry) => entry === 0)).toBe(true);
          taken.value.fill(leases.push({ ...taken, isHeld: true }));
        } else if (leases.length > 0) Object.assign(leases[back % leases.length], { isHeld: false }).giveBack();
      }
      for (const [k, { value, isHeld }] of leases.entries())
        if (isHeld) expect(value.every((entry) => entry === k + 1)).toBe(true);
    }),
  );
});

test("factors that were released still solve, after their memory has served others", () => {
  const sphere = (mach) => ({ problem: "blunt-body", mach, body: { shape: "sphere" } });
  const { factors, state } = new GridSequence(steadyOf(checkCase(sphere(5)))).resolve({ tolerance: 1e-6 }).solution;
  const before = factors.solve(state, 1e-12);
  factors.release();
  solve(sphere(6));
  expect(largestDifference(factors.solve(state, 1e-12), before)).toBeLessThan(1e-8);
});
