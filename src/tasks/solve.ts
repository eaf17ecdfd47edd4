import { type Case, checkCase } from "../flows/registry.js";
import { type Result, timedResult } from "./result.js";
import { solveSteadyCase } from "./steady-case.js";
import { TimeRun } from "./time-case.js";

/** Solves a case, as `shockfit run` does. Bad input throws an InputError; a failed solve is a status. */
export function solve(input: Case): Result {
  const { flow, spec } = checkCase(input);
  return timedResult(() => {
    const inTime = flow.inTime(spec);
    if (!inTime) return solveSteadyCase(flow.steady(spec)).findings;
    const run = new TimeRun(inTime);
    while (run.step());
    return run.findings();
  });
}
