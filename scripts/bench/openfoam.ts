import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solve } from "shockfit";
import { runNode } from "./command.js";
import { duration, type Figure, fastest, MissingPeer } from "./measure.js";

const CYLINDER = { problem: "blunt-body", mach: 4, symmetry: "planar", body: { shape: "sphere", angle: 70 } } as const;
const [GOAL, END] = [1e-4, (70 * Math.PI) / 180];
const MESHES = [20, 40, 80, 120];
const INSTALLED = "/usr/share/openfoam";

/** Meshes and solves the case in peers/cylinder. The wall's pressure is that of the cells beside it. */
function captured(folder: string, cells: number): { drag: number; seconds: number } {
  cpSync("scripts/bench/peers/cylinder", folder, { recursive: true });
  const mesh = join(folder, "system/blockMeshDict");
  writeFileSync(mesh, readFileSync(mesh, "utf8").replaceAll("CELLS", String(cells)));
  const options = {
    cwd: folder,
    env: { ...process.env, WM_PROJECT_DIR: INSTALLED, PWD: folder },
    stdio: "ignore",
  } as const;
  const seconds = fastest(1, () => ["blockMesh", "rhoCentralFoam"].map((program) => execFileSync(program, options)));
  const [, list] = /internalField[^(]*\(([^)]*)\)/.exec(readFileSync(join(folder, "8/p"), "utf8")) ?? [];
  const pressures = list.trim().split(/\s+/).slice(0, cells).map(Number);
  const heightAt = (edge: number): number => Math.sin((END * edge) / cells);
  const force = pressures.reduce((sum, pressure, i) => sum + (pressure - 1) * (heightAt(i + 1) - heightAt(i)), 0);
  return { seconds, drag: force / (Math.sin(END) * 0.7 * CYLINDER.mach ** 2) };
}

export function benchOpenFoam(): Figure[] {
  if (!existsSync(INSTALLED)) throw new MissingPeer("it needs Debian's openfoam");
  const folder = mkdtempSync(join(tmpdir(), "shockfit-"));
  try {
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
    // If even the finest mesh misses the goal, its time is less than would be needed.
    const enough = runs[Math.min(runs.length - 1, runs.findLastIndex((run) => run.error > GOAL) + 1)];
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
  } finally {
    rmSync(folder, { recursive: true });
  }
}
