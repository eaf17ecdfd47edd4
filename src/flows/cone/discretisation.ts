import type { Grid, Refinable } from "../../accuracy/discretisation.js";
import { perfectGas } from "../../gas/perfect.js";
import { WALL_QUANTITIES, type Wall, wallGeometry } from "../../geometry/bodies/wall.js";
import { matrixFrom } from "../../linalg/matrix.js";
import { coneSpacing, estimateConeShock } from "../../methods/sections/cone-estimate.js";
import { Layer } from "../../methods/shock-layer/discretisation.js";
import { addFreeStream } from "../../methods/shock-layer/free-stream.js";
import { LayerGrid, layerUnknowns } from "../../methods/shock-layer/grid.js";
import { addShockLayer, type UpstreamEdge } from "../../methods/shock-layer/layer.js";
import { addProbes } from "../../methods/shock-layer/probes.js";
import type { WallSamples } from "../../methods/shock-layer/scene.js";
import { product } from "../../model/arithmetic.js";
import { type Field, last, mapValues, pick, replaced } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { recordOf } from "../../model/records.js";
import type { ConeSpec } from "./schema.js";

const surface = builtInKernel("cone", ["xi", "halfAngle", "radius", "tipFraction"], WALL_QUANTITIES, (v) =>
  wallGeometry(v.xi, derive(v, { r: "radius*(tipFraction + (1 - tipFraction)*xi)", z: "r/tan(halfAngle*pi/180)" })),
);

export function sampleCone({ halfAngle, radius, tipFraction }: ConeSpec, xi: Float64Array): WallSamples {
  const points = Array.from(xi, (at) => surface.at({ xi: at, halfAngle, radius, tipFraction }));
  return recordOf(WALL_QUANTITIES, (name) => Float64Array.from(points, (point) => point[name]));
}

const atBase = pointwise("cone results", ["h", "logP", "halfAngle", "radius"], {
  shockAngle: "halfAngle + atan(h*sin(halfAngle*pi/180)/radius)*180/pi",
  wallPressure: "exp(logP)",
});

/**
 * The flow is conical at the first ray: along the wall the shock's distance grows in proportion, and the flow does not
 * change. So that ray needs nothing from upstream, and no exact solution enters.
 *
 * That leaves the entropy and speed on the wall undetermined, since no gas reaches it from the shock. Conical flow has
 * no gradient of either there, so each is differenced against the value that would remove its gradient.
 */
function conicalEdge(model: Model, { along, across }: LayerGrid, growth: number): UpstreamEdge {
  const { rows, data: wallSlope } = across.derivative;
  const towardsLevel = matrixFrom(rows, rows, (i, j) => (i === 0 ? (growth * wallSlope[j]) / wallSlope[0] : 0));
  const slopeOf = (name: string, onRay: Field): Field => {
    if (name === "entropy" || name === "u") return model.applyToColumns(towardsLevel, onRay);
    return name === "h" ? product(model, onRay, model.constant(growth)) : model.constant(0);
  };
  return {
    onShock: (state) => state(along.nodes.length),
    alongWall(mesh, fields) {
      const firstRay = mesh.slice(0, 0);
      return mapValues(mesh.derivatives(model, fields, 0), (slope, name) =>
        replaced(slope, firstRay, slopeOf(name, pick(fields[name], firstRay))),
      );
    },
  };
}

function discretise(spec: ConeSpec, grid: Grid): Layer {
  const nodes = new LayerGrid(grid);
  const { tipFraction } = spec;
  const model = new Model();
  const gas = perfectGas(spec.gas.gamma)(model);
  const stream = addFreeStream(model, gas, spec);
  const shape = {
    halfAngle: model.parameter("halfAngle", spec.halfAngle),
    radius: model.parameter("radius", spec.radius),
  };
  const wallAt = (xi: ArrayLike<number>): Wall =>
    model.map(surface, { ...shape, xi: model.constant(xi), tipFraction: model.constant(tipFraction) });
  const { clustering, distance: relativeDistance } = estimateConeShock(spec);
  const distance = spec.radius * relativeDistance;
  const spacing = model.map(coneSpacing, {
    ...mapValues(clustering, (value) => model.constant(value)),
    eta: nodes.mesh.coordinate(model, 1),
  });
  const fractionAt = (_: number, eta: number): number => coneSpacing.at({ ...clustering, eta }).f;
  const wall = wallAt(nodes.along.nodes);
  const fields = addShockLayer(model, {
    ...{ gas, freeStream: stream.at, axisymmetric: model.constant(1), nodes, wall },
    spacing: { ...spacing, fXi: model.constant(0) },
    upstream: conicalEdge(model, nodes, (1 - tipFraction) / tipFraction),
    scale: { speed: spec.mach * Math.sqrt(spec.gas.gamma), distance },
  });
  // A slender cone has a false steady state, with a Mach wave for its shock.
  model.requirePositive(fields.strength, "the shock has faded to a sound wave");
  const results = atBase(model, { ...shape, h: last(fields.h), logP: last(nodes.onWall(fields.logP)) });
  for (const [name, value] of Object.entries(results)) model.output(name, value);
  const outputScales = addProbes(model, spec, { gas, stream, nodes, fields, wallAt, fractionAt });

  return new Layer(
    { system: model.build(), nodes, fields, wall, stream, frontalRadius: shape.radius, fractionAt, outputScales },
    () => ({
      distance: nodes.along.nodes.map((xi) => distance * (tipFraction + (1 - tipFraction) * xi)),
      onWall: (name, _, atShock) => (name === "w" ? 0 : atShock),
    }),
  );
}

export function coneOnGrids(spec: ConeSpec): Refinable<Layer> {
  return { coarsest: [3, 7], unknowns: layerUnknowns, discretise: (grid) => discretise(spec, grid) };
}
