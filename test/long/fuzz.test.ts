import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("no damaged case, formula or table gives a stack trace, a hang or a NaN", () => {
  const words = ["--import", "tsx", "scripts/checks/fuzz.ts", "3", "1000"];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  expect([status, stderr]).toEqual([0, ""]);
  // Enough of them pass the readers to try the solvers.
  expect(JSON.parse(stdout).converged).toBeGreaterThan(100);
});
