// Rough times in nanoseconds. Counting work instead of timing it makes every run of a problem take the same steps.
import type { System } from "../../model/system.js";
import { baseOf, type SparseBlock } from "./factored-block.js";

export interface Costs {
  /** An evaluation of q, with its share of the method's other work. */
  readonly evaluation: number;
  /** With its Jacobian. */
  readonly factorisation: number;
  /** A typical step, with its share of the factorisations. */
  readonly step: number;
}

function costOfRate({ size, cost = 40 + 20 * size }: System): number {
  return cost;
}

export function explicitCosts(system: System): Costs {
  const evaluation = costOfRate(system) + 30 + 8 * system.size;
  return { evaluation, factorisation: 0, step: 12 * evaluation };
}

/** Of the real and the complex matrix together. */
interface FactorCosts {
  /** The solves that go with one evaluation of q. */
  readonly solves: number;
  readonly factors: number;
}

function denseCosts(sizes: readonly number[], isInverted: boolean): FactorCosts {
  const sumOfPowers = (power: number): number => sizes.reduce((sum, size) => sum + size ** power, 0);
  return {
    solves: (isInverted ? 0.3 : 1.2) * sumOfPowers(2),
    factors: 40 * sumOfPowers(2) + (isInverted ? 2 : 0.5) * sumOfPowers(3),
  };
}

/** From the times of strips and squares of finite differences. GMRES takes about five iterations of three products each. */
function sparseCosts(base: System, { analysis, isLowOrder }: SparseBlock): FactorCosts {
  const { kind, entries, multiplications } = analysis;
  const solves = 12 * base.size + (kind === "band" ? 0.5 : 1.3) * entries;
  return {
    solves: isLowOrder ? 5 * (solves + 2 * costOfRate(base)) : solves,
    factors: (kind === "band" ? 150 : 1000) * base.size + 10 * entries + multiplications,
  };
}

function stepCosts(system: System, { solves, factors }: FactorCosts, evaluations: number, lifetime: number): Costs {
  const evaluation = costOfRate(system) + 100 + 15 * system.size + (solves * system.size) / baseOf(system).size;
  const factorisation = 500 + 20 * costOfRate(system) + factors;
  return { evaluation, factorisation, step: evaluations * evaluation + factorisation / lifetime };
}

/** A typical step has two Newton iterations, and factors last 25 steps. */
export function implicitCosts(system: System, sparse?: SparseBlock): Costs {
  const base = baseOf(system);
  return stepCosts(system, sparse ? sparseCosts(base, sparse) : denseCosts([base.size], false), 8, 25);
}

/** With lines a step has three or four iterations, and factors last 100 steps. */
export function lineCosts(system: System, lines: readonly Int32Array[]): Costs {
  const sizes = lines.map((members) => members.length);
  return stepCosts(system, denseCosts(sizes, true), 12, 100);
}
