import { join } from "node:path";
import { cheapestRun, describeRun } from "./cheapest-run.js";
import { FoamCase, firstToHold, requireOpenFoam } from "./foam-case.js";
import { duration, type Figure, inScratchFolder, processorTimeOfChildren } from "./measure.js";
import { BUMP } from "./transonic.js";

/** Columns on the bump. Each mesh has as many cells as the square of this. */
const MESHES = [28, 40, 56, 80, 112];
const [ITERATIONS, INTERVAL] = [1200, 50];
const GAMMA = 1.4;

interface Captured {
  readonly cells: number;
  readonly foam: FoamCase;
  /** The iteration at which the foot had settled. */
  readonly iteration: number;
  readonly error: number;
  /** Processor time up to that iteration, with that of the meshes that it started from. */
  readonly seconds: number;
}

/** Where the wall's pressure, linear between cells, is halfway up a normal shock from its least. The total is 1. */
function footOf(edges: readonly number[], pressures: readonly number[]): number {
  const least = Math.min(...pressures);
  const machSquared = (2 / (GAMMA - 1)) * (least ** (1 / GAMMA - 1) - 1);
  const halfway = least * (1 + (GAMMA / (GAMMA + 1)) * (machSquared - 1));
  const i = pressures.findLastIndex((pressure) => pressure < halfway);
  const share = (halfway - pressures[i]) / (pressures[i + 1] - pressures[i]);
  return (edges[i] + edges[i + 1] + share * (edges[i + 2] - edges[i])) / 2;
}

function captured(folder: string, cells: number, start?: Captured): Captured {
  const blanks = { CELLS: cells, HALF: cells / 2, ITERATIONS, INTERVAL, ENERGY: "sensibleEnthalpy" };
  const foam = new FoamCase("bump", join(folder, String(cells)), blanks);
  const setUp = processorTimeOfChildren(() => {
    foam.run("blockMesh");
    if (start) foam.run("mapFields", start.foam.folder, "-consistent", "-sourceTime", String(start.iteration));
  });
  const clock = Array.from(foam.run("rhoSimpleFoam").matchAll(/ExecutionTime = (\S+)/g), ([, time]) => Number(time));
  const edges = foam.abscissae();
  const written = Array.from({ length: ITERATIONS / INTERVAL }, (_, k) => INTERVAL * (k + 1));
  const feet = written.map((iteration) => footOf(edges, foam.pressures(iteration).slice(0, cells)));
  const last = feet[feet.length - 1];
  const error = Math.abs(last - BUMP.reference);
  // The peer is stopped with hindsight, which no rule of its own could better.
  const restsAt = error <= BUMP.goal ? BUMP.reference : last;
  const history = feet.map((foot, k) => ({ iteration: written[k], error: Math.abs(foot - restsAt) }));
  const { iteration } = firstToHold(history, BUMP.goal);
  return { cells, foam, iteration, error, seconds: (start?.seconds ?? 0) + setUp + clock[iteration - 1] };
}

export function benchBump(): Figure[] {
  requireOpenFoam();
  const ours = cheapestRun(BUMP);
  const runs: Captured[] = [];
  inScratchFolder((folder) => {
    for (const cells of MESHES) runs.push(captured(folder, cells, runs.at(-2)));
  });
  // A finer mesh may have had the better start.
  const [enough] = runs.slice(runs.indexOf(firstToHold(runs, BUMP.goal))).sort((a, b) => a.seconds - b.seconds);
  const luckiest = runs.find((run) => run.error <= BUMP.goal) ?? enough;
  const list = runs.map((run) => `${run.cells}²: ${run.error.toExponential(1)} in ${duration(run.seconds)}`);
  const bound = enough.error <= BUMP.goal ? "" : ", at least";
  return [
    {
      name: `${BUMP.name}: times sooner than OpenFOAM${bound}`,
      detail: `${describeRun(ours)}; ${list.join(", ")}`,
      value: ours.error <= BUMP.goal ? enough.seconds / ours.seconds : 0,
      atLeast: 50,
    },
    {
      name: "and than the first mesh to come within that, if only by luck",
      detail: `${luckiest.cells}²`,
      value: luckiest.seconds / ours.seconds,
    },
  ];
}
