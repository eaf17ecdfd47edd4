import type { Refinable } from "../../solvers/discretisation.js";
import { algebraicOrder } from "../bodies/shapes.js";
import { gasAlgebraicOrder } from "../gas.js";
import { Layer } from "../shock-layer/discretisation.js";
import { layerGrid, layerUnknowns } from "../shock-layer/grid.js";
import { outlineShock, sketchFlow } from "./first-guess.js";
import type { BluntBodySpec } from "./schema.js";
import { buildSystem, type Extras } from "./system.js";

export function bluntBodyOnGrids(spec: BluntBodySpec, extras: Extras = {}): Refinable<Layer> {
  const outline = outlineShock(spec);
  return {
    coarsest: [9, 5],
    algebraicOrder: gasAlgebraicOrder(spec.gas) ?? algebraicOrder(spec.body),
    unknowns: layerUnknowns,
    discretise(grid) {
      const nodes = layerGrid(grid);
      return new Layer(buildSystem(spec, nodes, outline, extras), () => sketchFlow(spec, nodes.along.nodes, outline));
    },
  };
}
