import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shockfit, temporaryFolder } from "../helpers.js";

const ask = (folder, range, ...more) =>
  shockfit("sweep", "nozzle", "--vary", `outlet.pressure=${range}:2`, "--out", folder, ...more);
const runTask = (script, index) =>
  spawnSync("sh", [script], { env: { ...process.env, SLURM_ARRAY_TASK_ID: index }, encoding: "utf8" });
const tableIn = (folder) => readFileSync(join(folder, "sweep.csv"), "utf8");
const refusal = (message) => ({ status: 2, stderr: expect.stringMatching(message) });

test("merge gives only the sweep that was last asked for", () => {
  const folder = temporaryFolder();
  const [script, queued] = [join(folder, "sweep.sbatch"), join(temporaryFolder(), "queued.sh")];
  ask(folder, "0.7..0.8", "--slurm", "2");
  copyFileSync(script, queued);
  for (const index of ["1", "2"]) runTask(script, index);

  ask(folder, "0.71..0.81", "--slurm", "2");
  expect(shockfit("merge", folder)).toMatchObject(refusal(/missing: 1, 2/));
  expect(runTask(queued, "1")).toMatchObject(refusal(/written again for another sweep/));
  runTask(script, "2");
  expect(shockfit("merge", folder)).toMatchObject(refusal(/missing: 1\)/));
  runTask(script, "1");
  expect(shockfit("merge", folder).status).toBe(0);
  expect(tableIn(folder)).toMatch(/^1,0\.71,.*\n2,0\.81,/m);

  ask(folder, "0.72..0.82");
  const plain = tableIn(folder);
  expect(shockfit("merge", folder)).toMatchObject(refusal(/a later sweep than its shards/));
  expect(tableIn(folder)).toBe(plain);
});

test("stored shards merge as they are, and beside new ones, whose labels are kept as written", () => {
  const stored = "test/fixtures/format-1/shards";
  const [whole, mixed] = [temporaryFolder(), temporaryFolder()];
  cpSync(stored, whole, { recursive: true });
  expect(shockfit("merge", whole).status).toBe(0);
  expect(tableIn(whole)).toMatch(/^1,0\.7,7,converged.*\n2,0\.8,100000,converged/m);

  copyFileSync(join(stored, "sweep-1-of-2.jsonl"), join(mixed, "sweep-1-of-2.jsonl"));
  shockfit(
    "sweep",
    "test/fixtures/format-1/swept.yaml",
    "--table",
    join(stored, "rows.csv"),
    "--shard",
    "2/2",
    "--out",
    mixed,
  );
  expect(shockfit("merge", mixed).status).toBe(0);
  expect(tableIn(mixed)).toMatch(/^1,0\.7,007,converged.*\n2,0\.8,1e5,converged/m);
});

test("a stored record of the last sweep is heeded", () => {
  const folder = temporaryFolder();
  cpSync("test/fixtures/format-1/shards", folder, { recursive: true });
  copyFileSync("test/fixtures/format-1/sweep-request.json", join(folder, ".shockfit-sweep.json"));
  expect(shockfit("merge", folder)).toMatchObject(refusal(/missing: 1, 2, 3/));
});

test.each([
  [1000, []],
  [1001, [expect.stringMatching(/MaxArraySize/)]],
])("--slurm %i is warned of only if Slurm would refuse it by default", (shards, warnings) => {
  const words = ["--vary", "mach=3..8:2000", "--slurm", shards, "--out", temporaryFolder(), "--json"];
  expect(JSON.parse(shockfit("sweep", "paraboloid", ...words).stdout)).toMatchObject({ shards, warnings });
});
