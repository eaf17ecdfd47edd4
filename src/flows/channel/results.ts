import { STATE } from "../../equations/conservative-euler.js";
import type { Walls } from "../../geometry/channels/walls.js";
import { rowMatrix } from "../../linalg/matrix.js";
import type { Closing } from "../../methods/transonic/region.js";
import { quotient } from "../../model/arithmetic.js";
import { type Field, mapValues } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { Ends } from "./ends.js";

const carried = pointwise(
  "carried through an end",
  ["logP", "u", "v", "entropy", "mass", "xMomentum", "nx", "radius", "back", "gamma"],
  {
    ...STATE,
    machFlux: "mass*sqrt(u^2 + v^2)/a",
    lossFlux: "-mass*expm1(-gamma/(gamma - 1)*entropy)",
    force: "xMomentum - back*radius*nx",
  },
);

// `turn` is 2π round an axis, and otherwise 1.
const totals = pointwise(
  "totals of a channel",
  ["mass", "force", "wall", "xLower", "yLower", "xUpper", "yUpper", "isRound", "pressure", "density", "gamma"],
  {
    turn: "isRound ? 2*pi : 1",
    massFlow: "turn*mass*sqrt(pressure*density)",
    thrust: "turn*force*pressure",
    wallForce: "turn*wall*pressure",
    throat: "sqrt((xUpper - xLower)^2 + (yUpper - yLower)^2)*(isRound ? (yUpper + yLower)/2 : 1)",
    dischargeCoefficient: "mass/(throat*sqrt(gamma)*(2/(gamma + 1))^((gamma + 1)/(2*(gamma - 1))))",
  },
);

/** Mach numbers and the loss are means by mass flow. */
export function addResults(model: Model, walls: Walls, ends: Ends, { edge, feet }: Closing): void {
  const { gamma, reference } = ends;
  const [zero, one] = [model.constant(0), model.constant(1)];
  const integral = ({ weights }: ReturnType<Closing["edge"]>, field: Field): Field =>
    model.applyToColumns(rowMatrix(weights), field);
  const [inlet, outlet] = (["start", "end"] as const).map((name) => {
    const end = edge(name);
    const back = name === "end" ? ends.back(end) : zero;
    const { machFlux, lossFlux, force } = carried(model, {
      ...end,
      ...end.flow,
      ...end.flux,
      radius: walls.isAxisymmetric ? end.y : one,
      back,
      gamma,
    });
    return mapValues({ mass: end.flux.mass, machFlux, lossFlux, force }, (field) => integral(end, field));
  });
  const [lower, upper] = [walls.lower, walls.upper].map((wall) => wall.at(model, model.constant(walls.throat)));
  const bottom = edge("bottom");
  const found = totals(model, {
    ...{ ...outlet, ...reference, gamma, wall: integral(bottom, bottom.flux.xMomentum) },
    ...{
      xLower: lower.x,
      yLower: lower.y,
      xUpper: upper.x,
      yUpper: upper.y,
      isRound: walls.isAxisymmetric ? one : zero,
    },
  });
  const footOn = (side: number): Field => feet.findLast(({ wall }) => wall === side)?.x ?? zero;
  const results = {
    massFlow: found.massFlow,
    inletMach: quotient(model, inlet.machFlux, inlet.mass),
    exitMach: quotient(model, outlet.machFlux, outlet.mass),
    shockPosition: footOn(0),
    wallForce: found.wallForce,
    dischargeCoefficient: found.dischargeCoefficient,
    thrust: found.thrust,
    totalPressureLoss: quotient(model, outlet.lossFlux, outlet.mass),
    upperShockPosition: footOn(1),
  };
  for (const [name, value] of Object.entries(results)) model.output(name, value);
}
