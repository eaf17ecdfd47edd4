// The shock layer round a blunt nose, from its axis to a ray that the gas crosses faster than sound.
import type { Refinable } from "../../accuracy/discretisation.js";
import type { Roughness } from "../../cases/flow.js";
import { gasAlgebraicOrder } from "../../cases/gas.js";
import {
  addSurface,
  algebraicOrder,
  type Body,
  joinWalls,
  pieceCount,
  type Surface,
} from "../../geometry/bodies/body.js";
import type { Fields } from "../../model/field.js";
import { Model } from "../../model/model.js";
import { axis } from "./axis.js";
import { type BuiltLayer, Layer } from "./discretisation.js";
import { addFreeStream } from "./free-stream.js";
import { addStreamGas, type Flight } from "./gas.js";
import { LayerGrid, layerUnknowns } from "./grid.js";
import { addShockLayer } from "./layer.js";
import { estimateShock, guessFlow, type ShockEstimate } from "./nose-guess.js";
import { addProbes } from "./probes.js";
import type { LayerSpec } from "./schema.js";
import { addSpacing, spacedFraction } from "./spacing.js";

export interface NoseSpec extends Flight, Pick<LayerSpec, "freeStream" | "probes" | "parameters" | "definitions"> {
  readonly body: Body;
  readonly symmetry: "axisymmetric" | "planar";
}

/** What a flow may make its results from. */
export interface NoseParts extends Pick<BuiltLayer, "nodes" | "fields" | "wall" | "stream">, Fields<"axisymmetric"> {
  readonly surface: Surface;
}

type AddResults = (model: Model, parts: NoseParts) => void;

/** Blocks are factored one at a time, so a wall in pieces may have more unknowns than one that is whole. */
const MOST_UNKNOWNS_PER_PIECE = 3500;

const AT_JOINTS = {
  aim: 1e-5,
  mostUnknowns: 4800,
  cause: "The flow is not smooth where the wall's curvature jumps",
} satisfies Roughness;

/** The shock layer round a nose, on any grid. */
export interface NoseLayer extends Refinable<Layer> {
  readonly rough?: Roughness;
}

function buildNose(spec: NoseSpec, nodes: LayerGrid, estimate: ShockEstimate, addResults: AddResults): BuiltLayer {
  const model = new Model();
  const gas = addStreamGas(model, spec);
  const stream = addFreeStream(model, gas, spec);
  const surface = addSurface(model, spec.body);
  // A body's formula may be singular on the axis. Nothing there depends on it, so the next ray's foot stands in.
  const wall = joinWalls(
    nodes.along.pieces.map(({ nodes: xi }, piece) => surface.onPiece(piece, piece === 0 ? xi.with(0, xi[1]) : xi)),
  );
  const axisymmetric = model.constant(Number(spec.symmetry === "axisymmetric"));
  const fields = addShockLayer(model, {
    ...{ gas, freeStream: stream.at, axisymmetric, nodes, wall },
    spacing: addSpacing(model, nodes.mesh, estimate.clustering),
    upstream: axis(model, nodes),
    scale: { speed: estimate.shock.speed, distance: estimate.standoff },
  });
  addResults(model, { nodes, fields, stream, surface, wall, axisymmetric });
  const fractionAt = (xi: number, eta: number): number => spacedFraction(xi, eta, estimate.clustering);
  const outputScales = addProbes(model, spec, { gas, stream, nodes, fields, fractionAt, wallAt: surface.at });
  const { frontalRadius } = surface;
  return { system: model.build(), nodes, fields, wall, stream, frontalRadius, fractionAt, outputScales };
}

export function noseOnGrids(
  spec: NoseSpec,
  addResults: AddResults,
  estimate: ShockEstimate = estimateShock(spec),
): NoseLayer {
  const pieces = pieceCount(spec.body);
  return {
    coarsest: estimate.coarsest,
    mostUnknowns: pieces === 1 ? undefined : MOST_UNKNOWNS_PER_PIECE * Math.min(3, pieces),
    algebraicOrder: gasAlgebraicOrder(spec.gas) ?? algebraicOrder(spec.body),
    rough: pieces > 1 ? AT_JOINTS : undefined,
    unknowns: layerUnknowns,
    discretise(grid) {
      const nodes = new LayerGrid(grid, estimate.crowding(grid));
      return new Layer(buildNose(spec, nodes, estimate, addResults), () =>
        guessFlow(spec, nodes.along.nodes, estimate),
      );
    },
  };
}
