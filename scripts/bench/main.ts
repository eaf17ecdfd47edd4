// Usage: npm run bench [-- GROUP...]. Prints a Markdown table, and fails if a figure misses its target.

import { cpus } from "node:os";
import { FUSED_MULTIPLY_ADD, setEngineFlags } from "../../src/cli/engine-flags.js";
import { benchAdjoint } from "./adjoint.js";
import { benchBaseline } from "./baseline.js";
import { benchBump } from "./bump.js";
import { benchCommand } from "./command.js";
import { benchContour } from "./contour.js";
import { benchDesign } from "./design.js";
import { benchAcoustic, benchAuto } from "./flows-in-time.js";
import { benchFormulas } from "./formulas.js";
import { benchFronts } from "./fronts.js";
import { benchGrids } from "./grids.js";
import { benchLu, benchOpenBlas } from "./lu.js";
import { benchMarching } from "./marching.js";
import { type Figure, MissingPeer } from "./measure.js";
import { benchOde } from "./ode.js";
import { benchOneDimensional } from "./one-dimensional.js";
import { benchOpenFoam } from "./openfoam.js";
import { benchPde } from "./pde.js";
import { benchSteady } from "./steady.js";
import { benchSweep } from "./sweep.js";
import { benchTransonic } from "./transonic.js";
import { benchXfoil } from "./xfoil.js";

const groups: Record<string, () => Figure[] | Promise<Figure[]>> = {
  command: benchCommand,
  steady: benchSteady,
  grids: benchGrids,
  lu: benchLu,
  openblas: benchOpenBlas,
  ode: benchOde,
  pde: benchPde,
  formulas: benchFormulas,
  auto: benchAuto,
  acoustic: benchAcoustic,
  design: benchDesign,
  adjoint: benchAdjoint,
  lines: benchOneDimensional,
  contour: benchContour,
  sweep: benchSweep,
  fronts: benchFronts,
  marching: benchMarching,
  openfoam: benchOpenFoam,
  transonic: benchTransonic,
  bump: benchBump,
  xfoil: benchXfoil,
  baseline: benchBaseline,
};

function print({ name, detail, value, atLeast = -Infinity, atMost = Infinity }: Figure): void {
  const target = atLeast > -Infinity ? `≥ ${atLeast}` : atMost < Infinity ? `≤ ${atMost}` : "";
  const isMet = value >= atLeast && value <= atMost;
  console.log(`| ${name} | ${Number(value.toPrecision(3))} | ${target}${isMet ? "" : " MISSED"} | ${detail} |`);
  if (!isMet) process.exitCode = 1;
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups);
if (!chosen.every((name) => Object.hasOwn(groups, name))) {
  console.error(`Choose from: ${Object.keys(groups).join(", ")}.`);
  process.exit(2);
}
setEngineFlags(FUSED_MULTIPLY_ADD);
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
console.log("| Figure | Value | Target | Measured |\n|---|---|---|---|");
for (const name of chosen) {
  try {
    (await groups[name]()).forEach(print);
  } catch (error) {
    if (!(error instanceof MissingPeer)) throw error;
    console.error(`Skipped ${name}: ${error.message}.`);
  }
}
