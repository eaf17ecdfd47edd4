import { addSurface, joinWalls } from "../../geometry/bodies/body.js";
import { addMeasures } from "../../geometry/bodies/measures.js";
import { multiply, rowMatrix, rowsOf } from "../../linalg/matrix.js";
import type { BuiltLayer } from "../../methods/shock-layer/discretisation.js";
import { addFreeStream } from "../../methods/shock-layer/free-stream.js";
import { addStreamGas } from "../../methods/shock-layer/gas.js";
import type { LayerGrid } from "../../methods/shock-layer/grid.js";
import { addShockLayer } from "../../methods/shock-layer/layer.js";
import { addProbes } from "../../methods/shock-layer/probes.js";
import { addSpacing, spacedFraction } from "../../methods/shock-layer/spacing.js";
import { first, join, last } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { Axis, axisModes } from "./axis.js";
import type { Outline } from "./first-guess.js";
import type { Nose } from "./schema.js";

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
export function buildSystem(spec: Nose, nodes: LayerGrid, outline: Outline, extras: Extras): BuiltLayer {
  const { along, across } = nodes;
  const model = new Model();

  const gas = addStreamGas(model, spec);
  const stream = addFreeStream(model, gas, spec);
  const surface = addSurface(model, spec.body);
  const [nose, ...others] = along.pieces;
  const rays = along.pieces.flatMap(({ nodes }, piece) => Array.from(nodes.subarray(1), (local) => ({ piece, local })));
  const wall = joinWalls(along.pieces.map(({ nodes }, piece) => surface.onPiece(piece, nodes.subarray(1))));
  const axis = new Axis(model, along, across);
  const afterJoints = others.map((_, k) => ({ piece: k + 1, local: 0 }));
  const joints =
    others.length === 0
      ? undefined
      : {
          rays: along.edges.slice(1, -1).map((edge) => edge - 1),
          wall: joinWalls(afterJoints.map(({ piece }) => surface.onPiece(piece, [0]))),
          spacing: addSpacing(model, afterJoints, across.nodes, outline.clustering),
          slope: axis.afterJoints,
        };
  const isAxisymmetric = spec.symmetry === "axisymmetric";
  const layer = addShockLayer(model, {
    gas,
    freeStream: stream.at,
    axisymmetric: isAxisymmetric,
    wall,
    across,
    spacing: addSpacing(model, rays, across.nodes, outline.clustering),
    alongWall: axis.alongWall,
    joints,
    modes: joints ? undefined : axisModes(nose),
    scale: { speed: outline.shock.speed, distance: outline.standoff },
  });
  const fields = axis.close(layer);

  const common = {
    frontalRadius: surface.frontalRadius,
    logPNose: first(fields.logP),
    axisymmetric: model.constant(Number(isAxisymmetric)),
  };
  // A joint's ray counts twice, as the end of one piece and as the start of the next.
  const { load } = model.map(wallLoad, {
    ...common,
    ...joinWalls(joints ? [wall, joints.wall] : [wall]),
    logP: join(
      layer.logP.subarray(0, rays.length),
      Int32Array.from(joints?.rays ?? [], (ray) => layer.logP[ray]),
    ),
  });
  const weights = [
    ...along.pieces.flatMap((piece) => [...piece.weights.subarray(1)]),
    ...others.map((piece) => piece.weights[0]),
  ];
  const { drag, stagnationPressure } = model.map(noseAndDrag, {
    ...common,
    r: last(wall.r),
    load: model.applyToColumns(rowMatrix(weights), load),
    speed: stream.speed,
  });
  model.output("standoff", fields.h.subarray(0, 1));
  model.output("drag", drag);
  model.output("stagnationPressure", stagnationPressure);

  if (extras.reportsShockRadius) {
    const bend = model.applyToColumns(multiply(rowsOf(nose.derivative, 0, 1), nose.derivative), fields.h);
    model.output(
      "shockRadius",
      shockRadius(model, { h: first(fields.h), bend, stretch: first(wall.stretch), turning: first(wall.turning) })
        .radius,
    );
  }
  addMeasures(model, surface, common.axisymmetric);
  const fractionAt = (ray: number, eta: number): number => spacedFraction(ray, eta, outline.clustering);
  const outputScales = addProbes(model, spec, {
    ...{ gas, stream, nodes, fields, fractionAt },
    wallAt: surface.at,
  });

  const properties = gas.properties(fields);
  return {
    system: model.build(),
    nodes,
    fields: { ...fields, ...properties, strength: layer.strength },
    stream,
    frontalRadius: surface.frontalRadius,
    fractionAt,
    outputScales,
  };
}
