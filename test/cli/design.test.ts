import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { cli, expectClose, shockfit, temporaryFile, temporaryFolder } from "../helpers.js";

test("gradient --check prints differences beside the derivatives", () => {
  const { status, stdout } = shockfit(
    "gradient",
    "cone-40",
    "--of",
    "shockAngle",
    "--wrt",
    "mach",
    "halfAngle",
    "--check",
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/halfAngle +1\.\d+ +± \S+ +by differences 1\.\d+ \(off by \de-(9|1\d)\)/);
});

test("optimize --model kl saves a model that a later run can load", () => {
  const out = temporaryFolder();
  const args = [
    "optimize",
    "paraboloid",
    "--minimize",
    "drag",
    "--vary",
    "body.exponent=0.3..0.4",
    "--set",
    "tolerance=1e-5",
    "--json",
  ];
  const first = JSON.parse(shockfit(...args, "--model", "kl", "--out", out).stdout);
  expectClose(first.optimum["body.exponent"], 0.34959, 2e-4);
  expect(JSON.parse(shockfit(...args, "--model", join(out, "kl-model.json")).stdout).optimum).toEqual(first.optimum);
});

test("a fault in a saved model is put down to the model, and not to the case", () => {
  const stored = readFileSync("test/fixtures/format-1/kl-model.json", "utf8");
  const model = temporaryFile(stored.replace('"smooth"', '"rough"'), "model.json");
  const words = ["--minimize", "drag", "--vary", "mach=3.4..3.6", "--model", model];
  expect(shockfit("optimize", "paraboloid", ...words).stderr).toMatch(/^shockfit: --model \S+model\.json: body\.rays/);
});

test("an interrupted search keeps its history and its best design", async () => {
  const out = temporaryFolder();
  const child = spawn(process.execPath, [
    cli,
    "optimize",
    "free-form-nose",
    "--minimize",
    "drag",
    "--vary",
    "body.weights=0..1.5",
    "--out",
    out,
  ]);
  await vi.waitUntil(() => existsSync(join(out, "result.json")), { timeout: 30_000 });
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([1, null]);
  const { status, best, optimum } = JSON.parse(readFileSync(join(out, "result.json"), "utf8"));
  const rows = readFileSync(join(out, "designs.csv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
  expect([status, optimum]).toEqual(["interrupted", undefined]);
  expect(Object.values(best)).toEqual(rows.at(-1).slice(0, 8));
  expect(rows.at(-1)[8]).toBeLessThan(rows[0][8]);
});

test("bounds that cannot be read are bad input", () => {
  expect(shockfit("optimize", "paraboloid", "--minimize", "drag", "--vary", "mach=3-4")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/KEY=LOW..HIGH/),
  });
});
