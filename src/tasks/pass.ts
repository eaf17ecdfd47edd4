// A pass is one integration of a case from start to end, at one resolution. Errors come from comparing two.

import type { Discretisation, Grid } from "../accuracy/discretisation.js";
import { type ErrorEstimate, marginFor } from "../accuracy/error-estimate.js";
import type { Comparison, RefinementPlan, Solving } from "../accuracy/refinement.js";
import type { TimeProblem } from "../cases/flow.js";
import { isConstraint } from "../linalg/mass.js";
import { perComponent } from "../model/state.js";
import { velocityOf } from "../solvers/constraints.js";
import { Integration } from "../solvers/integrate/integration.js";
import { Magnitudes } from "../solvers/integrate/magnitudes.js";
import {
  DEFAULT_MAX_STEPS,
  type IntegrateOptions,
  type IntegrationStatus,
  TIGHTEST_RTOL,
  type Trajectory,
} from "../solvers/integrate/options.js";
import { addWork, noWork, type Work } from "../solvers/work.js";
import { accuracyOf } from "./steady-case.js";

export interface Resolution {
  readonly grid: Grid;
  /** The factor on the case's tolerances for each step; for a march, its accuracy. */
  readonly toleranceFactor: number;
  /** If so, `toleranceFactor` is the accuracy of the march. */
  readonly isMarched?: boolean;
  /** If so, every step is disturbed by the errors that are too small for it to control. */
  readonly isPerturbed?: boolean;
  /** The size under which a variable of an ODE is not followed to its relative accuracy. */
  readonly negligible?: number;
}

/** A pass, finished or not, as plain data: a checkpoint stores it. Each row holds all the outputs at one time. */
export interface Pass extends Resolution {
  readonly status: IntegrationStatus | "running";
  readonly message?: string;
  readonly time: number;
  readonly state: readonly number[];
  readonly outputs: readonly number[];
  readonly rows: readonly (readonly number[])[];
  /** At each row, the rate of the output whose spectrum is taken. */
  readonly slopes: readonly number[];
  readonly events: readonly { readonly name: string; readonly time: number; readonly outputs: readonly number[] }[];
  readonly switches: Trajectory["switches"];
  /** The state at a few of the rows, if the system is a field. */
  readonly frames: readonly { readonly time: number; readonly state: readonly number[] }[];
  /** The largest in each direction, over the rows looked at. */
  readonly roughness: readonly number[];
  /** The first way in which the state left the model's validity, and when. */
  readonly concern?: string;
  /** Of a system with no grid: the size that each variable has reached, and the round-off that it holds. */
  readonly sizes?: readonly number[];
  readonly roundOff?: readonly number[];
  readonly warnings?: readonly string[];
  readonly work: Work;
}

/** The errors of one pass at its end, by output, from its differences with another. */
export interface PassComparison extends Comparison<Pass>, ErrorEstimate {
  readonly discretisation: Discretisation;
  /** The largest relative error over the whole history. */
  readonly historyError: number;
  /** Of the time at which an event stopped the run. */
  readonly timeError?: number;
  /** For an answer that meets its tolerance, and what to try for one that does not. */
  readonly warnings?: readonly string[];
  readonly advice?: string;
}

/** Which passes a case needs, and what they show. */
export interface PassPlan extends Pick<RefinementPlan<Pass, PassComparison>, "compare" | "errorOf" | "patience"> {
  /** Whether the case sets its own grid or rtol. The first pass is then the answer. */
  readonly isFixed: boolean;
  next(done: readonly Pass[], comparison: PassComparison | undefined): Resolution | undefined;
}

export function hasEnded({ status }: Pass): boolean {
  return status === "reached" || status === "stopped";
}

export function marginBetween(solution: Pass, secondary: Pass): number {
  return marginFor(secondary.toleranceFactor < solution.toleranceFactor ? "coarser" : "finer");
}

/** Roughness and validity cost several evaluations of q, so only about this many rows are looked at. */
const INSPECTIONS = 50;
/** A field that falls below this share of its typical size may be no more than the round-off of other terms. */
const LEAST_SHARE = 1e-4;
const DEFAULT_FRAMES = 21;
/** Steps times variables. This many take about a tenth of a second. */
const CHEAP_WORK = 5e4;

export function beginPass(resolution: Resolution, time: number, state: Float64Array): Pass {
  const roughness = resolution.grid.map(() => 0);
  return {
    ...resolution,
    status: "running",
    time,
    state: [...state],
    outputs: [],
    rows: [],
    slopes: [],
    events: [],
    switches: [],
    frames: [],
    roughness,
    work: noWork(),
  };
}

/** Each step's tolerances. By default they are well inside the tolerance on the results. */
export function stepTolerances(
  problem: TimeProblem,
  { system, grid }: Discretisation,
  toleranceFactor: number,
): Record<"rtol" | "atol", Float64Array> {
  const usual = accuracyOf(problem.steady).tolerance / (problem.field ? 10 : grid.length > 0 ? 1000 : 100);
  const given = perComponent(system, problem.rtol ?? usual, "rtol", usual);
  const atol = perComponent(system, problem.atol ?? Number.NaN, "atol", Number.NaN);
  // A field's zeros are no more special than its other values, but a variable of an ODE may matter however small it is.
  const smallest = grid.length > 0 ? 1 : 0;
  return {
    rtol: given.map((value) => Math.min(0.5, Math.max(TIGHTEST_RTOL, toleranceFactor * value))),
    atol: atol.map(
      (value, i) => toleranceFactor * (Number.isNaN(value) ? smallest * given[i] * system.scale[i] : value),
    ),
  };
}

/** How a case's steps are taken, at some resolution. */
export function steppingOf(
  problem: TimeProblem,
  discretisation: Discretisation,
  { toleranceFactor, isPerturbed, negligible }: Resolution,
): Omit<IntegrateOptions, "initial"> {
  const { span, method, breakTimes, events, maxStep, maxSteps = DEFAULT_MAX_STEPS, maxEvents, field } = problem;
  // Two passes that were both held to the longest step would make the very same errors, so it shrinks as the others do.
  const shrinkage = discretisation.grid.length > 0 && !field ? 1 : Math.min(1, (toleranceFactor / 30) ** (1 / 9));
  return {
    ...{ span, method, breakTimes, events, maxEvents, isPerturbed, negligible },
    ...stepTolerances(problem, discretisation, toleranceFactor),
    pulseTimes: problem.pulseTimes ?? discretisation.system.formulas?.pulseTimes,
    growthRate: field && ((time, state) => field.growthRate(discretisation, time, state)),
    maxStep: maxStep && maxStep * shrinkage,
    maxSteps: maxSteps + (maxStep ? Math.ceil((Math.abs(span[1] - span[0]) / maxStep) * (1 / shrinkage - 1)) : 0),
  };
}

/** An event or a jump may wait for a variable to reach a level so low that no pass would see it, unless all are followed. */
export function mayWaitForAnyLevel({ events = [] }: TimeProblem, { system }: Discretisation): boolean {
  return events.length > 0 || system.switches?.list.some(({ kind }) => kind !== "kink") === true;
}

/**
 * The share of its peak down to which a variable of an ODE is followed, once a run has become costly. A mode that dies
 * away would otherwise be resolved for 300 decades. If it matters after all, the passes disagree, and tighter ones go
 * deeper.
 */
function depthOf(problem: TimeProblem, discretisation: Discretisation, { toleranceFactor }: Resolution): number {
  if (mayWaitForAnyLevel(problem, discretisation)) return 0;
  return 10 ** (-20 * Math.max(1, (30 * toleranceFactor) ** -0.2));
}

/** Carries a pass on from where it stands. */
export class PassRunner implements Solving<Pass> {
  private readonly integration: Integration;
  private readonly discretisation: Discretisation;
  private readonly magnitudes: Magnitudes | undefined;
  private readonly depth: number;
  private readonly rows: (readonly number[])[];
  private readonly slopes: number[];
  private readonly frames: Pass["frames"][number][];
  private roughness: readonly number[];
  private concern: string | undefined;

  constructor(
    private readonly problem: TimeProblem,
    private readonly from: Pass,
  ) {
    const { span, times } = problem;
    const discretisation = problem.discretise(from.grid);
    this.discretisation = discretisation;
    this.depth = depthOf(problem, discretisation, from);
    if (from.grid.length === 0) this.magnitudes = new Magnitudes(from.time, from.state, from.sizes, from.roundOff);
    [this.slopes, this.frames] = [[...from.slopes], [...from.frames]];
    [this.rows, this.roughness, this.concern] = [[...from.rows], from.roughness, from.concern];
    this.integration = new Integration(discretisation.system, {
      ...steppingOf(problem, discretisation, from),
      initial: from.state,
      span: [from.time, span[1]],
      times: times.slice(from.rows.length),
      onOutput: (time, state) => this.addRow(time, state),
    });
  }

  get time(): number {
    return this.integration.time;
  }

  /** Returns false once the pass has ended. */
  step(): boolean {
    const isRunning = this.integration.step();
    const { ivp } = this.integration;
    this.magnitudes?.add(ivp);
    if (this.magnitudes && this.depth > 0 && ivp.work.steps * ivp.state.length > CHEAP_WORK) {
      const { peaks } = this.magnitudes;
      for (let i = 0; i < peaks.length; i++) ivp.atol[i] = Math.max(ivp.atol[i], this.depth * ivp.rtol[i] * peaks[i]);
    }
    if (this.problem.atol === undefined)
      for (const members of this.discretisation.variables ?? []) this.follow(members);
    return isRunning;
  }

  /**
   * Keeps a field's absolute tolerance in step with its size, as that grows or decays. One that a constraint gives is
   * not followed down, since it keeps the round-off of the fields that it comes from.
   */
  private follow(members: Int32Array): void {
    const { state, rtol, atol, system } = this.integration.ivp;
    const [{ mass }, [first]] = [system, members];
    const isConstrained = mass && members.every((i) => isConstraint(mass, i));
    let largest = isConstrained ? atol[first] / rtol[first] : LEAST_SHARE * system.scale[first];
    for (let k = 0; k < members.length; k++) largest = Math.max(largest, Math.abs(state[members[k]]));
    for (let k = 0; k < members.length; k++) atol[members[k]] = rtol[members[k]] * largest;
  }

  finish(): Pass {
    return this.snapshot(false);
  }

  /** The pass as it now stands. */
  snapshot(isRunning = true): Pass {
    const { from, rows, roughness, magnitudes } = this;
    const { status, message, time, state, events, switches, warnings, work } = this.integration.trajectory();
    addWork(work, from.work);
    const concern = this.concern ?? (isRunning ? undefined : this.concernAt(time, state));
    return {
      ...{ grid: from.grid, toleranceFactor: from.toleranceFactor, isPerturbed: from.isPerturbed },
      negligible: from.negligible,
      ...(magnitudes && { sizes: [...magnitudes.sizes()], roundOff: [...magnitudes.roundOff] }),
      warnings: [...(from.warnings ?? []), ...warnings],
      ...{ status: isRunning ? "running" : status, message, time, work },
      ...{
        rows,
        slopes: this.slopes,
        frames: this.frames,
        roughness,
        concern,
        state: [...state],
        outputs: this.outputs(time, state),
      },
      events: [
        ...from.events,
        ...events.map((event) => ({
          name: event.name,
          time: event.time,
          outputs: this.outputs(event.time, event.state),
        })),
      ],
      switches: [...from.switches, ...switches],
    };
  }

  private outputs(time: number, state: Float64Array): number[] {
    return [...this.discretisation.system.outputs(time, state)];
  }

  private slopeOf(output: string, time: number, state: Float64Array): number {
    const { system } = this.discretisation;
    const rate = velocityOf(system, time, state);
    return system.linearise(time, state).forward({ state: rate, time: 1 }).outputs[system.outputNames.indexOf(output)];
  }

  private addRow(time: number, state: Float64Array): void {
    const { problem, discretisation, rows } = this;
    rows.push(this.outputs(time, state));
    if (problem.spectrum) this.slopes.push(this.slopeOf(problem.spectrum.of, time, state));
    const lastRow = Math.max(1, problem.times.length - 1);
    const frameOf = (row: number): number => Math.floor((row * ((problem.frames ?? DEFAULT_FRAMES) - 1)) / lastRow);
    if (problem.steady.scene && (rows.length === 1 || frameOf(rows.length - 1) > frameOf(rows.length - 2)))
      this.frames.push({ time, state: [...state] });
    const rowsLeft = problem.times.length - rows.length;
    if (rowsLeft % Math.ceil(problem.times.length / INSPECTIONS) !== 0) return;
    // A rough start may wash out and do no harm to the results, so the first half counts only if the start was steady.
    const isLate = 2 * rowsLeft <= problem.times.length;
    if (isLate)
      this.roughness = discretisation.roughness(state, time).map((tail, d) => Math.max(tail, this.roughness[d]));
    if (!this.magnitudes && (isLate || problem.start === "steady" || problem.field))
      this.concern ??= this.concernAt(time, state);
  }

  private concernAt(time: number, state: Float64Array): string | undefined {
    const pole = this.magnitudes?.pole();
    if (pole) {
      const name = this.discretisation.system.nameOf(pole.index);
      return `At t = ${Number(pole.time.toPrecision(10))} the rate of ${name} is infinite, so the solution may not exist past there.`;
    }
    const concern = this.problem.concern?.(this.discretisation, time, state);
    return concern && `At t = ${time} ${concern}.`;
  }
}
