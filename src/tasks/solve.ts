import type { RegimeName } from "../flows/duct/regime.js";
import { type Case, type CaseOf, type CheckedCase, checkCase } from "../flows/registry.js";
import type { Rung } from "../solvers/refine.js";
import { undepicted } from "./depiction.js";
import type { Fidelity } from "./pass.js";
import { type Findings, type Result, timedResult } from "./result.js";
import { solveSteadyCase } from "./steady-case.js";
import { TimeRun } from "./time-case.js";

/** One of the two solves that an answer rests on. A steady one keeps its state and factors. */
export interface Source {
  readonly fidelity: Fidelity;
  readonly rung?: Rung;
}

/** What a case gave. Unless it failed, `sources` holds the answer's solve and then its witness. */
export function solveChecked({ flow, spec }: CheckedCase): { findings: Findings; sources: Source[] } {
  const inTime = flow.inTime(spec);
  if (!inTime) {
    const { findings, resolved } = solveSteadyCase(flow.steady(spec));
    const rungs = resolved ? [resolved.solution, resolved.witness] : [];
    return { findings, sources: rungs.map((rung) => ({ fidelity: { grid: rung.grid, looseness: 1 }, rung })) };
  }
  const run = new TimeRun(inTime);
  while (run.step());
  const [findings, comparison] = [run.findings(), run.comparison()];
  const passes = comparison && findings.results ? [comparison.solution, comparison.witness] : [];
  return { findings, sources: passes.map(({ grid, looseness }) => ({ fidelity: { grid, looseness } })) };
}

type DuctNumbers =
  | "exitMach"
  | "massFlow"
  | "thrust"
  | "totalPressureLoss"
  | "inletMach"
  | "exitPressure"
  | "exitDensity"
  | "exitVelocity";

export interface DuctResult extends Omit<Result, "results"> {
  readonly results: Readonly<Record<DuctNumbers, number> & { shockPosition: number | null; regime: RegimeName }>;
}

/** Solves a case, as `shockfit run` does. Bad input throws an InputError; a failed solve is a status. */
export function solve(input: CaseOf<"duct">): DuctResult;
export function solve(input: Case): Result;
export function solve(input: Case): Result | DuctResult {
  const checked = checkCase(input);
  return undepicted(timedResult(() => solveChecked(checked).findings));
}
