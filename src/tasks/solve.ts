import { type Case, type CheckedCase, checkCase } from "../flows/registry.js";
import { type Result, timedResult } from "./result.js";
import { solveSteadyCase } from "./steady-case.js";

export function solveChecked({ flow, spec }: CheckedCase): Result {
  return timedResult(() => solveSteadyCase(flow.steady(spec)));
}

/** Solves a case, as `shockfit run` does. Bad input throws an InputError; a failed solve is a status. */
export function solve(input: Case): Result {
  return solveChecked(checkCase(input));
}
