// The kernels' own tests again, on their translation to JavaScript.
import { expect, test, vi } from "vitest";
import { allocateArena, forgoWebAssembly } from "../../src/linalg/simd.js";
import { SingleMatrix } from "../../src/linalg/single-matrix.js";

forgoWebAssembly();
await import("./lu.test.js");
await import("./sparse-factors.test.js");

test("no memory of WebAssembly is asked for", () => {
  const memory = vi.spyOn(WebAssembly, "Memory");
  allocateArena([1e6], 0);
  expect(memory).not.toHaveBeenCalled();
});

test("a product in single precision equals the plain sum", () => {
  const matrix = new SingleMatrix(20, 3);
  const rows = Float64Array.from({ length: 20 }, (_, i) => i);
  for (const column of [0, 1, 2])
    matrix.setColumn(
      column,
      rows.map((i) => i ** column),
    );
  matrix.input.set([5, -2, 1]);
  matrix.multiply();
  expect([...matrix.multiply().subarray(0, 20)]).toEqual(Array.from(rows, (i) => 5 - 2 * i + i * i));
});
