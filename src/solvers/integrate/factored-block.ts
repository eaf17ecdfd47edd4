// Implicit steps factor the Jacobian of the state alone, whatever sensitivities go with it.
import { type Jacobian, radiusOf } from "../../linalg/sparse.js";
import { analyse, LEAST_SPARSE_SIZE, type SparseAnalysis } from "../../linalg/sparse-analysis.js";
import { InputError } from "../../model/input-error.js";
import { jacobianToSolve, type System } from "../../model/system.js";
import type { Course } from "./course.js";
import { VariationalSystem } from "./variational-system.js";

/** Past this the dense factors would not fit in memory. */
export const MOST_DENSE_UNKNOWNS = 7000;

export function baseOf(system: System): System {
  return system instanceof VariationalSystem ? system.base : system;
}

export function baseJacobian(course: Course): Jacobian {
  const base = baseOf(course.system);
  course.work.jacobians++;
  return jacobianToSolve(base, course.clamp(course.time), course.state.subarray(0, base.size));
}

/** The largest |λ|, with no Jacobian formed. */
export function fastestRate(course: Course): number {
  const base = baseOf(course.system);
  const linear = base.linearise(course.clamp(course.time), course.state.subarray(0, base.size));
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
export function sparseBlock(course: Course): SparseBlock | undefined {
  if (!mayBeSparse(course.system)) return undefined;
  try {
    const jacobian = baseJacobian(course);
    const analysis = analyse(jacobian, baseOf(course.system).mass?.matrix);
    return analysis && { analysis, isLowOrder: jacobian.exact !== undefined };
  } catch (error) {
    // A model refuses to form a Jacobian that is too large. A wrong pattern is the user's to mend.
    if (error instanceof InputError && !error.key?.startsWith("pattern")) return undefined;
    throw error;
  }
}

export function refuseIfTooLarge(course: Course): void {
  const { size, mass } = baseOf(course.system);
  if (size <= MOST_DENSE_UNKNOWNS || sparseBlock(course)) return;
  throw new InputError(
    `implicit steps take at most ${MOST_DENSE_UNKNOWNS} unknowns, unless the Jacobian has sparse factors that fit in 2 GB. ` +
      `This system has ${size}, and no such factors. Use ${mass ? "" : "auto or explicit, or "}fewer unknowns.`,
    "method",
  );
}
