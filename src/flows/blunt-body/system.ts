import { perfectGas } from "../../gas/perfect.js";
import { rowMatrix } from "../../linalg/matrix.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { addMeasures } from "../bodies/measures.js";
import { addWall } from "../bodies/shapes.js";
import type { BuiltLayer } from "../shock-layer/discretisation.js";
import { addFreeStream } from "../shock-layer/free-stream.js";
import type { LayerGrid } from "../shock-layer/grid.js";
import { addShockLayer } from "../shock-layer/layer.js";
import { addProbes } from "../shock-layer/probes.js";
import { addSpacing, spacedFraction } from "../shock-layer/spacing.js";
import { Axis, axisModes } from "./axis.js";
import type { Outline } from "./first-guess.js";
import type { BluntBodySpec } from "./schema.js";

// The pressure is integrated as its departure from that at the nose, which vanishes on the axis. So nothing is
// evaluated there, where a body's formula may be singular.
const wallLoad = builtInKernel(
  "wall load",
  ["logP", "logPNose", "r", "rXi", "frontalRadius", "axisymmetric"],
  ["load"],
  (wall) =>
    derive(wall, {
      areaPerXi: "(axisymmetric ? 2*r/frontalRadius : 1)*rXi/frontalRadius",
      load: "(exp(logP) - exp(logPNose))*areaPerXi",
    }),
);

const noseAndDrag = builtInKernel(
  "nose pressure and drag",
  ["logPNose", "load", "r", "frontalRadius", "axisymmetric", "speed"],
  ["stagnationPressure", "drag"],
  (end) =>
    derive(end, {
      stagnationPressure: "exp(logPNose)",
      baseArea: "(r/frontalRadius)^(1 + axisymmetric)",
      drag: "(load + expm1(logPNose)*baseArea)/(speed^2/2)",
    }),
);

/** The blunt body as dx/dτ = q(x). */
export function buildSystem(spec: BluntBodySpec, nodes: LayerGrid, outline: Outline): BuiltLayer {
  const { along, across } = nodes;
  const model = new Model();

  const gas = perfectGas(spec.gas.gamma)(model);
  const stream = addFreeStream(model, gas, spec);
  const xi = model.constant(along.nodes.subarray(1));
  const wall = addWall(model, spec.body, along.nodes.subarray(1));
  const axis = new Axis(model, along, across);
  const isAxisymmetric = spec.symmetry === "axisymmetric";
  const layer = addShockLayer(model, {
    gas,
    freeStream: stream.at,
    axisymmetric: isAxisymmetric,
    wall,
    across,
    spacing: addSpacing(model, xi, across.nodes, outline.clustering),
    alongWall: axis.alongWall,
    modes: axisModes(along),
    scale: { speed: spec.mach * Math.sqrt(spec.gas.gamma), distance: outline.standoff },
  });
  const fields = axis.close(layer);

  const common = {
    ...wall,
    logPNose: fields.logP.subarray(0, 1),
    axisymmetric: model.constant(Number(isAxisymmetric)),
  };
  const { load } = model.map(wallLoad, { ...common, logP: layer.logP.subarray(0, xi.length) });
  const { drag, stagnationPressure } = model.map(noseAndDrag, {
    ...common,
    r: wall.r.subarray(-1),
    frontalRadius: wall.frontalRadius.subarray(-1),
    load: model.applyToColumns(rowMatrix(along.weights.subarray(1)), load),
    speed: stream.speed,
  });
  model.output("standoff", fields.h.subarray(0, 1));
  model.output("drag", drag);
  model.output("stagnationPressure", stagnationPressure);

  addMeasures(model, spec.body, common.axisymmetric);
  const fractionAt = (ray: number, eta: number): number => spacedFraction(ray, eta, outline.clustering);
  const outputScales = addProbes(model, spec, {
    ...{ gas, stream, nodes, fields, fractionAt },
    wallAt: (points) => addWall(model, spec.body, points),
  });

  const properties = gas.properties(fields);
  return {
    system: model.build(),
    nodes,
    fields: { ...fields, ...properties, strength: layer.strength },
    stream,
    fractionAt,
    outputScales,
  };
}
