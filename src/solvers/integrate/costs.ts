// Rough times in nanoseconds. Counting work instead of timing it makes every run of a problem take the same steps.
import type { System } from "../../model/system.js";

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

/** A typical step has two Newton iterations, and factors last 25 steps; with lines, three or four, and 100 steps. */
export function implicitCosts(system: System, lines?: readonly Int32Array[]): Costs {
  const sizes = lines?.map((members) => members.length) ?? [system.size];
  const sumOfPowers = (power: number): number => sizes.reduce((sum, size) => sum + size ** power, 0);
  const evaluation = costOfRate(system) + 100 + 15 * system.size + (lines ? 0.3 : 1.2) * sumOfPowers(2);
  const factorisation = 500 + 20 * costOfRate(system) + 40 * sumOfPowers(2) + (lines ? 2 : 0.5) * sumOfPowers(3);
  return {
    evaluation,
    factorisation,
    step: lines ? 12 * evaluation + factorisation / 100 : 8 * evaluation + factorisation / 25,
  };
}
