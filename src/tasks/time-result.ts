import type { Discretisation } from "../accuracy/discretisation.js";
import type { TimeProblem } from "../cases/flow.js";
import type { Scene } from "../cases/scene.js";
import type { System } from "../model/system.js";
import type { Work } from "../solvers/work.js";
import { NOTHING } from "./figures.js";
import { harmonicAnalysis, harmonicErrors } from "./harmonics.js";
import { hasEnded, marginBetween, type Pass, type PassComparison } from "./pass.js";
import { isResult, type PartialResult, resultsOf } from "./result.js";
import { withLabels } from "./steady-case.js";
import { verdict } from "./verdict.js";

export function historyOf({ times }: TimeProblem, system: System, { rows }: Pass): Record<string, number[]> {
  return { t: times.slice(0, rows.length), ...resultsOf(system, (k) => rows.map((row) => row[k])) };
}

function record(
  problem: TimeProblem,
  system: System,
  pass: Pass,
): Pick<PartialResult, "time" | "events" | "switches" | "history"> {
  const events = pass.events.map(({ name, time, outputs }) => ({
    name,
    time,
    values: resultsOf(system, (k) => outputs[k]),
  }));
  return { time: pass.time, events, switches: pass.switches, history: historyOf(problem, system, pass) };
}

/** A pass that broke down or was interrupted gives no results, only what it had reached. */
export function failedResult(problem: TimeProblem, system: System, pass: Pass, work: Work): PartialResult {
  const isRunning = pass.status === "running";
  return {
    status: isRunning ? "interrupted" : "failed",
    message: isRunning
      ? `Interrupted at t = ${pass.time}.`
      : [
          pass.concern,
          pass.message,
          !pass.concern && !hasEnded(pass) && pass.time !== problem.span[0] && problem.field?.advice,
        ]
          .filter(Boolean)
          .join(" "),
    warnings: pass.warnings,
    ...record(problem, system, pass),
    lastGood: resultsOf(system, (k) => pass.outputs[k]),
    work,
  };
}

/** The flow at the end of a pass, and at its frames. */
export function sceneOfPass({ steady, field }: TimeProblem, discretisation: Discretisation, pass: Pass): Scene {
  const sceneAt = ({ time, state }: Pass["frames"][number]): Scene =>
    steady.scene?.(discretisation, Float64Array.from(state), time) ?? NOTHING;
  const [last, frames] = [
    sceneAt(pass),
    pass.frames.map((frame) => ({ time: frame.time, patches: () => sceneAt(frame).patches })),
  ];
  return { ...last, figures: [...last.figures, ...(field?.figures(frames) ?? [])], frames };
}

/** `ofFit` holds the errors that the steady flow owes to a fitted shape, by output. */
export function timeResult(
  problem: TimeProblem,
  comparison: PassComparison,
  isFixed: boolean,
  ofFit: ArrayLike<number>,
  work: Work,
): PartialResult {
  const { solution, secondary, discretisation, errors, error, historyError, timeError } = comparison;
  const { system, grid } = discretisation;
  const undefinedResult = system.outputNames.find(
    (name, k) => isResult(system, name) && !Number.isFinite(solution.outputs[k]),
  );
  if (undefinedResult) {
    return failedResult(
      problem,
      system,
      { ...solution, message: `${undefinedResult} is not finite at the end. Check its formula.` },
      work,
    );
  }
  const analyse = harmonicAnalysis(problem, system);
  const [harmonics, others] = [analyse?.(solution), analyse?.(secondary)];
  const spectral = harmonics && harmonicErrors(harmonics, others, marginBetween(solution, secondary));
  const judged = verdict(error, {
    tolerance: problem.steady.tolerance,
    isFixed,
    grid,
    rough: problem.steady.rough,
  });
  return {
    ...judged,
    warnings: [
      ...judged.warnings,
      ...(solution.warnings ?? []),
      ...(judged.status === "converged" ? (comparison.warnings ?? []) : []),
      ...(spectral?.warnings ?? []),
    ],
    ...(judged.message && comparison.advice ? { message: `${judged.message} ${comparison.advice}` } : {}),
    ...(harmonics?.isAliased
      ? {
          status: "inaccurate",
          message: "The history is too sparse for its spectrum, whose peak is an alias. Raise samples.",
        }
      : {}),
    ...(solution.concern ? { status: "inaccurate", message: solution.concern } : {}),
    results: withLabels({ ...resultsOf(system, (k) => solution.outputs[k]), ...harmonics?.values }, problem.steady),
    ...(problem.steady.profile
      ? { profile: problem.steady.profile(discretisation, Float64Array.from(solution.state), solution.time) }
      : {}),
    errors: {
      ...(timeError === undefined ? {} : { time: timeError }),
      ...resultsOf(system, (k) => errors[k] + (ofFit[k] ?? 0)),
      ...spectral?.errors,
    },
    ...record(problem, system, solution),
    ...(harmonics ? { spectrum: harmonics.table } : {}),
    ...(problem.steady.fit ? { fit: problem.steady.fit } : {}),
    makeScene: () => sceneOfPass(problem, discretisation, solution),
    checks: { history: historyError, ...problem.checks?.(discretisation, Float64Array.from(solution.state)) },
    work: { ...(grid.length > 0 ? { grid } : {}), unknowns: system.size, ...work },
  };
}
