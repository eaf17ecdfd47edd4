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

/** What a search has learnt on its way, as plain data. */
export interface SqpMemory {
  readonly hessian: number[][];
  readonly isHessianFresh: boolean;
  readonly penalty: number;
  readonly iterations: number;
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

export class Sqp<D extends Design> {
  status: SqpStatus | undefined;
  private hessian: Matrix;
  private isHessianFresh = true;
  private penalty = 0;
  private iterations = 0;

  /**
   * `evaluate` returns undefined for a point that cannot be solved, which only shortens the step. The search ends when
   * the constraints hold to `tolerance`, and a step promises less than a thousandth of it.
   */
  constructor(
    public current: D,
    private readonly evaluate: (point: readonly number[]) => D | undefined,
    private readonly tolerance: number,
    private readonly mostIterations: number,
  ) {
    this.hessian = this.freshHessian();
  }

  get memory(): SqpMemory {
    const { hessian, isHessianFresh, penalty, iterations } = this;
    return { hessian: hessian.to2DArray(), isHessianFresh, penalty, iterations };
  }

  set memory({ hessian, isHessianFresh, penalty, iterations }: SqpMemory) {
    [this.hessian, this.isHessianFresh] = [new Matrix(hessian), isHessianFresh];
    [this.penalty, this.iterations] = [penalty, iterations];
  }

  /** Goes on from a design that was evaluated anew, as on a finer grid, keeping what was learnt of the curvature. */
  resume(design: D): void {
    [this.current, this.status] = [design, undefined];
  }

  /** Likewise from a design whose functions were scaled anew, which leaves nothing to keep. */
  restart(design: D): void {
    this.resume(design);
    [this.hessian, this.isHessianFresh, this.penalty] = [this.freshHessian(), true, 0];
  }

  /** One iteration. Returns false once `status` is set. */
  step(): boolean {
    this.status ??= this.iterate();
    return this.status === undefined;
  }

  private iterate(): SqpStatus | undefined {
    const { current, tolerance } = this;
    const isFeasible = violation(current) <= tolerance;
    const plan = this.subproblem();
    if (!plan) return this.startAfresh() ? undefined : isFeasible ? "stalled" : "infeasible";
    const { step, multipliers, share } = plan;
    const heaviest = 1.5 * maxNorm(multipliers);
    this.penalty = Math.max(heaviest, (this.penalty + heaviest) / 2);
    const descent = this.penalty * share * violation(current) - dot(current.objective.gradient, step);
    if (isFeasible && descent <= 1e-3 * tolerance) return "optimal";
    if (++this.iterations > this.mostIterations) return "too-many-iterations";

    const next = this.lineSearch(step, descent, multipliers);
    if (!next) {
      // A gain this small is lost in the noise of the solves.
      if (isFeasible && descent <= tolerance) return "optimal";
      return this.startAfresh() ? undefined : isFeasible || share === 1 ? "stalled" : "infeasible";
    }
    this.learn(next, multipliers);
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
      const solution = solveQuadraticProgram(this.hessian, objective.gradient, [...linearised, ...bounds]);
      if (solution)
        return { step: solution.step, multipliers: solution.multipliers.slice(0, constraints.length), share };
    }
    return undefined;
  }

  private lineSearch(step: readonly number[], descent: number, multipliers: readonly number[]): D | undefined {
    const { current } = this;
    const merit = (design: Design): number => design.objective.value + this.penalty * violation(design);
    const lagrangian = ({ objective, constraints }: Design): number =>
      objective.value -
      dot(
        multipliers,
        constraints.map(({ value }) => value),
      );
    let length = 1;
    for (let tries = 0; tries < MOST_BACKTRACKS && length * descent > 1e-5 * this.tolerance; tries++) {
      const trial = this.evaluate(current.point.map((value, j) => ontoBox(value + length * step[j])));
      const gain = trial ? merit(current) - merit(trial) : Number.NaN;
      if (gain >= 1e-4 * length * descent) return trial;
      // A full step along a curved constraint can raise the merit though it is good (the Maratos effect).
      if (
        trial &&
        tries === 0 &&
        violation(current) < 1e-4 &&
        violation(trial) < 1e-3 &&
        lagrangian(trial) < lagrangian(current) - 0.1 * descent
      )
        return trial;
      const parabolic = (length * descent) / (2 * (length * descent - gain));
      length *= Math.min(0.5, Math.max(0.1, parabolic || 0.4));
    }
    return undefined;
  }

  /** Powell's damped update, which keeps the Hessian positive definite. */
  private learn(next: Design, multipliers: readonly number[]): void {
    const slope = ({ objective, constraints }: Design, j: number): number =>
      objective.gradient[j] -
      dot(
        multipliers,
        constraints.map(({ gradient }) => gradient[j]),
      );
    const s = next.point.map((value, j) => value - this.current.point[j]);
    const y = s.map((_, j) => slope(next, j) - slope(this.current, j));
    if (this.isHessianFresh && dot(s, y) > 0) this.hessian = Matrix.eye(s.length).mul(dot(s, y) / dot(s, s));
    this.isHessianFresh = false;
    const old = this.hessian.to2DArray();
    const bs = old.map((row) => dot(row, s));
    const [sbs, sy] = [dot(s, bs), dot(s, y)];
    const damping = sy >= 0.2 * sbs ? 1 : (0.8 * sbs) / (sbs - sy);
    const r = y.map((value, j) => damping * value + (1 - damping) * bs[j]);
    if (sbs > 0)
      this.hessian = new Matrix(
        old.map((row, i) => row.map((entry, j) => entry - (bs[i] * bs[j]) / sbs + (r[i] * r[j]) / dot(s, r))),
      );
  }

  private freshHessian(): Matrix {
    const { point, objective } = this.current;
    return Matrix.eye(point.length).mul(Math.max(maxNorm(objective.gradient), 1e-6) / FIRST_STEP);
  }

  /** Forgets the curvature, in case it misled. Returns false if there was none to forget. */
  private startAfresh(): boolean {
    if (this.isHessianFresh) return false;
    [this.hessian, this.isHessianFresh] = [this.freshHessian(), true];
    return true;
  }
}
