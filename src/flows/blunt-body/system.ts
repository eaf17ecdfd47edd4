import { multiply, rowMatrix, rowsOf } from "../../linalg/matrix.js";
import { first } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { addMeasures } from "../bodies/measures.js";
import { addWall } from "../bodies/shapes.js";
import type { BuiltLayer } from "../shock-layer/discretisation.js";
import { addFreeStream } from "../shock-layer/free-stream.js";
import { addStreamGas } from "../shock-layer/gas.js";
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

/** On the axis of a sphere, whose `stretch` and `turning` are the same everywhere. `bend` is ∂²h/∂xi². */
const shockRadius = pointwise("shock radius", ["h", "bend", "stretch", "turning"], {
  distance: "stretch/turning + h",
  radius: "distance^2/(distance - bend/turning^2)",
});

export interface Extras {
  /** Adds the output `shockRadius`, for a sphere. It is a second derivative, and needs a finer grid than the rest. */
  readonly reportsShockRadius?: boolean;
}

/** The blunt body as dx/dτ = q(x). */
export function buildSystem(spec: BluntBodySpec, nodes: LayerGrid, outline: Outline, extras: Extras): BuiltLayer {
  const { along, across } = nodes;
  const model = new Model();

  const gas = addStreamGas(model, spec);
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
    scale: { speed: outline.shock.speed, distance: outline.standoff },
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

  if (extras.reportsShockRadius) {
    const bend = model.applyToColumns(multiply(rowsOf(along.derivative, 0, 1), along.derivative), fields.h);
    model.output(
      "shockRadius",
      shockRadius(model, { h: first(fields.h), bend, stretch: first(wall.stretch), turning: first(wall.turning) })
        .radius,
    );
  }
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
