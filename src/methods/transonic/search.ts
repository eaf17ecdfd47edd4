// Finds, fits and drops shocks, by solving on one mesh after another.
import type { Newton, Solved } from "../../accuracy/discretisation.js";
import { SolveFailure, UnhandledFlow } from "../../model/failure.js";
import { Transonic } from "./discretisation.js";
import { COARSEST, type EmbeddedShock, isFitted, type Layout, layoutOf } from "./layout.js";
import { SAME_SHOCK } from "./pockets.js";
import type { Region } from "./region.js";
import { type FoundShock, shocksOf, WEAK, WEAKEST } from "./shocks.js";

type Solution = Solved<Transonic>;

/**
 * A mesh to try: its shocks, its viscosity, how many factorisations it is worth, and the order whose elements it takes
 * at singular points, if not its own.
 */
type Trial = readonly [shocks: readonly EmbeddedShock[], viscosity: number, factorisations: number, gradedFor?: number];

/** The strength of the artificial viscosity that captures shocks. Tuned. */
const VISCOSITY = 0.25;
/** Each mesh is solved only this well, since the next may replace it. */
const ROUGHLY = 1e-3;
/** A mesh with fewer unknowns than this is given more factorisations. */
const USUAL_UNKNOWNS = 3e4;
/** The factorisations that a start from another case is worth. */
const FOLLOWING = 7;
/** Shares of a shock's size: how far from it the columns may crowd, and a move that changes nothing. */
const [CROWDED, BARELY_MOVED] = [0.15, 0.02];
const [MOST_MESHES, MOST_FAILURES] = [8, 5];
/** After so many, tips stay where they are. */
const ENOUGH_MESHES = 4;
/** Up to this strength, a new shock may be only a steep compression that the mesh does not resolve. */
const DOUBTFUL = 2 * WEAK;

const shocksIn = ({ discretisation, state }: Solution): FoundShock[] => shocksOf(discretisation.fieldAt(state));

/** Whether a layout's columns crowd towards a shock. */
const isCrowded = ({ foot, size }: EmbeddedShock, { shocks }: Layout, share = CROWDED): boolean =>
  shocks.some((old) => Math.abs(old.foot - foot) < share * size);

export class ShockSearch {
  /** The last solution of this region, which shows why there is no next. */
  private latest: Solution | undefined;
  /** The meshes that had no solution. After one, weak shocks are left as they are. */
  private failures = 0;

  constructor(
    private readonly region: Region,
    private readonly newton: Newton<Transonic>,
  ) {}

  /** On `order` nodes along an element's side: from this case on another grid, from another case, or else cold. */
  solve(order: number, from: Solution | undefined): Solution {
    if (from?.discretisation.region === this.region) {
      this.latest = from;
      return this.settle(order, this.next(order, from)) ?? this.fail();
    }
    const near = from && this.follow(order, from);
    if (near) return near;
    let solution = this.cold();
    for (let next = COARSEST + 1; next <= order; next++) solution = this.solve(next, solution);
    return solution;
  }

  /**
   * From a case that differs little. Its mesh is kept if it can be, since the results then change smoothly, as their
   * gradients say.
   */
  private follow(order: number, from: Solution): Solution | undefined {
    const { region, grid, mesh } = from.discretisation;
    const outline = ({ span, anchors, isAxisymmetric }: Region): string =>
      JSON.stringify([span, anchors, isAxisymmetric]);
    if (outline(region) !== outline(this.region)) return undefined;
    if (grid[0] !== order) return this.settle(order, this.solveOn(order, [shocksIn(from), 0, FOLLOWING], from));
    const moved = this.newton(
      { discretisation: new Transonic(this.region, grid, mesh.layout), state: from.state },
      { near: true, tolerance: ROUGHLY, maxFactorisations: FOLLOWING },
    );
    if (!moved) return undefined;
    const shocks = shocksIn(moved);
    const isWithin = (share: number): boolean => shocks.every((shock) => isCrowded(shock, mesh.layout, share));
    const suits = isWithin(BARELY_MOVED) ? this.willDo(shocks) : isWithin(CROWDED) && this.isSame(shocks, moved);
    return suits ? moved : this.settle(order, this.next(order, moved));
  }

  /** Linear elements capture the flow first. */
  private cold(): Solution {
    const rough = this.solveOn(2, [[], VISCOSITY, 80, COARSEST], undefined);
    const isSubsonic = rough && shocksIn(rough).length === 0;
    const start = isSubsonic ? rough : (this.solveOn(COARSEST, [[], VISCOSITY, 60], rough) ?? rough);
    return (start && this.settle(COARSEST, this.next(COARSEST, start))) ?? this.fail();
  }

  /** Goes on until a mesh with no viscosity suits its own solution. */
  private settle(order: number, first: Solution | undefined): Solution | undefined {
    for (let [last, count] = [first, 1]; last && count < MOST_MESHES; count++) {
      const shocks = shocksIn(last);
      const isEnough = (count >= ENOUGH_MESHES || order > COARSEST || this.failures > 0) && this.willDo(shocks);
      if (last.discretisation.viscosity === 0 && (isEnough || this.isSame(shocks, last))) return last;
      last = this.next(order, last);
    }
    return undefined;
  }

  /** Whether the shocks that a solution calls for are fitted just as they are on its mesh. */
  private isSame(shocks: readonly FoundShock[], { discretisation }: Solution): boolean {
    const fitted = shocks.filter((shock) => isFitted(shock, this.region));
    return fitted.length === discretisation.mesh.lines.length && fitted.every(({ isKept }) => isKept);
  }

  /** Whether none has to be fitted or dropped. */
  private willDo(shocks: readonly FoundShock[]): boolean {
    const most = this.failures > 0 ? DOUBTFUL : WEAK;
    return shocks.every((shock) => shock.captured < most && (!shock.fitted || isFitted(shock, this.region)));
  }

  /** The solution on the first of the meshes that may follow a solution's, and that has one. */
  private next(order: number, from: Solution): Solution | undefined {
    const field = from.discretisation.fieldAt(from.state);
    if (this.failures >= MOST_FAILURES || this.region.unhandled(field)) return undefined;
    const found = shocksOf(field);
    // Columns stay crowded where a shock was suspected. Between wide ones it would be suspected again.
    const suspected = field.mesh.layout.shocks.filter(
      (old) =>
        !isFitted(old, this.region) &&
        old.remainder > WEAKEST &&
        found.every(({ foot }) => Math.abs(foot - old.foot) > SAME_SHOCK * old.size),
    );
    for (const [shocks, ...rest] of this.trials(order, found, from.discretisation)) {
      const solution = this.solveOn(order, [[...shocks, ...suspected], ...rest], from);
      if (solution) return solution;
    }
    return undefined;
  }

  /** The meshes to try after one, from that which would be the best answer to the safest. */
  private trials(order: number, shocks: readonly FoundShock[], before: Transonic): Trial[] {
    const { region } = this;
    const leaving = (isLeft: (shock: FoundShock) => boolean): EmbeddedShock[] =>
      shocks.map((shock) =>
        isLeft(shock)
          ? { ...shock, below: 0, above: region.height, remainder: Math.min(WEAK, Math.abs(shock.strength)) }
          : shock,
      );
    const mayBeNone = (shock: FoundShock): boolean =>
      (!shock.fitted || shock.strength < WEAK) && isFitted(shock, region);
    const unfitted: Trial[] = shocks.some(mayBeNone) ? [[leaving(mayBeNone), 0, 10]] : [];
    if (order > COARSEST) {
      const moved = leaving((shock) => !shock.fitted && shock.strength < 0.75 * WEAK);
      // A tip that served one degree is the likelier to serve the next.
      const isMovable = ({ fitted, captured, isKept }: FoundShock): boolean =>
        fitted !== undefined && captured < WEAK && !isKept;
      const kept = shocks.map((shock, k) =>
        isMovable(shock) && isFitted(shock, region) ? { ...shock, ...shock.fitted } : moved[k],
      );
      // Gas that has crossed a strong shock stagnates ahead of a tail. Elements that resolve its eddy find no steady state.
      return [
        [kept, 0, 8],
        [kept, 0, 10, COARSEST - 1],
        ...(shocks.some(isMovable) ? [[moved, 0, 10] as const] : []),
        ...unfitted,
      ];
    }

    // A weak shock that was captured between wide columns may be far from its place, so they are crowded first.
    const isInPlace = (shock: FoundShock): boolean => isCrowded(shock, before.mesh.layout);
    const isVague = (shock: FoundShock): boolean => !shock.fitted && shock.strength < DOUBTFUL && !isInPlace(shock);
    const captured: Trial[] =
      shocks.every(isInPlace) && before.mesh.lines.length === 0 ? [] : [[leaving(() => true), VISCOSITY, 25]];
    if (shocks.some(isVague)) return [[leaving(isVague), VISCOSITY / 2, 25], ...captured];
    const [viscous, inviscid]: Trial[] = [
      [shocks, VISCOSITY, 25],
      [shocks, 0, 14],
    ];
    // A line that has just been laid finds its place more surely with viscosity.
    const isNew = shocks.some((shock) => !shock.fitted && shock.strength > DOUBTFUL && isFitted(shock, region));
    if (isNew) return [viscous, inviscid, ...unfitted, ...captured];
    return [inviscid, ...unfitted, ...(before.viscosity > 0 ? [] : [viscous]), ...captured];
  }

  private solveOn(
    order: number,
    [shocks, viscosity, factorisations, gradedFor = order]: Trial,
    from: Solution | undefined,
  ): Solution | undefined {
    const discretisation = new Transonic(this.region, [order], layoutOf(this.region, shocks, gradedFor), viscosity);
    const state = from ? discretisation.adopt(from.discretisation, from.state) : discretisation.firstGuess();
    if (!from && order === COARSEST && discretisation.system.fault(0, state))
      throw new SolveFailure(
        "The wall bends too sharply for a mesh to be laid along it. Round it, or give it less camber.",
      );
    const maxFactorisations = Math.round(factorisations * Math.min(3, Math.max(1, USUAL_UNKNOWNS / state.length)));
    const solution = this.newton(
      { discretisation, state },
      { near: from !== undefined, tolerance: ROUGHLY, maxFactorisations },
    );
    this.latest = solution ?? this.latest;
    this.failures += Number(!solution);
    return solution;
  }

  private fail(): never {
    const { region, latest } = this;
    if (!latest) throw new SolveFailure("No steady flow was found, even with its shocks captured.");
    const field = latest.discretisation.fieldAt(latest.state);
    const places = shocksOf(field).map(({ wall, foot }) => region.placeOf(wall, foot));
    const otherwise =
      places.length > 0
        ? `The shock at ${places.join(", or that at ")}${places.length > 1 ? "," : ""} could not be fitted.`
        : "No steady flow was found without viscosity.";
    const pattern = region.unhandled(field) ?? region.objection?.(field, true);
    if (pattern) throw new UnhandledFlow(pattern);
    throw new SolveFailure(`${otherwise} Move the case a little, or sweep to it from an easier one.`);
  }
}
