import { addMeasures } from "../../geometry/bodies/measures.js";
import { type NoseLayer, type NoseParts, type NoseSpec, noseOnGrids } from "../../methods/shock-layer/nose.js";
import type { ShockEstimate } from "../../methods/shock-layer/nose-guess.js";
import { first, last } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";

// The pressure is integrated as its departure from that at the nose, which vanishes on the axis.
const wallLoad = pointwise("wall load", ["logP", "logPNose", "r", "rXi", "frontalRadius", "axisymmetric"], {
  load: "(exp(logP) - exp(logPNose))*(axisymmetric ? 2*r/frontalRadius : 1)*rXi/frontalRadius",
});

const noseAndDrag = pointwise(
  "nose pressure and drag",
  ["logPNose", "load", "r", "frontalRadius", "axisymmetric", "speed"],
  {
    stagnationPressure: "exp(logPNose)",
    drag: "(load + expm1(logPNose)*(r/frontalRadius)^(1 + axisymmetric))/(speed^2/2)",
  },
);

function addResults(model: Model, { nodes, fields, stream, surface, wall, axisymmetric }: NoseParts): void {
  const nose = { logPNose: first(fields.logP), frontalRadius: surface.frontalRadius, axisymmetric };
  const { load } = wallLoad(model, { ...nose, ...wall, logP: nodes.onWall(fields.logP) });
  const { drag, stagnationPressure } = noseAndDrag(model, {
    ...{ ...nose, r: last(wall.r), speed: stream.speed },
    load: nodes.wallMesh.integral(model, load),
  });
  model.output("standoff", first(fields.h));
  model.output("drag", drag);
  model.output("stagnationPressure", stagnationPressure);
  addMeasures(model, surface, axisymmetric);
}

export function bluntBodyOnGrids(spec: NoseSpec, estimate?: ShockEstimate): NoseLayer {
  return noseOnGrids(spec, addResults, estimate);
}
