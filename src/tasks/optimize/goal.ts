import { InputError } from "../../model/input-error.js";
import type { Design, ValueAndGradient } from "../../solvers/optimize/sqp.js";
import { checkOutput, type Differentiated } from "../differentiable-case.js";

interface Constraint {
  readonly text: string;
  readonly output: string;
  readonly bound: number;
  /** The signs with which output − bound must be at least zero: both, for an equality. */
  readonly signs: readonly number[];
}

function parseConstraint(text: string): Constraint {
  const [, output, relation, right] = /^\s*([^\s<>=]+)\s*(<=?|>=?|==?)\s*(\S+)\s*$/.exec(text) ?? [];
  if (!Number.isFinite(Number(right))) {
    throw new InputError(
      `--constraint: cannot read "${text}". Give a result, then >=, <= or =, then a number, in quotes: "volume >= 1.5".`,
    );
  }
  return { text, output, bound: Number(right), signs: { "<": [-1], ">": [1] }[relation[0]] ?? [1, -1] };
}

function sizeOf(value: number, slopes: readonly number[]): number {
  return Math.max(Math.abs(value), 0.1 * Math.hypot(...slopes)) || 1;
}

/** What is to be made least or greatest, and under what constraints. */
export class Goal {
  readonly objective: string;
  /** The objective, then the other outputs that the constraints name. */
  readonly outputs: string[];
  /** 1 to make the objective least, −1 to make it greatest. */
  readonly sign: number;
  private readonly constraints: Constraint[];
  /** Each output's size at the first design, which makes the optimiser's functions of order one. */
  private sizes: number[] | undefined;

  constructor(
    { minimize, maximize, constraints = [] }: { minimize?: string; maximize?: string; constraints?: readonly string[] },
    known: readonly string[],
  ) {
    if ((minimize === undefined) === (maximize === undefined)) {
      throw new InputError(`give either --minimize or --maximize, with one of: ${known.join(", ")}.`);
    }
    this.objective = (minimize ?? maximize) as string;
    this.sign = minimize === undefined ? -1 : 1;
    this.constraints = constraints.map(parseConstraint);
    checkOutput(this.objective, known, minimize === undefined ? "--maximize" : "--minimize");
    for (const { output } of this.constraints) checkOutput(output, known, "--constraint");
    this.outputs = [...new Set([this.objective, ...this.constraints.map(({ output }) => output)])];
  }

  /** The optimiser's view of a solve, in a box of the given widths. */
  design(point: readonly number[], { values, gradients }: Differentiated, widths: readonly number[]): Design {
    const slopes = gradients.map((row) => row.map((slope, j) => slope * widths[j]));
    this.sizes ??= values.map((value, k) => sizeOf(value, slopes[k]));
    const { sizes } = this;
    const scaled = (k: number, sign: number, offset: number): ValueAndGradient => ({
      value: (sign * (values[k] - offset)) / sizes[k],
      gradient: slopes[k].map((slope) => (sign * slope) / sizes[k]),
    });
    const constraints = this.constraints.flatMap(({ output, bound, signs }) =>
      signs.map((sign) => scaled(this.outputs.indexOf(output), sign, bound)),
    );
    return { point, objective: scaled(0, this.sign, 0), constraints };
  }

  /**
   * Takes the objective's size afresh if it has fallen far below what it was, since every gain then looks too small
   * to go after. Returns whether it did.
   */
  rescale({ values, gradients }: Differentiated, widths: readonly number[]): boolean {
    const slopes = gradients[0].map((slope, j) => slope * widths[j]);
    const size = sizeOf(values[0], slopes);
    if (!this.sizes || size > 0.03 * this.sizes[0]) return false;
    this.sizes = this.sizes.with(0, size);
    return true;
  }

  /** The constraints that some values of the outputs break, in words. */
  broken(values: readonly number[], tolerance: number): string[] {
    return this.constraints.flatMap(({ text, output, bound, signs }) => {
      const k = this.outputs.indexOf(output);
      const holds = signs.every((sign) => sign * (values[k] - bound) >= -tolerance * (this.sizes?.[k] ?? 0));
      return holds ? [] : [`"${text.trim()}" (${output} is ${Number(values[k].toPrecision(7))})`];
    });
  }
}
