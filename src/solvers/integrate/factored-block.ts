// Implicit steps factor the Jacobian of the state alone, whatever sensitivities go with it.
import { type Jacobian, radiusOf } from "../../linalg/sparse.js";
import { analyse, LEAST_SPARSE_SIZE, type SparseAnalysis } from "../../linalg/sparse-analysis.js";
import { InputError } from "../../model/input-error.js";
import { jacobianToSolve, type System } from "../../model/system.js";
import type { Ivp } from "./ivp.js";
import { VariationalSystem } from "./variational-system.js";

/** Past this the dense factors would not fit in memory. */
export const MOST_DENSE_UNKNOWNS = 7000;

export function baseOf(system: System): System {
  return system instanceof VariationalSystem ? system.base : system;
}

export function baseJacobian(ivp: Ivp): Jacobian {
  const base = baseOf(ivp.system);
  ivp.work.jacobians++;
  return jacobianToSolve(base, ivp.clamp(ivp.time), ivp.state.subarray(0, base.size));
}

/** The largest |λ|, with no Jacobian formed. */
export function fastestRate(ivp: Ivp): number {
  const base = baseOf(ivp.system);
  const linear = base.linearise(ivp.clamp(ivp.time), ivp.state.subarray(0, base.size));
  return radiusOf(base.size, (state) => linear.forward({ state }).rates);
}

/** Differences of a plain function give a dense Jacobian, at one evaluation for each column. */
export function mayBeSparse(system: System): boolean {
  const { size, derivatives, hasPattern = false } = baseOf(system);
  return size >= LEAST_SPARSE_SIZE && (derivatives === "autodiff" || hasPattern);
}

export interface SparseBlock {
  readonly analysis: SparseAnalysis;
  /** Whether its factors only precondition GMRES. */
  readonly isLowOrder: boolean;
}

/** Undefined if the factors would be dense. */
export function sparseBlock(ivp: Ivp): SparseBlock | undefined {
  if (!mayBeSparse(ivp.system)) return undefined;
  try {
    const jacobian = baseJacobian(ivp);
    const analysis = analyse(jacobian, baseOf(ivp.system).mass?.matrix);
    return analysis && { analysis, isLowOrder: jacobian.exact !== undefined };
  } catch (error) {
    // A model refuses to form a Jacobian that is too large. A wrong pattern is the user's to mend.
    if (error instanceof InputError && !error.key?.startsWith("pattern")) return undefined;
    throw error;
  }
}

export function refuseIfTooLarge(ivp: Ivp): void {
  const { size, mass } = baseOf(ivp.system);
  if (size <= MOST_DENSE_UNKNOWNS || sparseBlock(ivp)) return;
  throw new InputError(
    `implicit steps take at most ${MOST_DENSE_UNKNOWNS} unknowns, unless the Jacobian has sparse factors that fit in 2 GB. ` +
      `This system has ${size}, and no such factors. Use ${mass ? "" : "auto or explicit, or "}fewer unknowns.`,
    "method",
  );
}
