import type { MarchProblem, MarchReport } from "../cases/march.js";
import { differenced } from "../model/differences.js";
import { SolveFailure } from "../model/failure.js";
import { seededSensitivities } from "../solvers/integrate/sensitivity.js";
import { addWork, type Work } from "../solvers/work.js";
import { counterpart } from "./march-case.js";

/**
 * Some results of a march and their derivatives. Between events these are integrated with the state, by autodiff.
 * The first state, each event's jump and the results are differenced. `lists` are those that the names refer to.
 */
export function differentiateMarch(
  problem: MarchProblem,
  accuracy: number,
  { outputs, inputs, lists }: { outputs: readonly string[]; inputs: readonly string[]; lists?: MarchReport["lists"] },
  work: Work,
): { values: number[]; gradients: number[][]; leastErrors: number[] } {
  const followsBirths = outputs.some((name) => /^(birth|events)/.test(name));
  const march = problem.begin(accuracy, followsBirths);
  const { system } = march;
  const none = new Float64Array(0);
  const along = (name: string): Float64Array =>
    Float64Array.from(Object.keys(system.parameters), (key) => Number(key === name));
  const seeds = inputs.map((name) => ({
    ...{ name, size: Math.abs(system.parameters[name]) || 1, end: 0 },
    start: differenced(({ parameters }) => march.startFor(parameters), [system, 0, none], {
      state: none,
      parameters: along(name),
      time: 0,
    }),
  }));
  const run = seededSensitivities(system, march.options, seeds);
  addWork(work, run.work);
  const report = march.report(run);
  if (report.failure) throw new SolveFailure(report.failure);
  const names = outputs.map((name) => (lists ? counterpart(name, lists, report.lists) : name) ?? "");
  const values = march.read(run.system, run.state, run.time);
  const missing = names.findIndex((name) => !Object.hasOwn(values, name));
  if (missing >= 0) throw new SolveFailure(`This flow has no ${outputs[missing]}.`);
  const columns = inputs.map((name) =>
    differenced(
      (varied, _, state) => {
        const read = march.read(varied, state, run.time);
        return names.map((output) => read[output]);
      },
      [run.system, 0, run.state],
      { state: run.stateGradients[name], parameters: along(name), time: 0 },
    ),
  );
  return {
    values: names.map((name) => values[name]),
    gradients: names.map((_, k) => columns.map((column) => column[k])),
    leastErrors: names.map((name) => report.leastSlopeErrors?.[name] ?? 0),
  };
}
