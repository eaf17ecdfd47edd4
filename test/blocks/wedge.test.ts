// Moretti and Zannetti's source flow in a 30° wedge, from x = 1, where the Mach number on the axis is 0.5, to x = 2.
import { expect, test } from "vitest";
import { assemble } from "../../src/blocks/assemble.js";
import { Tiling } from "../../src/blocks/tiling.js";
import { holding, slipWall, subsonicInlet } from "../../src/equations/boundaries.js";
import { eulerLaw } from "../../src/equations/euler.js";
import { planeGeometry, planeKernels } from "../../src/equations/plane.js";
import { perfectGas } from "../../src/gas/perfect.js";
import { findRoot } from "../../src/linalg/root.js";
import { addFormulas } from "../../src/model/formulas.js";
import { Model } from "../../src/model/model.js";
import { steadyState } from "../../src/solvers/settle.js";
import { chebyshevGrid } from "../../src/spectral/chebyshev.js";

const wedge = { x: "1 + xi", y: "eta*(1 + xi)/sqrt(3)", cos: "1/sqrt(1 + eta^2/3)", sin: "eta/sqrt(3 + eta^2)" };
const exactMach = (r) => findRoot((mach) => (1 + 0.2 * mach ** 2) ** 3 - 2.31525 * mach * r, 0.1, 1);

test.each([1, 2])("on %i blocks each way, every node has the exact Mach number", (n) => {
  const model = new Model();
  const pieces = (nodes) => Array.from({ length: n }, (_, k) => chebyshevGrid(nodes, [k / n, (k + 1) / n]));
  const mesh = new Tiling((n === 1 ? [24, 17] : [18, 13]).map(pieces));
  const map = addFormulas(model, wedge, { xi: mesh.coordinate(model, 0), eta: mesh.coordinate(model, 1) }, {});
  const [x, y] = [map.x, map.y].map(model.build().inspect(0, new Float64Array(0)));
  const exact = x.map((_, i) => exactMach(Math.hypot(x[i], y[i])));
  const law = eulerLaw(model, planeKernels, { gas: perfectGas(1.4)(model) });
  const rest = { logP: model.constant(0), entropy: model.constant(0) };
  const outlet = (_, __, { nodes }) => model.constant([...nodes].map((i) => -3.5 * Math.log1p(0.2 * exact[i] ** 2)));
  const { flow, rates } = assemble(model, law, {
    ...{ mesh, geometry: planeGeometry(model, mesh, map), joints: mesh.joints },
    boundaries: [
      [slipWall(law, "v"), mesh.edge(1, -1)],
      [slipWall(law, "v"), mesh.edge(1, 1)],
      [subsonicInlet(law, rest, [map.cos, map.sin]), mesh.edge(0, -1)],
      [holding(law, "logP", outlet), mesh.edge(0, 1)],
    ],
  });
  for (const rate of rates) model.evolve(...rate);
  const system = model.build();
  const uniform = Object.entries({ logP: -0.08, u: 0.38 }).map(([name, value]) => [flow[name], x.map(() => value)]);
  const { state } = steadyState(system, system.stateFrom(uniform), { near: true });
  const [u, v, temperature] = [flow.u, flow.v, flow.temperature].map(system.inspect(0, state));
  const mach = u.map((_, i) => Math.hypot(u[i], v[i]) / Math.sqrt(1.4 * temperature[i]));
  for (const [i, value] of mach.entries()) expect(value).toBeCloseTo(exact[i], 10);
  expect(mach.at(-1)).toBeCloseTo(0.191156836501, 10);
});
