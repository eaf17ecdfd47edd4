import { DEFAULT_TOLERANCE } from "../flows/schema.js";
import type { Grid } from "../solvers/discretisation.js";
import type { Findings } from "./result.js";

/** With an estimate above this, a solution is no answer, whatever was asked for. */
export const WORST_ERROR = 0.1;
/** A case that fixes its own grid or rtol has no tolerance to miss, but an error above this earns a warning. */
const COARSE_ERROR = 1e-3;

/** The status that an estimated relative error earns. */
export function verdict(
  error: number,
  { tolerance, isFixed, grid }: { tolerance: number | undefined; isFixed: boolean; grid: Grid },
): Pick<Findings, "status" | "message"> & { warnings: string[] } {
  const estimate = `${grid.length > 0 ? `On ${grid.join("×")} nodes the` : "The"} estimated relative error is ${error.toExponential(1)}`;
  const refine = grid.length > 0 ? "Give a finer grid, or none." : "Give a smaller rtol, or none.";
  const reachable = error <= WORST_ERROR ? ` Give tolerance: 1e${Math.ceil(Math.log10(error))}.` : "";
  const remedy = isFixed ? refine : `No better can be reached within the limits.${reachable}`;
  const allowed = tolerance ?? (isFixed ? WORST_ERROR : DEFAULT_TOLERANCE);
  if (!(error <= allowed)) {
    const shortfall = allowed === WORST_ERROR ? "" : `, short of the tolerance ${allowed.toExponential()}`;
    return { status: "inaccurate", message: `${estimate}${shortfall}. ${remedy}`, warnings: [] };
  }
  return {
    status: "converged",
    warnings: tolerance === undefined && error > COARSE_ERROR ? [`${estimate}. ${remedy}`] : [],
  };
}
