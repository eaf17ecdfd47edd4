import type { Grid } from "./discretisation.js";

/** What a solution on one grid shows of its accuracy. */
export interface Evidence {
  readonly grid: Grid;
  readonly outputs: Float64Array;
  /** The size against which each output's error is judged. */
  readonly magnitudes: Float64Array;
  readonly roughness: readonly number[];
}

/** The relative error that round-off leaves in an output. */
const ROUND_OFF = 5e-14;
/** Tuned on random cases: the margin on the extrapolated error, and the least share of a change counted as left. */
const MARGIN = 3;
const LEAST_SHARE = 0.1;

export const total = (roughness: readonly number[]): number => roughness.reduce((sum, part) => sum + part, 0);

/** The largest relative change of any output. One alone could be right by luck on the coarser grid. */
function change(a: Evidence, b: Evidence): number {
  return a.outputs.reduce(
    (largest, value, k) => Math.max(largest, Math.abs(value - b.outputs[k]) / a.magnitudes[k] || 0),
    0,
  );
}

/**
 * The relative error of the outputs on the finer of two grids. If errors fall by a ratio ρ from one to the other,
 * what is left is ρ/(1 − ρ) of the change. ρ is measured, from the spectral tails. A weak singularity can hide
 * beneath them, so where one is known ρ is no less than its algebraic order allows.
 */
export function errorOfFiner(coarse: Evidence, fine: Evidence, algebraicOrder = Infinity): number {
  const algebraic = Math.max(
    0,
    ...fine.grid.map((nodes, d) => ((coarse.grid[d] - 1) / (nodes - 1)) ** algebraicOrder || 0),
  );
  const ratio = Math.min(0.8, Math.max(algebraic, total(fine.roughness) / total(coarse.roughness) || 0));
  return ROUND_OFF + change(fine, coarse) * Math.max(LEAST_SHARE, (MARGIN * ratio) / (1 - ratio));
}

export function errorOfCoarser(coarse: Evidence, fine: Evidence, algebraicOrder?: number): number {
  return 1.5 * change(fine, coarse) + errorOfFiner(coarse, fine, algebraicOrder);
}
