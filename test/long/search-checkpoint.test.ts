import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { checkCase } from "../../src/flows/registry.js";
import { Optimization } from "../../src/tasks/optimize/search.js";
import { cli, expectClose, largestDifference, shipped, shockfit, temporaryFolder } from "../helpers.js";

const valley = {
  ...{ problem: "ode", equations: { x: "(1 - a)^2 + 100*(b - a^2)^2 - x", y: "a^2 + b^2 - y" } },
  ...{ initial: { x: 0, y: 0 }, parameters: { a: -1.2, b: 1 } },
};

test.each([
  ["an objective that is scaled afresh", valley, { minimize: "x", vary: { parameters: [-2, 2] } }],
  ["a constraint", valley, { minimize: "x", vary: { parameters: [-2, 2] }, constraints: ["y <= 1"] }],
  [
    "a flow",
    { ...shipped("paraboloid"), tolerance: 1e-4 },
    { minimize: "drag", vary: { "body.exponent": [0.3, 0.5] } },
  ],
])("a search with %s takes the same path if it is stored and taken up after every step", (_, input, options) => {
  const whole = new Optimization(checkCase(input), options);
  while (whole.step());
  let search = new Optimization(checkCase(input), options);
  while (search.step())
    search = new Optimization(checkCase(input), options, JSON.parse(JSON.stringify(search.state())));
  const [expected, found] = [whole.result(), search.result()];
  expect([expected.status, found.status]).toEqual(["converged", "converged"]);
  for (const [key, path] of Object.entries(expected.designs))
    expect(largestDifference(found.designs[key], path)).toBeLessThan(1e-4);
});

test("a killed search leaves no earlier report, is not written over by another, and carries on", async () => {
  const out = temporaryFolder();
  shockfit("run", "nozzle", "--out", out);
  const words = ["optimize", "free-form-nose", "--minimize", "drag", "--vary", "body.weights=0..1.5", "--out", out];
  const child = spawn(process.execPath, [cli, ...words]);
  await vi.waitUntil(() => existsSync(join(out, "designs.csv")), { timeout: 60_000 });
  child.kill("SIGKILL");
  await once(child, "exit");
  const designs = () => readFileSync(join(out, "designs.csv"), "utf8");
  const before = designs();
  expect(["report.html", "profile.csv"].filter((name) => existsSync(join(out, name)))).toEqual([]);
  expect(shockfit(...words.with(2, "--maximize"))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/unfinished search with another/),
  });
  expect(shockfit(...words, "--max-iterations", "1").stderr).toMatch(/^Resuming, after [1-9]/);
  expect(designs().split("\n").slice(0, -2)).toEqual(expect.arrayContaining(before.split("\n").slice(0, -2)));
  expect(existsSync(join(out, "search.json"))).toBe(false);
});

test("a stored search of format 1 carries on", () => {
  const out = temporaryFolder();
  copyFileSync("test/fixtures/format-1/search.json", join(out, "search.json"));
  const words = ["--minimize", "drag", "--vary", "body.exponent=0.3..0.5", "--out", out, "--json"];
  const { stdout, stderr } = shockfit("optimize", "test/fixtures/format-1/searched.yaml", ...words);
  const { status, optimum, designs } = JSON.parse(stdout);
  const { accepted } = JSON.parse(readFileSync("test/fixtures/format-1/search.json", "utf8")).state;
  expect([status, stderr]).toEqual(["converged", "Resuming, after 2 iterations.\n"]);
  expect(designs.drag.slice(0, 2)).toEqual(accepted.slice(0, 2).map(({ values }) => values[0]));
  expectClose(optimum["body.exponent"], 0.34959, 2e-3);
});
