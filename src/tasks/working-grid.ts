import type { Grid, Refinable } from "../accuracy/discretisation.js";
import { total } from "../accuracy/error-estimate.js";
import type { Level } from "../accuracy/grid-sequence.js";

/** A search repeats its solves many times over, so its grid stops short of a single solve's. */
const MOST_UNKNOWNS = 3000;

/** Keeps a search off shapes that its grid cannot resolve, where it would find errors to exploit and not less drag. */
export class WorkingGrid {
  private readonly allowed: number;

  /** `error` is what the search can bear. `first` is a solution whose error is known to be within that. */
  constructor(
    private readonly problem: Pick<Refinable, "unknowns">,
    first: Level,
    error: number,
    private readonly isFixed: boolean,
  ) {
    this.allowed = Math.max(error, 3 * total(first.roughness));
  }

  /** Whether a trial design is resolved well enough to be compared with the present one. */
  admits({ roughness }: Level): boolean {
    return this.isFixed || total(roughness) <= 30 * this.allowed;
  }

  /** A finer grid, if this solution needs one and there is room. */
  finerFor({ grid, roughness }: Level): Grid | undefined {
    if (this.isFixed || total(roughness) <= this.allowed) return undefined;
    const finer = grid.map((nodes, d) => (roughness[d] > this.allowed / grid.length ? Math.ceil(1.25 * nodes) : nodes));
    return this.problem.unknowns(finer) <= MOST_UNKNOWNS ? finer : undefined;
  }
}
