import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { solve } from "shockfit";
import { runNode } from "./command.js";
import { FoamCase, firstToHold, requireOpenFoam } from "./foam-case.js";
import { duration, type Figure, fastest, inScratchFolder } from "./measure.js";

const CYLINDER = { problem: "blunt-body", mach: 4, symmetry: "planar", body: { shape: "sphere", angle: 70 } } as const;
const [GOAL, END] = [1e-4, (70 * Math.PI) / 180];
const MESHES = [20, 40, 80, 120];

/** Meshes and solves the case in peers/openfoam/cylinder. The wall's pressure is that of the cells beside it. */
function captured(folder: string, cells: number): { drag: number; seconds: number } {
  const foam = new FoamCase("cylinder", folder, { CELLS: cells, ENERGY: "sensibleInternalEnergy" });
  const seconds = fastest(1, () => ["blockMesh", "rhoCentralFoam"].map((program) => foam.run(program)));
  const pressures = foam.pressures(8).slice(0, cells);
  const heightAt = (edge: number): number => Math.sin((END * edge) / cells);
  const force = pressures.reduce((sum, pressure, i) => sum + (pressure - 1) * (heightAt(i + 1) - heightAt(i)), 0);
  return { seconds, drag: force / (Math.sin(END) * 0.7 * CYLINDER.mach ** 2) };
}

export function benchOpenFoam(): Figure[] {
  requireOpenFoam();
  return inScratchFolder((folder) => {
    const exact = solve({ ...CYLINDER, tolerance: 1e-9 }).results.drag;
    const file = join(folder, "cylinder.json");
    writeFileSync(file, JSON.stringify({ ...CYLINDER, tolerance: GOAL }));
    let error = Infinity;
    const ours = fastest(10, () => {
      error = Math.abs(JSON.parse(runNode("dist/cli.cjs", "run", file, "--json")).results.drag / exact - 1);
    });
    const runs = MESHES.map((cells) => {
      const { drag, seconds } = captured(join(folder, String(cells)), cells);
      return { cells, seconds, error: Math.abs(drag / exact - 1) };
    });
    const enough = firstToHold(runs, GOAL);
    const list = runs.map((run) => `${run.cells}²: ${run.error.toExponential(1)} in ${duration(run.seconds)}`);
    const detail = `${error.toExponential(0)} in ${duration(ours)}; ${list.join(", ")}`;
    return [
      {
        name: "A Mach 4 cylinder to 1e-4 in drag: times sooner than OpenFOAM",
        detail,
        value: error <= GOAL ? enough.seconds / ours : 0,
        atLeast: 200,
      },
    ];
  });
}
