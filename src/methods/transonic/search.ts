// Finds, fits and drops shocks, by solving on one mesh after another.
import type { Newton, Solved } from "../../accuracy/discretisation.js";
import { SolveFailure } from "../../model/failure.js";
import { Transonic } from "./discretisation.js";
import { COARSEST, type EmbeddedShock, isFitted, layoutOf } from "./layout.js";
import type { Region } from "./region.js";
import { type FoundShock, shocksOf } from "./shocks.js";

type Solution = Solved<Transonic>;

/** A mesh to try: its shocks, its viscosity, and how many factorisations it is worth. */
type Trial = readonly [shocks: readonly EmbeddedShock[], viscosity: number, factorisations: number];

/** That which captures shocks. Tuned. */
const VISCOSITY = 0.25;
/** Each mesh is solved only this well, since the next may replace it. */
const ROUGHLY = 1e-3;
/** A mesh with fewer unknowns than this is given more factorisations. */
const USUAL_UNKNOWNS = 3e4;
const MOST_MESHES = 8;
/** After so many, tips stay where they are. */
const ENOUGH_MESHES = 4;
/** A shock that cannot be fitted is left captured if it is no stronger than this, which in air is Mach 1.09. */
const WEAK = 0.16;

const shocksIn = ({ discretisation, state }: Solution): FoundShock[] => shocksOf(discretisation.fieldAt(state));

export class ShockSearch {
  /** The last solution of this region, which shows why there is no next. */
  private latest: Solution | undefined;

  constructor(
    private readonly region: Region,
    private readonly newton: Newton<Transonic>,
  ) {}

  /** On `order` nodes along an element's side: from this case on another grid, from another case, or else cold. */
  solve(order: number, from: Solution | undefined): Solution {
    const isOwn = from?.discretisation.region === this.region;
    if (isOwn) this.latest = from;
    const near = from && this.settle(order, from);
    if (near) return near;
    if (isOwn) throw this.failure();
    let solution = (from && order > COARSEST ? this.settle(COARSEST, from) : undefined) ?? this.cold();
    for (let next = COARSEST + 1; next <= order; next++) solution = this.solve(next, solution);
    return solution;
  }

  /** Linear elements capture the flow first. */
  private cold(): Solution {
    const rough = this.solveOn(2, [[], VISCOSITY, 80], undefined);
    const isSubsonic = rough && shocksIn(rough).length === 0;
    const start = isSubsonic ? rough : (this.solveOn(COARSEST, [[], VISCOSITY, 60], rough) ?? rough);
    const solution = start && this.settle(COARSEST, start);
    if (solution) return solution;
    throw this.failure();
  }

  /** Goes on until a mesh with no viscosity suits its own solution. */
  private settle(order: number, from: Solution): Solution | undefined {
    let last: Solution | undefined = from;
    for (let count = 0; last && count < MOST_MESHES; count++) {
      const { region, viscosity, mesh }: Transonic = last.discretisation;
      const field = last.discretisation.fieldAt(last.state);
      if (region === this.region && region.unhandled(field)) return undefined;
      const shocks = shocksOf(field);
      const fitted = shocks.filter((shock) => isFitted(shock, region));
      const isSame = fitted.length === mesh.lines.length && fitted.every(({ isKept }) => isKept);
      const willDo =
        (count >= ENOUGH_MESHES || order > COARSEST) &&
        shocks.every((shock) => (shock.wasFitted ? isFitted(shock, region) : shock.strength < WEAK));
      if (count > 0 && viscosity === 0 && (isSame || willDo)) return last;
      last = this.firstSolved(order, this.trials(order, shocks, last.discretisation), last);
    }
    return undefined;
  }

  /** The meshes that may follow one, the best first. */
  private trials(order: number, shocks: readonly FoundShock[], before: Transonic): Trial[] {
    const { region } = this;
    const leaving = (isLeft: (shock: FoundShock) => boolean): EmbeddedShock[] =>
      shocks.map((shock) =>
        isLeft(shock)
          ? { ...shock, below: 0, above: region.height, remainder: Math.min(WEAK, Math.abs(shock.strength)) }
          : shock,
      );
    const isWeak = (shock: FoundShock): boolean => shock.strength < WEAK && isFitted(shock, region);
    const withoutWeak: Trial[] = shocks.some(isWeak) ? [[leaving(isWeak), 0, 10]] : [];
    if (order > COARSEST)
      return [[shocks, 0, before.region === region ? 10 : 5], ...(before.region === region ? withoutWeak : [])];

    // A weak shock that was captured between wide columns may be far from its place, so they are crowded first.
    const isCrowded = ({ foot, size }: FoundShock): boolean =>
      before.mesh.layout.shocks.some((old) => Math.abs(old.foot - foot) < 0.15 * size);
    const isVague = (shock: FoundShock): boolean => !shock.wasFitted && shock.strength < 2 * WEAK && !isCrowded(shock);
    const captured: Trial[] =
      shocks.every(isCrowded) && before.mesh.lines.length === 0 ? [] : [[leaving(() => true), VISCOSITY, 25]];
    if (shocks.some(isVague)) return [[leaving(isVague), VISCOSITY / 2, 25], ...captured];
    const [viscous, inviscid]: Trial[] = [
      [shocks, VISCOSITY, 25],
      [shocks, 0, 14],
    ];
    // A line that has just been laid finds its place more surely with viscosity.
    const isNew = shocks.some((shock) => !shock.wasFitted && shock.strength > 2 * WEAK && isFitted(shock, region));
    return [
      ...(isNew
        ? [viscous, inviscid]
        : before.viscosity > 0 && before.region === region
          ? [inviscid]
          : [inviscid, viscous]),
      ...withoutWeak,
      ...captured,
    ];
  }

  private firstSolved(order: number, trials: readonly Trial[], from: Solution): Solution | undefined {
    for (const trial of trials) {
      const solution = this.solveOn(order, trial, from);
      if (solution) return solution;
    }
    return undefined;
  }

  private solveOn(
    order: number,
    [shocks, viscosity, factorisations]: Trial,
    from: Solution | undefined,
  ): Solution | undefined {
    const discretisation = new Transonic(this.region, [order], layoutOf(this.region, shocks, order), viscosity);
    const state = from ? discretisation.adopt(from.discretisation, from.state) : discretisation.firstGuess();
    const maxFactorisations = Math.round(factorisations * Math.min(3, Math.max(1, USUAL_UNKNOWNS / state.length)));
    const solution = this.newton(
      { discretisation, state },
      { near: from !== undefined, tolerance: ROUGHLY, maxFactorisations },
    );
    this.latest = solution ?? this.latest;
    return solution;
  }

  private failure(): SolveFailure {
    const { region, latest } = this;
    if (!latest) return new SolveFailure("No steady flow was found, even with its shocks captured.");
    const field = latest.discretisation.fieldAt(latest.state);
    const places = shocksOf(field).map(({ wall, foot }) => region.placeOf(wall, foot));
    const otherwise =
      places.length > 0
        ? `The shock at ${places.join(", or that at ")}${places.length > 1 ? "," : ""} could not be fitted.`
        : "No steady flow was found without viscosity.";
    return new SolveFailure(region.unhandled(field) ?? region.unfitted?.(field, true) ?? otherwise);
  }
}
