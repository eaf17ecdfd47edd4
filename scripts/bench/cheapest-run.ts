import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runCommand } from "./command.js";
import { duration, fastest, inScratchFolder, processorTimeOfChildren } from "./measure.js";

/** One result of a case on spectral elements, and how near it must come to a known value. */
export interface Aim {
  readonly name: string;
  readonly keys: Readonly<Record<string, unknown>>;
  readonly result: string;
  readonly reference: number;
  readonly goal: number;
}

type Setting = Readonly<{ grid?: number; tolerance?: number }>;

/** The whole command, in a process of its own. */
export interface Run {
  readonly setting: Setting;
  readonly error: number;
  readonly errorBar: number;
  /** Processor time, which counts the threads that compile and collect garbage too. */
  readonly seconds: number;
  readonly elapsed: number;
  readonly megabytes: number;
}

const GRIDS: Setting[] = [3, 4, 5, 6, 7, 8].map((grid) => ({ grid }));
const TOLERANCES: Setting[] = [1e-2, 1e-3, 3e-4, 1e-4].map((tolerance) => ({ tolerance }));

export function coldRun({ keys, result, reference }: Aim, setting: Setting = {}): Run {
  return inScratchFolder((folder) => {
    const file = join(folder, "case.json");
    writeFileSync(file, JSON.stringify({ ...keys, ...setting }));
    let [printed, seconds] = [{ output: "", megabytes: 0 }, 0];
    const elapsed = fastest(1, () => {
      seconds = processorTimeOfChildren(() => (printed = runCommand("run", file, "--json")));
    });
    const { results, errors }: Record<string, Record<string, number>> = JSON.parse(printed.output);
    const error = Math.abs(results[result] - reference);
    return { setting, error, errorBar: errors[result], seconds, elapsed, megabytes: printed.megabytes };
  });
}

/** The run at the first setting that meets the aim, or else at the last. */
function firstToMeet(aim: Aim, [setting, ...rest]: readonly Setting[]): Run {
  const run = coldRun(aim, setting);
  return run.error <= aim.goal || rest.length === 0 ? run : firstToMeet(aim, rest);
}

/** The quickest run whose true error meets the aim. If none does, the one on the finest grid. */
export function cheapestRun(aim: Aim): Run {
  const onGrid = firstToMeet(aim, GRIDS);
  if (!(onGrid.error <= aim.goal)) return onGrid;
  // A tolerance climbs through the same grids, but lets Newton's method stop sooner on each.
  const toTolerance = firstToMeet(aim, TOLERANCES);
  const best = toTolerance.error <= aim.goal && toTolerance.seconds < onGrid.seconds ? toTolerance : onGrid;
  const again = coldRun(aim, best.setting);
  return again.seconds < best.seconds ? again : best;
}

export function describeRun({ setting, error, errorBar, seconds, elapsed }: Run): string {
  const [given = "no settings"] = Object.entries(setting).map(([key, value]) => `${key}: ${value}`);
  const errors = `${error.toExponential(1)} (estimated ${errorBar.toExponential(1)})`;
  return `${given}, ${errors} in ${duration(seconds)} (${duration(elapsed)} elapsed)`;
}
