import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, expectClose, temporaryFolder } from "../helpers.js";

/** Runs Node in a shell's script, where "$@" stands for it. */
const inShell = (script, ...words) =>
  spawnSync("sh", ["-c", script, "sh", process.execPath, ...words], { encoding: "utf8", timeout: 60_000 });

test("the bytecode is named for the build of Node that made it, and that of another is never loaded", () => {
  const folder = temporaryFolder();
  cpSync("dist", folder, { recursive: true, filter: (path) => !path.includes("types") });
  const [name, ...others] = readdirSync(folder).filter((file) => file.endsWith(".bin"));
  expect([name, others]).toEqual([expect.stringContaining(`${process.version}-${process.versions.v8}`), []]);
  // V8 matches bytecode to its source by length alone, so only a source that is compiled afresh shows this change.
  const source = spawnSync("sed", ["s/Supersonic flow with/Hypersonic flow with/", "dist/command.cjs"], {
    maxBuffer: 1e8,
  });
  writeFileSync(join(folder, "command.cjs"), source.stdout);
  const help = () => inShell('"$@"', join(folder, "cli.cjs"), "--help").stdout;
  expect(help()).toContain("Supersonic flow with");
  renameSync(join(folder, name), join(folder, name.replace(process.version, "v20.0.1")));
  expect(help()).toContain("Hypersonic flow with");
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  test("a sweep on more threads than there are addresses for is solved", () => {
    const words = ["sweep", "nozzle", "--vary", "outlet.pressure=0.7..0.8:41", "--jobs", "40", "--json"];
    const { status, rows } = JSON.parse(inShell('ulimit -v 4000000; "$@"', cli, ...words).stdout);
    expect(status).toBe("converged");
    expectClose(rows[20].results.shockPosition, 2.4536667269, 1e-8);
  });

  test("the library solves with too few addresses for WebAssembly", () => {
    const program = `import { solve } from "shockfit";
      console.log(solve({ problem: "blunt-body", mach: 5, body: { shape: "sphere" } }).results.standoff);`;
    const { stdout } = inShell('ulimit -v 8000000; "$@"', "--input-type=module", "-e", program);
    expectClose(Number(stdout), 0.157883233, 2e-7);
  });

  test.each([["run nozzle --json"], ["run nozzle"], ["validate nozzle cone-40"], ["--help"]])(
    "%s says once that the disk is full",
    (command) => {
      expect(inShell('"$@" >/dev/full', cli, ...command.split(" "))).toMatchObject({
        status: 1,
        stderr: "shockfit: cannot write the output: the disk is full.\n",
      });
    },
  );

  test("output that is cut short is no success, unless its reader has left", () => {
    const script = `ulimit -f 1; "$@" >${join(temporaryFolder(), "result.json")}`;
    expect(inShell(script, cli, "run", "nozzle", "--json")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/cannot write the output/),
    });
    expect(inShell('("$@"; echo $? >&2) | true', cli, "run", "nozzle").stderr).toBe("0\n");
  });
});
