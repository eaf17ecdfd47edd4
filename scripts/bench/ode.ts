import { execFileSync, spawnSync } from "node:child_process";
import { type CaseOf, defineSystem, integrate } from "shockfit";
import { shipped } from "./flows-in-time.js";
import { duration, type Figure, fastest, runPython } from "./measure.js";

/** Problem, method, seconds and final state. */
type Run = [string, string, number, number[]];

const PROBLEMS = ["robertson", "hires", "oregonator", "van-der-pol"];
/** Each solver is timed at whichever of its tolerances is quickest to get every component this close. */
const ERROR = 1e-7;

function ourRuns(name: string): Run[] {
  const { equations, parameters, definitions, initial, span = [0, 0], atol } = shipped(name) as CaseOf<"ode">;
  const system = defineSystem({ equations, parameters, definitions });
  return [8, 7.5, 7, 6.5, 6, 5.5, 5, 4.5, 4].map((digits) => {
    const run = (): number[] => [...integrate(system, { initial, span, atol, rtol: 10 ** -digits }).state];
    return [name, "auto", fastest(30, run), run()];
  });
}

function cvodeRuns(): Run[] | undefined {
  const libraries = ["-lsundials_cvode", "-lsundials_nvecserial", "-lm"];
  if (spawnSync("cc", ["-O2", "scripts/bench/peers/stiff.c", "-o", ".generated/cvode", ...libraries]).status === 0) {
    return JSON.parse(execFileSync(".generated/cvode", { encoding: "utf8" }));
  }
  console.error("Skipped CVODE: it needs a C compiler and SUNDIALS 6 (Debian's libsundials-dev).");
  return undefined;
}

function quickest(name: string, runs: readonly Run[]): Run {
  const exact = Object.values((shipped(name) as CaseOf<"ode">).reference?.values ?? {}).map(({ value }) => value);
  const isAccurate = ([problem, , , state]: Run): boolean =>
    problem === name && exact.every((value, i) => Math.abs(state[i] / value - 1) <= ERROR);
  const [best] = runs.filter(isAccurate).sort((a, b) => a[2] - b[2]);
  if (!best) throw new Error(`${runs[0][1]} never reached ${ERROR} on ${name}`);
  return best;
}

export function benchOde(): Figure[] {
  // The machine's speed may drift while the peers run, so ours is timed on both sides of them.
  const [before, scipy, cvode] = [PROBLEMS.flatMap(ourRuns), runPython<Run[]>("stiff.py"), cvodeRuns()];
  const ours = [...before, ...PROBLEMS.flatMap(ourRuns)];
  const solveIvp = scipy.filter(([, method]) => method !== "odeint");
  return PROBLEMS.flatMap((name) => {
    const [, , seconds] = quickest(name, ours);
    const against = (runs: readonly Run[]): Pick<Figure, "detail" | "value"> => {
      const [, method, python] = quickest(name, runs);
      return { detail: `${duration(seconds)} against ${duration(python)} by ${method}`, value: python / seconds };
    };
    const figures: Figure[] = [
      { name: `${name} to 1e-7: times faster than the best peer in SciPy`, ...against(scipy) },
      { name: `${name} to 1e-7: times faster than solve_ivp`, ...against(solveIvp), atLeast: 10 },
    ];
    if (!cvode) return figures;
    const [, , compiled] = quickest(name, cvode);
    return [
      ...figures,
      {
        name: `${name} to 1e-7: time over CVODE's`,
        detail: `against ${duration(compiled)}`,
        value: seconds / compiled,
        atMost: 2,
      },
    ];
  });
}
