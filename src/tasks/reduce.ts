import type { Resolved } from "../accuracy/grid-sequence.js";
import { type Case, type CheckedCase, checkCase, steadyOf } from "../flows/registry.js";
import { matrixFrom, multiplyVector, rowsOf, transpose } from "../linalg/matrix.js";
import { maxNorm } from "../linalg/vector.js";
import { SolveFailure } from "../model/failure.js";
import { mapValues } from "../model/field.js";
import { InputError, warnOfUnknownKeys } from "../model/input-error.js";
import type { TapeSystem } from "../model/tape-system.js";
import { karhunenLoeve, sampleEquations } from "../solvers/reduce/modes.js";
import { solveSteady } from "../solvers/steady.js";
import { addWork, noWork, type Work } from "../solvers/work.js";
import { changedCase, vocabularyOf } from "./differentiable-case.js";
import { Box, type Ranges } from "./ranges.js";
import { KL_FORMAT_VERSION, ReducedModel, type StoredReducedModel, tapeOf } from "./reduced-model.js";
import { solveSteadyCase } from "./steady-case.js";

/** The inputs that a reduced model covers, and its size. */
export interface ReduceOptions {
  readonly vary: Ranges;
  /** How many full solves to learn from. Default 10 for one input, and 15 for each of several. */
  readonly snapshots?: number;
  /** By default, all that stand well above the error of the snapshots. */
  readonly modes?: number;
}

const MOST_SNAPSHOTS = 500;
const MOST_HALVINGS = 4;

interface SteadySnapshot {
  readonly point: number[];
  readonly system: TapeSystem;
  readonly state: Float64Array;
}

const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((value, j) => value - b[j]));
const midway = (a: number[], b: number[]): number[] => a.map((value, j) => (value + b[j]) / 2);

/** Points of the unit box: evenly spaced on a line, and otherwise by Roberts's additive recurrence, drawn to the faces. */
function spread(count: number, dimensions: number, offset: number): number[][] {
  if (dimensions === 1) return Array.from({ length: count }, (_, k) => [k / (count - 1)]);
  let root = 2;
  for (let k = 0; k < 40; k++) root = (1 + root) ** (1 / (dimensions + 1));
  const coordinate = (k: number, j: number): number =>
    Math.sin((Math.PI / 2) * ((0.5 + (k + offset) / root ** (j + 1)) % 1)) ** 2;
  return Array.from({ length: count }, (_, k) => Array.from({ length: dimensions }, (__, j) => coordinate(k, j)));
}

/** Points at which to test a model: midway between the first, middle and last snapshots, or at corners and at random. */
function testPoints(count: number, dimensions: number): number[][] {
  if (dimensions === 1) return [0.5, Math.floor(count / 2) - 0.5, count - 1.5].map((k) => [k / (count - 1)]);
  const inner = spread(2 * dimensions, dimensions, 1000);
  return [
    ...inner,
    ...inner.map((point) => point.map(Math.round)),
    ...[0, 1].map((end) => new Array(dimensions).fill(end)),
  ];
}

export function reduceChecked(given: CheckedCase, options: ReduceOptions, work: Work = noWork()): ReducedModel {
  if (given.flow.marched?.(given.spec))
    throw new InputError("a Karhunen-Loève model is of a steady case, and this one is marched. Use the full model.");
  if (given.flow.inTime?.(given.spec))
    throw new InputError("a Karhunen-Loève model is of a steady case. Remove its time or span.");
  if (steadyOf(given).borrowedError)
    throw new InputError("this case takes a value from another solve, so it cannot be reduced. Use closure: billig.");
  if (steadyOf(given).meshing)
    throw new InputError("the mesh of this case follows its solution, so it cannot be reduced. Use the full model.");
  const box = new Box(given, options.vary, vocabularyOf(given).inputs);
  const moving = box.keys.find((key) => steadyOf(given).movingInputs?.includes(key));
  if (moving)
    throw new InputError(
      "moves a point at which a result is read, which a reduced model cannot follow. Use the full model.",
      moving,
    );
  const dimensions = box.keys.length;
  const { snapshots: count = Math.min(MOST_SNAPSHOTS, dimensions === 1 ? 10 : 15 * dimensions), modes: wanted } =
    options;
  if (!(Number.isInteger(count) && count >= 2 && count <= MOST_SNAPSHOTS))
    throw new InputError(`--snapshots: give a whole number from 2 to ${MOST_SNAPSHOTS}.`);
  if (wanted !== undefined && !(Number.isInteger(wanted) && wanted >= 1 && wanted <= count)) {
    throw new InputError(`--modes: give a whole number from 1 to ${count}, the number of snapshots.`);
  }

  // The grid is the one that the middle of the box needs. Its error is taken at two opposite corners as well.
  const caseAt = (coordinate: number, more = {}): CheckedCase =>
    changedCase(given, { ...box.valuesAt(box.keys.map(() => coordinate)), ...more });
  const answerOf = (checked: CheckedCase): Resolved => {
    const { result, resolved } = solveSteadyCase(steadyOf(checked));
    addWork(work, result.work);
    if (!resolved) throw new SolveFailure(`A snapshot failed. ${result.message}`);
    return resolved;
  };
  const centre = answerOf(caseAt(0.5));
  const { discretisation, grid } = centre.solution;
  const cornerErrors = [0, 1].map((end) => answerOf(caseAt(end, grid.length > 0 ? { grid } : {})).error);
  const base = tapeOf(discretisation);

  const solved: SteadySnapshot[] = [{ point: box.keys.map(() => 0.5), system: base, state: centre.solution.state }];

  // Each solve starts from the nearest one so far. If that is too far, one is made halfway first.
  const solveAt = (point: number[], halvings = MOST_HALVINGS): SteadySnapshot => {
    const [nearest] = solved.toSorted((a, b) => distance(a.point, point) - distance(b.point, point));
    if (distance(nearest.point, point) === 0) return nearest;
    const system = base.withParameters(box.valuesAt(point));
    const outcome = solveSteady(system, nearest.state, {
      near: true,
      tolerance: 1e-14,
      maxFactorisations: halvings > 0 ? 4 : 30,
    });
    addWork(work, outcome.work);
    if (outcome.status === "converged") solved.push({ point, system, state: outcome.state });
    else if (halvings > 0) solveAt(midway(point, nearest.point), halvings - 1);
    else throw new SolveFailure(`At ${JSON.stringify(box.valuesAt(point))} ${outcome.message}. Narrow the range.`);
    return solveAt(point, halvings - 1);
  };
  const points = spread(count, dimensions, 0);
  for (const point of points.toSorted((a, b) => distance(a, solved[0].point) - distance(b, solved[0].point)))
    solveAt(point);
  const snapshots = points.map((point) => solveAt(point));

  const scaled = snapshots.map(({ state }) => state.map((value, i) => value / base.scale[i]));
  const { modes: all, eigenvalues } = karhunenLoeve(scaled);
  const snapshotError = Math.max(centre.error, ...cornerErrors);
  const modesAbove = (floor: number): number =>
    Math.max(1, eigenvalues.filter((value) => value > floor ** 2 * eigenvalues[0]).length);
  const modes = rowsOf(all, 0, Math.min(wanted ?? modesAbove(1e-3 * snapshotError), modesAbove(1e-14)));
  const basis = matrixFrom(modes.rows, modes.columns, (k, i) => modes.data[k * modes.columns + i] * base.scale[i]);
  const fields = snapshots.map(({ system, state }) => discretisation.weightedFields?.(system, state) ?? {});
  const ofFields = mapValues(fields[0], (_, name) => karhunenLoeve(fields.map((field) => field[name])).eigenvalues);
  const sampled = [0, count >> 1, count - 1].map((k) => snapshots[k]);
  const data: StoredReducedModel = {
    format: "shockfit-kl",
    formatVersion: KL_FORMAT_VERSION,
    case: caseAt(0.5).spec,
    vary: box.ranges as StoredReducedModel["vary"],
    grid: [...grid],
    modes: Array.from({ length: basis.rows }, (_, k) => [...rowsOf(basis, k, k + 1).data]),
    sample: sampleEquations(sampled, basis),
    snapshots: snapshots.map(({ point }, k) => ({ point, coefficients: [...multiplyVector(modes, scaled[k])] })),
    eigenvalues: { state: eigenvalues, ...ofFields },
    accuracy: { snapshots: snapshotError, results: 0, state: 0, residual: 0 },
  };

  const model = new ReducedModel(data);
  for (const { point, system, state } of testPoints(count, dimensions).map((at) => solveAt(at))) {
    const { coefficients, outputs, residual } = model.solve(box.valuesAt(point));
    const rebuilt = multiplyVector(transpose(basis), coefficients);
    const { magnitudes } = centre.solution;
    const { accuracy } = data;
    const errors = system.outputs(0, state).map((exact, k) => (outputs[k] - exact) / magnitudes[k] || 0);
    accuracy.results = Math.max(accuracy.results, maxNorm(errors));
    accuracy.state = Math.max(accuracy.state, maxNorm(state.map((exact, i) => (rebuilt[i] - exact) / base.scale[i])));
    accuracy.residual = Math.max(accuracy.residual, residual);
  }
  return model;
}

/** Builds a Karhunen-Loève model of a steady case. Throws a SolveFailure if a snapshot cannot be solved. */
export function reduce(input: Case, options: ReduceOptions): ReducedModel {
  warnOfUnknownKeys("reduce", options, ["vary", "snapshots", "modes"]);
  return reduceChecked(checkCase(input), options);
}
