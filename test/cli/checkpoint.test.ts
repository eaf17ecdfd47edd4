import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { cli, expectClose, shockfit, temporaryFile, temporaryFolder } from "../helpers.js";

// maxStep makes the run long enough to interrupt.
const slow =
  "problem: ode\nequations: { x: v, v: -x }\ninitial: { x: 1, v: 0 }\nspan: [0, 60]\nrtol: 1e-10\nmaxStep: 1e-4\n";

test.each(["SIGINT", "SIGKILL"])("a run ended by %s keeps its history, and carries on", async (signal) => {
  const [file, out] = [temporaryFile(slow), temporaryFolder()];
  const child = spawn(process.execPath, [cli, "run", file, "--out", out]);
  await vi.waitUntil(() => existsSync(join(out, "history.csv")), { timeout: 30_000, interval: 10 });
  child.kill(signal);
  expect(await once(child, "exit")).toEqual(signal === "SIGINT" ? [1, null] : [null, signal]);
  const before = readFileSync(join(out, "history.csv"), "utf8");

  expect(shockfit("run", file, "--out", out, "--set", "span=[0,1]").stderr).toMatch(
    /unfinished run of a different case/,
  );
  const { status, stdout, stderr } = shockfit("run", file, "--out", out, "--json");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/Resuming pass \d from t = /)]);
  expectClose(JSON.parse(stdout).results.x, Math.cos(60), 1e-9);
  const after = readFileSync(join(out, "history.csv"), "utf8");
  expect(after.startsWith(before)).toBe(true);
  const rows = after
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
  expect(rows.length).toBe(201);
  for (const [t, x] of rows) expectClose(x, Math.cos(t), 1e-9);
  expect(readdirSync(out).filter((file) => /\.(csv|json)$/.test(file))).toEqual(["history.csv", "result.json"]);
});

test.each([
  ["{ broken", /is damaged/],
  ['{ "formatVersion": 1, "passes": 3 }', /is damaged/],
  ['{ "formatVersion": 2 }', /newer shockfit/],
])("the checkpoint %s is refused and left alone", (contents, message) => {
  const out = temporaryFolder();
  writeFileSync(join(out, "checkpoint.json"), contents);
  expect(shockfit("run", "hires", "--out", out)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readFileSync(join(out, "checkpoint.json"), "utf8")).toBe(contents);
});

test("a bad formula is traced to its line", () => {
  const { status, stderr } = shockfit("run", temporaryFile(slow.replace("-x", "-y")));
  expect(status).toBe(2);
  expect(stderr).toMatch(/line 2: equations.v: unknown name "y" at column 2/);
});
