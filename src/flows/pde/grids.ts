// Which basis each direction has, and how many nodes it may have.
import type { Grid, Tails } from "../../accuracy/discretisation.js";
import { InputError } from "../../model/input-error.js";
import { type AxisBasis, chebyshevAxis, differenceAxis, fourierAxis } from "../../spectral/axes.js";
import { DIRECTIONS, FEWEST_NODES, type PdeSpec } from "./schema.js";

/** In one dimension and in two: the most unknowns that a case may ask for, and the most that a tolerance will lead to. */
const LIMITS = {
  spectral: { given: [2100, 140000], chosen: [1100, 35000] },
  differences: { given: [1e6, 3e5], chosen: [70000, 70000] },
};
/** The factors of a spectral line are dense, so it has more nodes than this only for a tolerance that the user gave. */
const USUAL_LINE = 450;
const MOST_SPECTRAL_NODES = 1025;
/** Under this many unknowns, dense factors are quicker than a preconditioned iteration. */
const LEAST_PRECONDITIONED = 200;

export class Grids {
  readonly isSpectral: boolean;
  readonly isPeriodic: readonly boolean[];
  readonly coarsest: Grid;
  readonly mostUnknowns: number;

  constructor(
    private readonly spec: PdeSpec,
    private readonly variables: number,
  ) {
    const { basis, order, grid, periodic = [] } = spec;
    const directions = DIRECTIONS.filter((name) => spec.domain[name]);
    this.isSpectral = basis !== "finite-difference";
    this.isPeriodic = directions.map((name) => periodic.includes(name));
    if (basis === "fourier" && !this.isPeriodic.includes(true))
      throw new InputError("fourier needs a periodic direction. Give periodic: [x], or use chebyshev.", "basis");
    if (basis === "chebyshev" && !this.isPeriodic.includes(false))
      throw new InputError("chebyshev needs a direction that is not periodic. Use fourier.", "basis");
    if (order && this.isSpectral)
      throw new InputError("is that of finite differences. Give basis: finite-difference, or remove it.", "order");
    const limits = LIMITS[this.isSpectral ? "spectral" : "differences"];
    const isDense = this.isSpectral && directions.length === 1 && spec.tolerance === undefined;
    this.mostUnknowns = Math.min(limits.chosen[directions.length - 1], isDense ? USUAL_LINE * variables : Infinity);
    const nodes = [this.isSpectral ? 16 : 32, this.isSpectral ? 12 : 16][directions.length - 1];
    this.coarsest = this.isPeriodic.map((isPeriodic) => nodes + Number(!isPeriodic));
    if (!grid) return;
    if (grid.length !== directions.length)
      throw new InputError(
        `needs the nodes in ${directions.join(" and ")}, as in [${directions.map(() => 64).join(", ")}].`,
        "grid",
      );
    const most = limits.given[directions.length - 1];
    if (!this.fits(grid, most)) {
      const more = this.isSpectral
        ? `, and ${MOST_SPECTRAL_NODES} nodes each way. Use fewer, or basis: finite-difference`
        : ". Use fewer";
      throw new InputError(`has ${this.unknowns(grid)} unknowns, and the limit is ${most}${more}.`, "grid");
    }
  }

  unknowns(grid: Grid): number {
    return grid.reduce((product, nodes) => product * nodes, this.variables);
  }

  axes(grid: Grid): AxisBasis[] {
    const isPreconditioned = grid.length > 1 && this.unknowns(grid) >= LEAST_PRECONDITIONED;
    return grid.map((nodes, d) => {
      if (this.spec.order) return differenceAxis(nodes, this.spec.order, this.isPeriodic[d]);
      return (this.isPeriodic[d] ? fourierAxis : chebyshevAxis)(nodes, isPreconditioned);
    });
  }

  /** A direction that is far smoother than the tolerance needs, or than the other, gains less. */
  finer({ grid, roughness }: Tails, tolerance = 0): Grid | undefined {
    const enough = 0.01 * Math.max(tolerance, ...roughness);
    const usual = grid.map((_, d) => (!this.isSpectral ? 2 : roughness[d] < enough ? 1.25 : 1.5));
    return [usual, usual.map(() => 1.3)]
      .map((factors) => this.scaled(grid, factors))
      .find((next) => this.fits(next, this.mostUnknowns));
  }

  /** Coarser if there is room, since that is cheaper. */
  beside(grid: Grid): Grid {
    const [coarser, finer] = (this.isSpectral ? [0.8, 1.5] : [0.5, 2]).map((factor) =>
      this.scaled(
        grid,
        grid.map(() => factor),
      ),
    );
    return coarser.every((nodes) => nodes >= FEWEST_NODES) ? coarser : finer;
  }

  private scaled(grid: Grid, factors: readonly number[]): Grid {
    return grid.map((nodes, d) => {
      const last = Number(!this.isPeriodic[d]);
      return Math.round((nodes - last) * factors[d]) + last;
    });
  }

  private fits(grid: Grid, most: number): boolean {
    return this.unknowns(grid) <= most && !(this.isSpectral && grid.some((nodes) => nodes > MOST_SPECTRAL_NODES));
  }
}
