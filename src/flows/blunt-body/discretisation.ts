import type { Refinable } from "../../solvers/discretisation.js";
import { algebraicOrder } from "../bodies/shapes.js";
import { Layer } from "../shock-layer/discretisation.js";
import { layerGrid, layerUnknowns } from "../shock-layer/grid.js";
import { outlineShock, sketchFlow } from "./first-guess.js";
import type { BluntBodySpec } from "./schema.js";
import { buildSystem } from "./system.js";

export function bluntBodyOnGrids(spec: BluntBodySpec): Refinable<Layer> {
  const outline = outlineShock(spec);
  return {
    coarsest: [9, 5],
    algebraicOrder: algebraicOrder(spec.body),
    unknowns: layerUnknowns,
    discretise(grid) {
      const nodes = layerGrid(grid);
      return new Layer(buildSystem(spec, nodes, outline), () => sketchFlow(spec, nodes.along.nodes, outline));
    },
  };
}
