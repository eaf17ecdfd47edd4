// fuzz.ts SEED COUNT: reads and solves damaged input in a process that is capped in time and memory.
// It fails on any error but an InputError, and on any answer that holds NaN.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, solve } from "shockfit";
import { readCase } from "shockfit/files";
import { fuzzInputs } from "./fuzz-inputs.js";

const MOST_SECONDS = 60;
const MOST_MEGABYTES = 1500;

interface Outcome {
  readonly kind: string;
  readonly fault?: string;
}

function attempt(path: string): Outcome {
  const judged = (kind: string, said: string): Outcome => {
    if (process.resourceUsage().maxRSS > 1000 * MOST_MEGABYTES) return { kind, fault: "too much memory" };
    return { kind, fault: /.{0,80}(\bNaN\b|\[object |undefined).{0,80}/.exec(said)?.[0] };
  };
  try {
    const result = solve(readCase(path));
    return judged(
      result.status,
      JSON.stringify(result, (_, value) => (Number.isNaN(value) ? "NaN" : value)),
    );
  } catch (error) {
    // A refusal may quote what it refuses.
    if (error instanceof InputError) return judged("refused", error.message.replace(/got NaN|"[^"]*"/g, ""));
    return { kind: "crashed", fault: (error as Error).stack };
  }
}

async function outcomeOf(solver: ChildProcess, path: string): Promise<Outcome> {
  const finished = new AbortController();
  const watchdog = setTimeout(() => solver.kill("SIGKILL"), 1000 * MOST_SECONDS);
  solver.send(path);
  const outcome = await Promise.race([
    once(solver, "message", finished).then(([message]) => message as Outcome),
    once(solver, "exit", finished).then(([, signal]) => ({ kind: "stopped", fault: `ended by ${signal}` })),
  ]);
  clearTimeout(watchdog);
  finished.abort();
  return outcome;
}

async function fuzz(seed: number, count: number): Promise<void> {
  const start = (): ChildProcess =>
    fork(process.argv[1], { execArgv: [...process.execArgv, `--max-old-space-size=${MOST_MEGABYTES}`] });
  const root = mkdtempSync(join(tmpdir(), "shockfit-fuzz-"));
  const tally: Record<string, number> = {};
  let solver = start();
  for (const [k, files] of fuzzInputs(seed, count).entries()) {
    const folder = join(root, String(k));
    mkdirSync(folder);
    writeFileSync(join(folder, "case.yaml"), files.case);
    if (files.table !== undefined) writeFileSync(join(folder, "table.csv"), files.table);
    const { kind, fault } = await outcomeOf(solver, join(folder, "case.yaml"));
    tally[kind] = (tally[kind] ?? 0) + 1;
    if (!fault) {
      rmSync(folder, { recursive: true });
      continue;
    }
    console.error(`${join(folder, "case.yaml")}: ${fault}`);
    process.exitCode = 1;
    solver.kill();
    solver = start();
  }
  solver.kill();
  if (!process.exitCode) rmSync(root, { recursive: true });
  console.log(JSON.stringify(tally));
}

if (process.send) process.on("message", (path: string) => process.send?.(attempt(path)));
else await fuzz(Number(process.argv[2] ?? 1), Number(process.argv[3] ?? 500));
