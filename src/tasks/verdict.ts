import { describeGrid, type Grid } from "../accuracy/discretisation.js";
import type { Roughness } from "../cases/flow.js";
import { DEFAULT_TOLERANCE } from "../cases/schema.js";
import type { PartialResult } from "./result.js";

/** With an estimate above this, a solution is no answer, whatever was asked for. */
export const WORST_ERROR = 0.1;
/** A case that fixes its own grid or rtol has no tolerance to miss, but an error above this earns a warning. */
export const COARSE_ERROR = 1e-3;
/** What a case that cannot be expected to meet the default tolerance is held to, if it gives none. */
const ROUGH_TOLERANCE = 1e-2;

interface Demand {
  readonly tolerance: number | undefined;
  readonly isFixed: boolean;
  readonly grid: Grid;
  readonly elements?: number;
  /** Why the default tolerance is out of reach, if it is. */
  readonly rough?: Roughness;
}

/** The status that an estimated relative error earns. */
export function verdict(
  error: number,
  { tolerance, isFixed, grid, elements, rough }: Demand,
): Pick<PartialResult, "status" | "message"> & { warnings: string[] } {
  const { cause, worst = ROUGH_TOLERANCE } = rough ?? {};
  const estimate = `${grid.length > 0 ? `On ${describeGrid(grid, elements)} nodes the` : "The"} estimated relative error is ${error.toExponential(1)}`;
  const refine = grid.length > 0 ? "Give a finer grid, or none." : "Give a smaller rtol, or none.";
  const reachable = error <= WORST_ERROR ? ` Give tolerance: 1e${Math.ceil(Math.log10(error))}.` : "";
  const remedy = isFixed ? refine : `${cause ?? "No better can be reached within the limits"}.${reachable}`;
  const allowed = tolerance ?? (isFixed ? WORST_ERROR : cause ? worst : DEFAULT_TOLERANCE);
  if (!(error <= allowed)) {
    const shortfall = allowed === WORST_ERROR ? "" : `, short of the tolerance ${allowed.toExponential()}`;
    return { status: "inaccurate", message: `${estimate}${shortfall}. ${remedy}`, warnings: [] };
  }
  if (tolerance !== undefined || error <= (isFixed ? COARSE_ERROR : DEFAULT_TOLERANCE))
    return { status: "converged", warnings: [] };
  const relaxed = `${cause}, so the usual tolerance of 1e-6 was not demanded: the relative error is about ${error.toExponential(0)}. Give a tolerance to demand one.`;
  return { status: "converged", warnings: [isFixed ? `${estimate}. ${remedy}` : relaxed] };
}
