import type { Refinable } from "../../accuracy/discretisation.js";
import { gasAlgebraicOrder } from "../../cases/gas.js";
import { algebraicOrder, pieceCount } from "../../geometry/bodies/body.js";
import { Layer } from "../../methods/shock-layer/discretisation.js";
import { layerGrid, layerUnknowns } from "../../methods/shock-layer/grid.js";
import { type Outline, outlineShock, sketchFlow } from "./first-guess.js";
import type { Nose } from "./schema.js";
import { buildSystem, type Extras } from "./system.js";

/** Domains are factored one at a time, so a wall in pieces may have more unknowns than one that is whole. */
const MOST_UNKNOWNS_PER_PIECE = 3500;

export function bluntBodyOnGrids(
  spec: Nose,
  extras: Extras = {},
  outline: Outline = outlineShock(spec),
): Refinable<Layer> {
  const pieces = pieceCount(spec.body);
  return {
    coarsest: outline.coarsest,
    mostUnknowns: pieces === 1 ? undefined : MOST_UNKNOWNS_PER_PIECE * Math.min(3, pieces),
    algebraicOrder: gasAlgebraicOrder(spec.gas) ?? algebraicOrder(spec.body),
    unknowns: layerUnknowns,
    discretise(grid) {
      const nodes = layerGrid(grid, outline.crowding(grid));
      return new Layer(buildSystem(spec, nodes, outline, extras), () => sketchFlow(spec, nodes.along.nodes, outline));
    },
  };
}
