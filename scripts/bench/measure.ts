import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** One comparison, measured in one run. */
export interface Figure {
  readonly name: string;
  /** The measurements behind the value. */
  readonly detail: string;
  readonly value: number;
  readonly atLeast?: number;
  readonly atMost?: number;
}

/** The shortest of several runs, in seconds: the one least disturbed by the rest of the machine. */
export function fastest(repeats: number, task: () => unknown): number {
  let best = Infinity;
  for (let run = 0; run < repeats; run++) {
    const start = performance.now();
    task();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

/** Likewise for several tasks, taken in turn so that a drift in the machine's speed falls on all alike. */
export function fastestOfEach(repeats: number, tasks: readonly (() => unknown)[]): number[] {
  const rounds = Array.from({ length: repeats }, () => tasks.map((task) => fastest(1, task)));
  return tasks.map((_, k) => Math.min(...rounds.map((round) => round[k])));
}

/** The least processor time of several runs, in seconds. Other work on the machine adds little to it. */
export function leastProcessorTime(repeats: number, task: () => unknown): number {
  const times = Array.from({ length: repeats }, () => {
    const start = process.cpuUsage();
    task();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  });
  return Math.min(...times);
}

/** The processor time, over all threads, of the programs that a task runs. Linux counts it in hundredths of a second. */
export function processorTimeOfChildren(task: () => unknown): number {
  const soFar = (): number => {
    const [user, system] = readFileSync("/proc/self/stat", "utf8").split(") ")[1].split(" ").slice(13, 15).map(Number);
    return (user + system) / 100;
  };
  const start = soFar();
  task();
  return soFar() - start;
}

export function inScratchFolder<Result>(task: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "shockfit-"));
  try {
    return task(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${Number((1000 * seconds).toPrecision(3))} ms` : `${seconds.toPrecision(3)} s`;
}

/** A peer that is not installed. Its benchmark is skipped with this notice. */
export class MissingPeer extends Error {}

/** Runs a script in ./peers on one core, and returns the JSON that it prints. */
export function runPython<Printed>(script: string, ...args: string[]): Printed {
  const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", "import scipy"]).status === 0);
  if (!python) throw new MissingPeer("it needs Python 3 with SciPy (Debian's python3-scipy)");
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
  return JSON.parse(
    execFileSync(python, ["-B", `scripts/bench/peers/${script}`, ...args], { env, encoding: "utf8", maxBuffer: 1e8 }),
  );
}

/** Flags with which Node prints its peak memory, in kB, as its last line. On Linux `maxRSS` would count its parent's. */
export const REPORT_MEMORY = [
  "--import",
  `data:text/javascript,${encodeURIComponent(`
    import { readFileSync } from "node:fs";
    const onLinux = () => /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
    process.on("exit", () => console.log(process.platform === "linux" ? onLinux() : process.resourceUsage().maxRSS));`)}`,
];
