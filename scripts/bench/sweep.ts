import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solve } from "shockfit";
import { COMMAND_FLAGS } from "../../src/cli/engine-flags.js";
import { PLAIN_ENVIRONMENT } from "./command.js";
import { duration, type Figure, fastest, fastestOfEach, MissingPeer, REPORT_MEMORY } from "./measure.js";
import { PARABOLOID } from "./steady.js";

const [LOW, HIGH, POINTS] = [3, 10, 200];
const machAt = (point: number): number => LOW + ((HIGH - LOW) * point) / (POINTS - 1);

/** Runs the whole command, with its files, and returns its peak memory in MB. */
function sweep(points: number, jobs: number): number {
  const folder = mkdtempSync(join(tmpdir(), "shockfit-"));
  const words = [
    "sweep",
    "paraboloid",
    "--vary",
    `mach=${LOW}..${HIGH}:${points}`,
    "--jobs",
    String(jobs),
    "--out",
    folder,
  ];
  // Unless it is pinned, one thread has the help of a second core for compiling and for collecting garbage.
  const pinned = ["-c", `0-${jobs - 1}`, process.execPath, ...REPORT_MEMORY, "dist/cli.cjs", ...words];
  const printed = execFileSync("taskset", pinned, { env: PLAIN_ENVIRONMENT, encoding: "utf8" });
  rmSync(folder, { recursive: true });
  return Number(printed.trim().split("\n").at(-1)) / 1000;
}

/** The same points, each from nothing, in a process of their own on one core. */
function solveEachCold(): void {
  const machs = Array.from({ length: POINTS }, (_, k) => machAt(k));
  const program = `import { solve } from "./dist/index.js";
    for (const mach of ${JSON.stringify(machs)}) solve({ ...${JSON.stringify(PARABOLOID)}, mach });`;
  execFileSync("taskset", ["-c", "0", process.execPath, ...COMMAND_FLAGS, "--input-type=module", "-e", program], {
    env: PLAIN_ENVIRONMENT,
  });
}

/** How much more two processes get done than one, on a loop that shares nothing. It is the most that a sweep can gain. */
async function gainOfTwoProcesses(): Promise<number> {
  const loop =
    "const a = new Float64Array(2e5); for (let k = 0; k < 3e3; k++) for (let i = 0; i < a.length; i++) a[i] += i * k";
  const timed = async (count: number): Promise<number> => {
    const start = performance.now();
    await Promise.all(Array.from({ length: count }, () => once(spawn(process.execPath, ["-e", loop]), "exit")));
    return performance.now() - start;
  };
  return (2 * Math.min(await timed(1), await timed(1))) / Math.min(await timed(2), await timed(2));
}

export async function benchSweep(): Promise<Figure[]> {
  if (spawnSync("taskset", ["-c", "1", "true"]).status !== 0) throw new MissingPeer("it needs two cores, and taskset");
  const cold = fastest(1, () => {
    for (let k = 0; k < POINTS; k++) solve({ ...PARABOLOID, mach: machAt(k) });
  });
  const alone = fastest(2, solveEachCold);
  const memory: number[] = [];
  const [one, two] = fastestOfEach(2, [() => memory.push(sweep(POINTS, 1)), () => sweep(POINTS, 2)]);
  const [longOne, longTwo] = fastestOfEach(2, [() => memory.push(sweep(10 * POINTS, 1)), () => sweep(10 * POINTS, 2)]);
  const [longestOne, longestTwo] = fastestOfEach(1, [() => sweep(50 * POINTS, 1), () => sweep(50 * POINTS, 2)]);
  return [
    {
      name: "A 200-point sweep, the whole command on one core, over 200 cold solves",
      detail: `${duration(one)} against ${duration(cold)}`,
      value: one / cold,
      atMost: 0.333,
    },
    { name: "The same with those in a new process on one core too", detail: duration(alone), value: one / alone },
    {
      name: "Two cores on 2000 points, times faster than one",
      detail: `${duration(longTwo)} against ${duration(longOne)}`,
      value: longOne / longTwo,
      atLeast: 1.6,
    },
    { name: "The same on 200 points", detail: duration(two), value: one / two },
    {
      name: "The same on 10000 points",
      detail: `${duration(longestTwo)} against ${duration(longestOne)}`,
      value: longestOne / longestTwo,
    },
    { name: "The same for two bare loops", detail: "what the processor gives", value: await gainOfTwoProcesses() },
    {
      name: "Peak memory at 2000 points over that at 200",
      detail: `${memory[2].toFixed(0)} MB against ${memory[0].toFixed(0)} MB`,
      value: memory[2] / memory[0],
      atMost: 1.3,
    },
  ];
}
