import type { Gas } from "../../gas/gas.js";
import type { Wall } from "../../geometry/bodies/wall.js";
import { findRoot } from "../../linalg/root.js";
import type { Field } from "../../model/field.js";
import { checkNewName } from "../../model/formulas.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { reported, shockPosition } from "./coordinates.js";
import type { BuiltLayer } from "./discretisation.js";
import type { LayerFields } from "./layer.js";
import type { LayerSpec } from "./schema.js";

const densityOf = pointwise("density of a stream", ["logP", "temperature"], { density: "exp(logP)/temperature" });

const MAY_VANISH = ["mach", "axialVelocity", "radialVelocity", "shockSpeed"];

export interface ProbedLayer extends Pick<BuiltLayer, "stream" | "nodes" | "fractionAt"> {
  readonly gas: Gas;
  readonly fields: LayerFields;
  wallAt(xi: ArrayLike<number>): Wall;
}

/** Makes each of a case's probes an output. Returns the sizes against which to judge those that may be zero. */
export function addProbes(
  model: Model,
  { probes = {} }: Pick<LayerSpec, "probes">,
  layer: ProbedLayer,
): Record<string, number> {
  const { gas, nodes, fields } = layer;
  const scales: Record<string, number> = {};
  for (const [name, { quantity, along, across }] of Object.entries(probes)) {
    checkNewName(name, new Set(["t", ...model.outputNames]), `probes.${name}`);
    const onRay = (field: Field): Field => model.applyToRows(nodes.along.interpolation([along]), field);
    const eta = across % 1 === 0 ? across : findRoot((at) => layer.fractionAt(along, at) - across, 0, 1);
    const toPoint = nodes.across.interpolation([eta]);
    const [logP, entropy, u, w] = [fields.logP, fields.entropy, fields.u, fields.w].map((field) =>
      model.applyToColumns(toPoint, onRay(field)),
    );
    const [h, v] = [onRay(fields.h), onRay(fields.v)];
    const wall = layer.wallAt([along]);
    const { shockR, shockZ } = shockPosition(model, { ...wall, h });
    const ahead = layer.stream.at(shockR, shockZ);
    const properties = gas.properties({ logP, entropy });
    const quantities = {
      ...reported(model, { ...wall, ...properties, logP, u, w }),
      ...{ temperature: properties.temperature, shockDistance: h, shockSpeed: v },
      upstreamDensity: densityOf(model, { ...ahead, ...gas.properties(ahead) }).density,
    };
    model.output(name, quantities[quantity]);
    if (MAY_VANISH.includes(quantity)) scales[name] = 1;
  }
  return scales;
}
