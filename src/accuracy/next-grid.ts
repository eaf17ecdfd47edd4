import { type Grid, type Refinable, type Tails, totalTail } from "./discretisation.js";
import type { Comparison } from "./refinement.js";

export function enlarge(grid: Grid): Grid {
  return grid.map((nodes) => nodes + Math.max(2, Math.ceil(nodes / 2)));
}

/**
 * Gives each direction the nodes that should bring its roughness to a common target, at the rate it has been
 * falling. Every direction gains some, or its share of the error would not show in the next comparison. There is
 * no next grid past the limit on size, or when algebraic convergence cannot come near the tolerance by then,
 * unless that is only an aim.
 */
export function nextGrid(
  { algebraicOrder = Infinity, unknowns }: Pick<Refinable, "algebraicOrder" | "unknowns">,
  { solution, secondary, error }: Comparison<Tails>,
  tolerance: number,
  mostUnknowns: number,
  isAim = false,
): Grid | undefined {
  const { grid } = solution;
  if (grid.length === 0) return undefined;
  const room = (mostUnknowns / unknowns(grid)) ** (1 / Math.min(2, grid.length));
  if (!isAim && unknowns(grid) > mostUnknowns / 3 && error / room ** algebraicOrder > 10 * tolerance) return undefined;
  const leastGrowth = algebraicOrder < Infinity ? 0.3 : 0;
  // No estimate is less than a share of the last change. So from afar, aim short and leave a small last step.
  const aim = error > 30 * tolerance ? 8 * tolerance : 0.5 * tolerance;
  const reduction = Math.min(0.1, Math.max(0.001, aim / error));
  const target = (reduction * totalTail(solution)) / grid.length;
  const growth = grid.map((nodes, d) => {
    const decay = Math.log(secondary.roughness[d] / solution.roughness[d]) / (nodes - secondary.grid[d]);
    const needed = Math.log(solution.roughness[d] / target) / Math.max(decay || 0, 0.01);
    return Math.min(Math.max(needed || 0, leastGrowth * nodes), nodes / 2);
  });
  return [1, 0.75, 0.5]
    .map((share) => grid.map((nodes, d) => nodes + Math.max(2, Math.ceil(share * growth[d]))))
    .find((finer) => unknowns(finer) <= mostUnknowns);
}

/** With no second solution to give a rate: a quarter more nodes in each direction that has over its share of a tail. */
export function smootherGrid({ grid, roughness }: Tails, allowed: number): Grid {
  return grid.map((nodes, d) => (roughness[d] > allowed / grid.length ? Math.ceil(1.25 * nodes) : nodes));
}
