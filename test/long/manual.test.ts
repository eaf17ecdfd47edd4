// Every command of the README, the manual and the help, as written, from the built package.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { cli, commandNames, shockfit, temporaryFolder } from "../helpers.js";
import { blocks, pages } from "../pages.js";

const inline = (start) =>
  pages.flatMap((page) =>
    Array.from(readFileSync(page, "utf8").matchAll(new RegExp(`\`(${start} [^\`]+)\``, "g")), ([, line]) => line),
  );
const hasPlaceholder = (line) => /\b[A-Z]{3,}\b/.test(line);
const examplesOf = (name) => shockfit(name, "--help").stdout.split("Examples:")[1].trim().split(/\n\s*/);

const scripts = new Set([
  // The README's npm steps are those of CI and of scripts/checks/install.sh.
  ...blocks("sh").flatMap(([, code]) => (code.startsWith("npm") ? [] : code)),
  ...inline("shockfit").filter((line) => !hasPlaceholder(line)),
  ...commandNames.filter((name) => name !== "merge").flatMap(examplesOf),
]);

/** Runs each task of a job array in turn, as a cluster of one would. */
const SBATCH = `#!/usr/bin/env bash
script="\${@: -1}"
for task in $(seq $(sed -n 's/^#SBATCH --array=1-//p' "$script")); do SLURM_ARRAY_TASK_ID=$task bash "$script"; done
`;

test.each([...scripts])("%s", (script) => {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, "bin"));
  symlinkSync(cli, join(cwd, "bin/shockfit"));
  writeFileSync(join(cwd, "bin/sbatch"), SBATCH, { mode: 0o755 });
  writeFileSync(join(cwd, "nose.yaml"), blocks("yaml").find(([page]) => page === "README.md")[1]);
  writeFileSync(join(cwd, "flight.csv"), blocks("text").find(([, text]) => text.includes("altitude"))[1]);
  const env = { ...process.env, PATH: join(cwd, "bin") + delimiter + process.env.PATH };
  const { status, stdout, stderr } = spawnSync("bash", ["-ec", script], { cwd, env, encoding: "utf8" });
  const isShownToStop = script.includes("butler-wing --set");
  expect(status, stdout + stderr).toBe(Number(isShownToStop));
  expect(stdout + stderr).not.toMatch(/NaN|undefined|internal error/);
});

// The programs that are run with no arguments have tests of their own, of what they print.
const tested = readFileSync("test/long/scripts.test.ts", "utf8");
const inClone = [...inline("npx tsx"), ...inline("npm run -s")].filter(
  (line) => !tested.includes(`run("${/scripts\/(.*)\.ts$/.exec(line)?.[1]}")`),
);

test.each([...new Set(inClone)])("%s", (line) => {
  const shortened = line
    .replace("error-estimates.ts 200", "error-estimates.ts 20")
    .replace("exact-odes.ts 2000", "exact-odes.ts 100")
    .replace("exact-pdes.ts 300", "exact-pdes.ts 20")
    .replace("random-airfoils.ts 100", "random-airfoils.ts 3")
    .replace("shapes-from-points.ts 500 200", "shapes-from-points.ts 50 4");
  const { status, stdout, stderr } = spawnSync("bash", ["-ec", shortened], { encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
});
