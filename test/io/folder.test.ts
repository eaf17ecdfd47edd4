import { spawnSync } from "node:child_process";
import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { OutputFolder } from "../../src/io/output/folder.js";
import { cli, expectClose, shockfit, temporaryFolder } from "../helpers.js";

const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();

test("an input is neither written over nor removed, by whatever name it is reached", () => {
  const root = temporaryFolder();
  const [real, input] = [join(root, "real"), join(root, "real", "profile.csv")];
  new OutputFolder(real).writeText("profile.csv", "mine");
  symlinkSync(real, join(root, "linked"));
  symlinkSync(input, join(root, "link.csv"));
  linkSync(input, join(root, "hard.csv"));
  for (const [out, read] of [
    ["linked", "real/profile.csv"],
    ["real", "linked/profile.csv"],
    ["real", "link.csv"],
    ["real", "hard.csv"],
  ]) {
    const folder = new OutputFolder(join(root, out), { inputs: [join(root, read)] });
    expect(() => folder.writeText("profile.csv", "")).toThrow(/is an input/);
    folder.writeText("result.json", "");
    expect(readFileSync(input, "utf8")).toBe("mine");
  }
});

test("a case that is named result.json is an input, but a result may be run again in its place", () => {
  const folder = temporaryFolder();
  const path = join(folder, "result.json");
  writeFileSync(path, shockfit("examples", "nozzle", "--json").stdout);
  expect(shockfit("run", path, "--out", folder).stderr).toMatch(/is an input/);
  shockfit("run", "nozzle", "--out", folder);
  expect(shockfit("run", path, "--out", folder).status).toBe(0);
});

test("the first file of an answer displaces an earlier one, finished or killed, and nothing else", () => {
  const path = temporaryFolder();
  const killed = new OutputFolder(path);
  for (const name of ["report.html", "figures/a.svg", "frames/field-0030.vtu", "checkpoint.json"])
    killed.writeText(name, "");
  for (const name of ["frames/.field-0031.vtu.77.partial", ".result.json.78.partial", "frames/field-0032.vtu"])
    writeFileSync(join(path, name), "");
  for (const name of ["notes.partial", "frames/mine.vtu", "figures/mine.svg"]) writeFileSync(join(path, name), "");
  const before = filesIn(path);

  const next = new OutputFolder(path);
  new OutputFolder(path, { isShared: true }).writeText("sweep-1-of-2.csv", "");
  expect(filesIn(path)).toEqual([...before, "sweep-1-of-2.csv"]);
  next.writeText("result.json", "");
  expect(filesIn(path)).toEqual([
    ...[".shockfit-files", "checkpoint.json", "figures", "figures/mine.svg", "frames", "frames/mine.vtu"],
    ...["notes.partial", "result.json", "sweep-1-of-2.csv"],
  ]);
});

test.runIf(process.platform === "linux")("a folder that takes no file is refused before the solve", () => {
  const folder = temporaryFolder();
  // Permissions do not stop root, but a limit on the size of files does.
  const words = [process.execPath, cli, "run", "nozzle", "--out", folder];
  expect(spawnSync("sh", ["-c", 'ulimit -f 0; "$@"', "sh", ...words], { encoding: "utf8" })).toMatchObject({
    ...{ status: 2, stdout: "" },
    stderr: expect.stringMatching(/--out: cannot write in/),
  });
  expect(filesIn(folder)).toEqual([]);
});

test("an answer whose files cannot all be written is still printed", () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "field.vtu"));
  const { status, stdout } = shockfit("run", "nozzle", "--out", folder, "--json");
  const { message, results, errors } = JSON.parse(stdout);
  expect([status, message]).toEqual([2, expect.stringMatching(/field\.vtu: it is a folder.*is converged/)]);
  expectClose(results.shockPosition, 2.45366672693, errors.shockPosition);
  expect(existsSync(join(folder, "result.json"))).toBe(true);
});
