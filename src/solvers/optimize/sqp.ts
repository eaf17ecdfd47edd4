// Sequential quadratic programming with a damped BFGS Hessian and an ℓ1 merit function (Nocedal and Wright,
// Numerical Optimization, §18.3-18.4). The variables lie in the unit box, and all functions are of order one.
import { Matrix } from "ml-matrix";
import { dot, maxNorm } from "../../linalg/vector.js";
import { type Inequality, solveQuadraticProgram } from "./quadratic-program.js";

export interface ValueAndGradient {
  readonly value: number;
  readonly gradient: readonly number[];
}

export interface Design {
  readonly point: readonly number[];
  readonly objective: ValueAndGradient;
  /** Each must be at least zero. An equality is a pair of them. */
  readonly constraints: readonly ValueAndGradient[];
}

export type SqpStatus = "optimal" | "infeasible" | "stalled" | "too-many-iterations";

/** The state of a search besides its current design, as plain data. */
export interface SqpMemory {
  hessian: number[][];
  /** Whether the Hessian is still a multiple of the identity, with no update. */
  isHessianFresh: boolean;
  penalty: number;
  iterations: number;
}

/** The first step crosses this much of the box, and none crosses more than LONGEST_STEP. */
const [FIRST_STEP, LONGEST_STEP] = [0.2, 0.5];
const MOST_BACKTRACKS = 12;

/** A coordinate within round-off of a bound is put on it. */
function ontoBox(value: number): number {
  return value < 1e-10 ? 0 : value > 1 - 1e-10 ? 1 : value;
}

export function violation({ constraints }: Design): number {
  return constraints.reduce((sum, { value }) => sum + Math.max(0, -value), 0);
}

/** The objective less the constraints, each times its multiplier. */
function lagrangian({ objective, constraints }: Design, multipliers: readonly number[]): ValueAndGradient {
  const combined = (part: (f: ValueAndGradient) => number): number =>
    part(objective) - dot(multipliers, constraints.map(part));
  return {
    value: combined((f) => f.value),
    gradient: objective.gradient.map((_, j) => combined((f) => f.gradient[j])),
  };
}

const diagonal = (size: number, value: number): number[][] => Matrix.eye(size, size, value).to2DArray();

export class Sqp<D extends Design> {
  status: SqpStatus | undefined;
  readonly memory: SqpMemory;

  /**
   * `evaluate` returns undefined for a point that cannot be solved, which only shortens the step. The search ends when
   * the constraints hold to `tolerance`, and a step promises less than `leastGain`.
   */
  constructor(
    public current: D,
    private readonly evaluate: (point: readonly number[]) => D | undefined,
    private readonly tolerance: number,
    private readonly mostIterations: number,
    saved?: SqpMemory,
    private readonly leastGain = 1e-3 * tolerance,
  ) {
    this.memory = saved ? { ...saved } : { ...this.freshHessian(), penalty: 0, iterations: 0 };
  }

  /** Goes on from a design that was evaluated anew, as on a finer grid, and keeps the Hessian. */
  resume(design: D): void {
    [this.current, this.status] = [design, undefined];
  }

  /** Likewise from a design whose functions were scaled anew, with a fresh Hessian and penalty. */
  restart(design: D): void {
    this.resume(design);
    Object.assign(this.memory, this.freshHessian(), { penalty: 0 });
  }

  /** One iteration. Returns false once `status` is set. */
  step(): boolean {
    this.status ??= this.iterate();
    return this.status === undefined;
  }

  private iterate(): SqpStatus | undefined {
    const { current, memory, tolerance } = this;
    const isFeasible = violation(current) <= tolerance;
    const plan = this.subproblem();
    if (!plan) return this.startAfresh() ? undefined : isFeasible ? "stalled" : "infeasible";
    const { step, multipliers, share } = plan;
    const heaviest = 1.5 * maxNorm(multipliers);
    memory.penalty = Math.max(heaviest, (memory.penalty + heaviest) / 2);
    const descent = memory.penalty * share * violation(current) - dot(current.objective.gradient, step);
    if (isFeasible && descent <= this.leastGain) return "optimal";
    if (++memory.iterations > this.mostIterations) return "too-many-iterations";

    const next = this.lineSearch(step, descent, multipliers);
    if (!next) {
      // A gain this small is lost in the noise of the solves.
      if (isFeasible && descent <= tolerance) return "optimal";
      return this.startAfresh() ? undefined : isFeasible || share === 1 ? "stalled" : "infeasible";
    }
    this.updateHessian(next, multipliers);
    this.current = next;
    return undefined;
  }

  /** The quadratic model's best step. If the linearised constraints cannot be met, it removes a `share` of their violation. */
  private subproblem(): { step: number[]; multipliers: number[]; share: number } | undefined {
    const { point, objective, constraints } = this.current;
    const bounds = point.flatMap((value, j): Inequality[] => {
      const normal = point.map((_, k) => Number(k === j));
      return [
        { normal, least: -Math.min(value, LONGEST_STEP) },
        { normal: normal.map((entry) => -entry), least: -Math.min(1 - value, LONGEST_STEP) },
      ];
    });
    for (let share = 1; share > 1e-3; share /= 2) {
      const linearised = constraints.map(({ value, gradient }) => ({
        normal: gradient,
        least: -(value < 0 ? share : 1) * value - 1e-12,
      }));
      const solution = solveQuadraticProgram(this.memory.hessian, objective.gradient, [...linearised, ...bounds]);
      if (solution)
        return { step: solution.step, multipliers: solution.multipliers.slice(0, constraints.length), share };
    }
    return undefined;
  }

  private lineSearch(step: readonly number[], descent: number, multipliers: readonly number[]): D | undefined {
    const { current } = this;
    const merit = (design: Design): number => design.objective.value + this.memory.penalty * violation(design);
    const lagrangianAt = (design: Design): number => lagrangian(design, multipliers).value;
    let length = 1;
    for (let tries = 0; tries < MOST_BACKTRACKS && length * descent > 1e-2 * this.leastGain; tries++) {
      const trial = this.evaluate(current.point.map((value, j) => ontoBox(value + length * step[j])));
      const gain = trial ? merit(current) - merit(trial) : Number.NaN;
      if (gain >= 1e-4 * length * descent) return trial;
      // A full step along a curved constraint can raise the merit though it is good (the Maratos effect).
      const isNearFeasible = trial && tries === 0 && violation(current) < 1e-4 && violation(trial) < 1e-3;
      if (isNearFeasible && lagrangianAt(trial) < lagrangianAt(current) - 0.1 * descent) return trial;
      const parabolic = (length * descent) / (2 * (length * descent - gain));
      length *= Math.min(0.5, Math.max(0.1, parabolic || 0.4));
    }
    return undefined;
  }

  /** Powell's damped update, which keeps the Hessian positive definite. */
  private updateHessian(next: Design, multipliers: readonly number[]): void {
    const { current, memory } = this;
    const [before, after] = [current, next].map((design) => lagrangian(design, multipliers).gradient);
    const s = next.point.map((value, j) => value - current.point[j]);
    const y = after.map((slope, j) => slope - before[j]);
    const old = memory.isHessianFresh && dot(s, y) > 0 ? diagonal(s.length, dot(s, y) / dot(s, s)) : memory.hessian;
    const bs = old.map((row) => dot(row, s));
    const [sbs, sy] = [dot(s, bs), dot(s, y)];
    const damping = sy >= 0.2 * sbs ? 1 : (0.8 * sbs) / (sbs - sy);
    const r = y.map((value, j) => damping * value + (1 - damping) * bs[j]);
    const updated = (entry: number, i: number, j: number): number =>
      entry - (bs[i] * bs[j]) / sbs + (r[i] * r[j]) / dot(s, r);
    memory.hessian = sbs > 0 ? old.map((row, i) => row.map((entry, j) => updated(entry, i, j))) : old;
    memory.isHessianFresh = false;
  }

  private freshHessian(): Pick<SqpMemory, "hessian" | "isHessianFresh"> {
    const { point, objective } = this.current;
    const curvature = Math.max(maxNorm(objective.gradient), 1e-6) / FIRST_STEP;
    return { hessian: diagonal(point.length, curvature), isHessianFresh: true };
  }

  /** Forgets the curvature, in case it misled. Returns false if there was none to forget. */
  private startAfresh(): boolean {
    if (this.memory.isHessianFresh) return false;
    Object.assign(this.memory, this.freshHessian());
    return true;
  }
}
