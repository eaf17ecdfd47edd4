// A pass is one integration of a case from start to end, at one fidelity. Errors come from comparing two.
import type { Stepping, TimeProblem } from "../flows/flow.js";
import { perComponent } from "../model/state.js";
import type { Discretisation, Grid } from "../solvers/discretisation.js";
import { Integration } from "../solvers/integrate/integration.js";
import {
  type IntegrateOptions,
  type IntegrationStatus,
  TIGHTEST_RTOL,
  type Trajectory,
} from "../solvers/integrate/options.js";
import { addWork, noWork, type Work } from "../solvers/work.js";

export interface Fidelity {
  readonly grid: Grid;
  /** The factor on the case's tolerances for each step; for a march, its accuracy. */
  readonly looseness: number;
  /** If so, `looseness` is the accuracy of the march. */
  readonly isMarched?: boolean;
}

/** A pass, finished or not, as plain data: a checkpoint stores it. Each row holds all the outputs at one time. */
export interface Pass extends Fidelity {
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
  readonly work: Work;
}

/** Roughness and validity cost several evaluations of q, so only about this many rows are looked at. */
const INSPECTIONS = 50;
const DEFAULT_FRAMES = 21;

export function beginPass(fidelity: Fidelity, time: number, state: Float64Array): Pass {
  const roughness = fidelity.grid.map(() => 0);
  return {
    ...fidelity,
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
  tolerance: number,
  looseness: number,
): Record<"rtol" | "atol", Float64Array> {
  const usual = tolerance / (grid.length > 0 ? 1000 : 100);
  const given = perComponent(system, problem.rtol ?? usual, "rtol", usual);
  const atol = perComponent(system, problem.atol ?? Number.NaN, "atol", Number.NaN);
  // A field's zeros are no more special than its other values, but a small variable of an ODE may matter.
  const smallest = grid.length > 0 ? 1 : 1e-6;
  return {
    rtol: given.map((value) => Math.min(0.5, Math.max(TIGHTEST_RTOL, looseness * value))),
    atol: atol.map((value, i) => looseness * (Number.isNaN(value) ? smallest * given[i] * system.scale[i] : value)),
  };
}

/** What a case says about its steps, apart from their tolerances. */
export function steppingOf(problem: TimeProblem): Omit<Stepping, "rtol" | "atol"> {
  const { span, method, breakTimes, events, maxStep, maxSteps, maxEvents } = problem;
  return { span, method, breakTimes, events, maxStep, maxSteps, maxEvents };
}

/** Carries a pass on from where it stands. */
export class PassRunner {
  readonly integration: Integration;
  private readonly rows: (readonly number[])[];
  private readonly slopes: number[];
  private readonly frames: Pass["frames"][number][];
  private roughness: readonly number[];
  private concern: string | undefined;

  constructor(
    private readonly problem: TimeProblem,
    private readonly discretisation: Discretisation,
    private readonly from: Pass,
    tolerances: Pick<IntegrateOptions, "rtol" | "atol">,
  ) {
    const { span, times } = problem;
    [this.slopes, this.frames] = [[...from.slopes], [...from.frames]];
    [this.rows, this.roughness, this.concern] = [[...from.rows], from.roughness, from.concern];
    this.integration = new Integration(discretisation.system, {
      ...steppingOf(problem),
      ...tolerances,
      initial: from.state,
      span: [from.time, span[1]],
      times: times.slice(from.rows.length),
      onOutput: (time, state) => this.addRow(time, state),
    });
  }

  /** The pass as it now stands. */
  snapshot(isRunning: boolean): Pass {
    const { from, rows, roughness } = this;
    const { status, message, time, state, events, switches, work } = this.integration.trajectory();
    addWork(work, from.work);
    const concern = this.concern ?? (isRunning ? undefined : this.concernAt(time, state));
    return {
      ...{ grid: from.grid, looseness: from.looseness, status: isRunning ? "running" : status, message, time, work },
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
    const rate = new Float64Array(system.size);
    system.rate(time, state, rate);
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
    if (isLate || problem.start === "steady") this.concern ??= this.concernAt(time, state);
  }

  private concernAt(time: number, state: Float64Array): string | undefined {
    const concern = this.problem.concern?.(this.discretisation, time, state);
    return concern && `At t = ${time} ${concern}.`;
  }
}
