import type { SteadyProblem } from "../../cases/flow.js";
import { limitOfPoints, type Results } from "../../cases/points.js";
import { DEFAULT_TOLERANCE } from "../../cases/schema.js";
import { mapValues } from "../../model/field.js";
import { Transonic } from "./discretisation.js";
import { COARSEST, layoutOf } from "./layout.js";
import type { Region } from "./region.js";
import { invariantsOf, objectionTo, warningsOf } from "./review.js";
import { ShockSearch } from "./search.js";

/** The relative error that a case with no tolerance must reach. */
const WORST = 1e-3;
/** A solve of this size takes about 2 GB. */
const MOST_UNKNOWNS = 1.6e5;
/** A case with no tolerance stops past this size, once it is within the worst error: with a shock, and without. */
const ENOUGH_UNKNOWNS = [4e4, 5.5e4];
const MOST_NODES = 12;
/** The relative error that is put down to a fit, if the flow past another fit cannot be solved. */
const UNKNOWN_FIT = 0.02;

export function transonicProblem(
  region: Region,
  { tolerance, grid }: { readonly tolerance?: number; readonly grid?: number },
  cause: string,
  isFromPoints: boolean,
): SteadyProblem<Transonic> {
  const objection = (discretisation: Transonic, state: Float64Array): string | undefined =>
    objectionTo(discretisation.fieldAt(state));
  return {
    coarsest: [COARSEST],
    // About 300 elements, with four variables at each node and on two faces.
    unknowns: ([order]) => 1200 * order * (order + 2),
    discretise: (nodes) => new Transonic(region, nodes, layoutOf(region, [], nodes[0])),
    meshing: {
      noise: WORST,
      adapt: ([order], from, newton) => new ShockSearch(region, newton).solve(order, from),
      isWorthRefining({ discretisation, state }, error) {
        const [[order], system] = [discretisation.grid, discretisation.system];
        if (order > COARSEST + 1 && objection(discretisation, state)) return false;
        const isEnough =
          tolerance === undefined &&
          order > COARSEST + 1 &&
          error <= WORST &&
          system.size > ENOUGH_UNKNOWNS[discretisation.mesh.lines.length > 0 ? 0 : 1];
        const hasRoom = order < MOST_NODES && system.size * (1 + 2.5 / order) <= MOST_UNKNOWNS;
        return hasRoom && !isEnough;
      },
    },
    rough: isFromPoints
      ? { ...limitOfPoints(0), cause: `${cause}, and its shape is known only from points` }
      : { cause, aim: DEFAULT_TOLERANCE, worst: WORST },
    warnings: (discretisation, state) => warningsOf(discretisation.fieldAt(state)),
    objection,
    checks: (discretisation, state) => invariantsOf(discretisation.fieldAt(state), discretisation.built, state),
    tolerance,
    grid: grid === undefined ? undefined : [grid],
  };
}

/** The errors that come from a fit to points: a multiple of the most by which the flow past another fit differs. */
export function errorsAmong(
  rivals: () => SteadyProblem<Transonic>[],
  margin: number,
): SteadyProblem<Transonic>["errorsOfFit"] {
  return (results, resultsOf) => {
    const others = rivals().map(resultsOf);
    const change = (other: Results | undefined, name: string): number =>
      other ? margin * Math.abs(other[name] - results[name]) : UNKNOWN_FIT * Math.abs(results[name]);
    return mapValues(results, (_, name) => Math.max(0, ...others.map((other) => change(other, name))));
  };
}
