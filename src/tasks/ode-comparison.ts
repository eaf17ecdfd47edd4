import type { Discretisation } from "../accuracy/discretisation.js";
import { estimateErrors, type Quantity } from "../accuracy/error-estimate.js";
import type { TimeProblem } from "../cases/flow.js";
import { maxNorm } from "../linalg/vector.js";
import type { System } from "../model/system.js";
import { UNDERFLOW } from "../solvers/integrate/ivp.js";
import type { OdeEvent } from "../solvers/integrate/options.js";
import { hasEnded, marginBetween, type Pass, type PassComparison, stepTolerances } from "./pass.js";
import { accuracyOf } from "./steady-case.js";
import { COARSE_ERROR, WORST_ERROR } from "./verdict.js";

/** The margins on the error that a much looser pass predicts for the answer, and on round-off. Tuned on scripts/studies/exact-odes.ts. */
const LOOSE_MARGIN = 10;
const ROUND_OFF_MARGIN = 2;
/** Below this a variable is lost to underflow. */
const LEAST_SIZE = 1e20 * UNDERFLOW;
/** A history that is wrong in this many rows has taken another path, and not just met a jump a little late. */
const ROWS_OFF_PATH = 3;
/** The most evaluations of the outputs that go to finding their round-off. */
const MOST_MOVES = 100;

/**
 * The errors of an ODE's pass, from its differences with two others. The secondary is near it in tolerance. The loose
 * one is only a guard, for the rare number in which the first two agree by chance.
 */
export function compareOdePasses(
  problem: TimeProblem,
  discretisation: Discretisation,
  solution: Pass,
  secondary: Pass,
  loose: Pass | undefined,
): PassComparison {
  const { system } = discretisation;
  const { rtol, atol } = stepTolerances(problem, discretisation, solution.toleranceFactor);
  const tight = maxNorm(rtol);
  const slack = maxNorm(stepTolerances(problem, discretisation, loose?.toleranceFactor ?? 1).rtol);
  const guard = Math.min(1, (LOOSE_MARGIN * tight) / slack);
  const compared = (read: (pass: Pass) => number): Pick<Quantity, "value" | "difference" | "leastError"> => ({
    value: read(solution),
    difference: hasEnded(secondary) ? read(solution) - read(secondary) : Infinity,
    leastError: loose && hasEnded(loose) ? guard * Math.abs(read(solution) - read(loose)) || 0 : 0,
  });

  // The variables are the first outputs. One that stays under an atol that the user gave is judged against that.
  const sizes = Array.from(system.scale, (scale, i) =>
    Math.max(
      solution.sizes?.[i] ?? 0,
      LEAST_SIZE,
      Math.min(scale, atol[i] / rtol[i]),
      maxNorm([solution.outputs[i], ...solution.rows.map((row) => row[i])]),
    ),
  );
  const ofRounding = roundOffIn(system, solution, tight);
  const outputs = solution.outputs.map((value, k) => ({
    ...compared((pass) => pass.outputs[k]),
    ...{ size: sizes[k] ?? 0, isJudged: k < sizes.length, commonError: tight * Math.abs(value) + ofRounding[k] },
  }));
  // A run that one pass stops and another does not may have its time wrong and its state right.
  const isStopped = secondary.status === "stopped" || solution.status === "stopped";
  const elapsed = Math.abs(solution.time - problem.span[0]);
  const time = { ...compared((pass) => pass.time), size: elapsed, isJudged: isStopped };
  const margin = marginBetween(solution, secondary);
  const atEnd = estimateErrors([time, ...outputs], { margin });
  const [ofTime, ...errors] = atEnd.errors;

  const rows = solution.rows.slice(0, secondary.rows.length).map((row, r) => {
    if (isBetweenEvents(problem.times[r], solution, secondary)) return 0;
    return margin * maxNorm(sizes.map((size, i) => (row[i] - secondary.rows[r][i]) / size));
  });
  const historyError = maxNorm(rows);
  // Passes that take different paths may end alike by chance.
  const isOffPath = rows.filter((error) => error > WORST_ERROR).length >= ROWS_OFF_PATH;
  const error = isOffPath ? Math.max(atEnd.error, historyError) : atEnd.error;
  const comparison = { solution, secondary, discretisation, errors, error, historyError };
  return {
    ...comparison,
    timeError:
      solution.status === "stopped" ? ofTime + tight * elapsed + Number.EPSILON * Math.abs(solution.time) : undefined,
    warnings: warningsOf(problem, comparison),
    advice: adviceOf(problem, comparison),
  };
}

function adviceOf({ atol }: TimeProblem, { secondary, error }: PassComparison): string | undefined {
  if (!hasEnded(secondary)) return `The run that should have checked it failed. ${secondary.message}`;
  if (atol !== undefined) return "Or remove atol, which may hide a small variable that matters.";
  return error > WORST_ERROR
    ? "The equations magnify the least errors. Shorten the span, or make a small departure from a large value a variable of its own."
    : undefined;
}

function warningsOf(problem: TimeProblem, comparison: PassComparison): string[] {
  const { solution, secondary, discretisation, historyError, errors } = comparison;
  const allowed = problem.rtol === undefined ? accuracyOf(problem.steady).tolerance : COARSE_ERROR;
  const elapsed = Math.abs(solution.time - problem.span[0]);
  const isAtEnd = ({ name, when, set }: OdeEvent): boolean => {
    const k = discretisation.system.outputNames.indexOf(String(when));
    const last = solution.events.findLast((event) => event.name === name);
    const isJustPast = last !== undefined && Math.abs(last.time - solution.time) < 1e-9 * elapsed;
    return (
      set !== undefined && solution.status === "reached" && (isJustPast || Math.abs(solution.outputs[k]) < errors[k])
    );
  };
  const late = problem.events?.find(isAtEnd);
  const counts = `A second pass finds ${secondary.events.length} events and not ${solution.events.length}`;
  return [
    historyError > allowed &&
      `The history is less accurate than the end: its relative error reaches ${historyError.toExponential(0)}.`,
    secondary.events.length !== solution.events.length &&
      `${counts}. A condition may only touch zero, or cross it at the very end.`,
    late &&
      `The event "${late.name}" is due at the very end, so the results may be from before it or after. Move the end a little.`,
  ].filter((warning) => typeof warning === "string");
}

/**
 * What the round-off in the variables, and their last step's tolerance, make of each output. Passes may share it, or
 * agree in it by chance. In a large system many variables are moved at once, and derivatives make up for any that cancel.
 */
function roundOffIn(system: System, { time, state, outputs, roundOff = [] }: Pass, rtol: number): Float64Array {
  const sums = Float64Array.from(outputs, (_, k) => ROUND_OFF_MARGIN * (roundOff[k] ?? 0));
  if (outputs.length === state.length || roundOff.length === 0) return sums;
  const moves = Float64Array.from(state, (value, i) => sums[i] + rtol * Math.abs(value));
  for (let first = 0; first < Math.min(state.length, MOST_MOVES); first++) {
    const moved = Float64Array.from(state);
    for (let i = first; i < state.length; i += MOST_MOVES) moved[i] += moves[i];
    const changed = system.outputs(time, moved);
    for (let k = state.length; k < sums.length; k++) sums[k] += Math.abs(changed[k] - outputs[k]) || 0;
  }
  const linear = state.length > MOST_MOVES && system.formulas?.outputErrors(time, Float64Array.from(state), moves);
  for (let k = state.length; linear && k < sums.length; k++)
    if (Number.isFinite(linear[k])) sums[k] = Math.max(sums[k], linear[k]);
  return sums;
}

/** Whether an event has occurred by this time in one pass and not in the other, or falls on it. */
function isBetweenEvents(time: number, a: Pass, b: Pass): boolean {
  return (
    a.events.length === b.events.length &&
    a.events.some((event, k) => Math.sign(event.time - time) * Math.sign(b.events[k].time - time) <= 0)
  );
}
