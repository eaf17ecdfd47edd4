// The flow between two walls. t runs along them, and η straight across, from the lower to the upper.
import type { Point2D } from "../../cases/points.js";
import { mirrored } from "../../equations/conservative-euler.js";
import type { Walls } from "../../geometry/channels/walls.js";
import type { Lattice, Region } from "../../methods/transonic/region.js";
import type { Fields } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { checkAngle, type EndConditions } from "./conditions.js";
import { Ends } from "./ends.js";
import { cornerShock, unfittedPattern } from "./patterns.js";
import { addResults } from "./results.js";
import type { ChannelCase } from "./schema.js";
import { aspectOf, spacingOf } from "./spacing.js";
import { pressureRatio, streamThrough } from "./stream.js";

// A line between the walls is straight, but for the lean that a shock gives it along the stream.
const between = pointwise(
  "point of a channel",
  ["xLower", "yLower", "xUpper", "yUpper", "tLower", "tUpper", "t", "eta", "dx", "dy"],
  {
    lean: "t - tLower - eta*(tUpper - tLower)",
    x: "xLower + eta*(xUpper - xLower) + lean*dx",
    y: "yLower + eta*(yUpper - yLower) + lean*dy",
  },
);

/** The derivative by t of the point at some η. */
function tangentAt({ domain: [start, end], lower, upper }: Walls, t: number, eta: number): Point2D {
  const [from, to] = [Math.max(start, t - 1e-5 * (end - start)), Math.min(end, t + 1e-5 * (end - start))];
  const [a, b, c, d] = [lower.point(from), lower.point(to), upper.point(from), upper.point(to)];
  const [dx, dy] = [0, 1].map((k) => ((1 - eta) * (b[k] - a[k]) + eta * (d[k] - c[k])) / (to - from));
  return [dx, dy];
}

function place(model: Model, walls: Walls, { t, eta, columns, walls: [tLower, tUpper] }: Lattice): Fields<"x" | "y"> {
  const [lower, upper] = [walls.lower.at(model, tLower), walls.upper.at(model, tUpper)];
  const tangents = walls.isGraph ? [[1, 0]] : columns.map((at) => tangentAt(walls, at, 0.5));
  const [dx, dy] = [0, 1].map((k) => model.constant(tangents.map((tangent) => tangent[k])));
  const { x, y } = between(model, {
    xLower: lower.x,
    yLower: lower.y,
    xUpper: upper.x,
    yUpper: upper.y,
    tLower,
    tUpper,
    t,
    eta,
    dx,
    dy,
  });
  return { x, y };
}

export function channelRegion(spec: ChannelCase, walls: Walls, conditions: EndConditions): Region {
  const { domain, lower, upper, isAxisymmetric } = walls;
  const gamma = spec.gas.gamma as number;
  const { pressure, density, total, back, mach, hasSonicOutlet } = conditions;
  checkAngle(spec, walls);
  const stream = streamThrough(walls, gamma, { back, inletMach: mach, totalPressure: total * pressure });
  const corners = [lower, upper].map(({ joints }) =>
    joints.filter(({ turn }) => Math.abs(turn) > 1e-3).map(({ t }) => t),
  );
  const length = aspectOf(walls, walls.throat);
  const unit = 10 ** Math.floor(Math.log10(length) - 4);
  const shown = (x: number): number => Number((Math.round(x / unit) * unit).toPrecision(12));
  const placeOf: Region["placeOf"] = (wall, t) =>
    `x = ${shown([lower, upper][wall].point(t)[0])} on the ${wall ? "upper wall" : walls.hasAxis ? "axis" : "lower wall"}`;
  return {
    ...{
      span: domain,
      height: 1,
      isClosed: false,
      isAxisymmetric,
      hasAxis: walls.hasAxis,
      gamma,
      walls: [0, 1],
      ...spacingOf(walls, hasSonicOutlet),
      placeOf,
    },
    mach: stream(walls.throat).mach,
    anchors: [corners[0], corners[1]],
    joints: [lower, upper].flatMap(({ joints }) => joints.map(({ t }) => t)),
    outputScales: {
      ...{ wallForce: pressure * walls.area(walls.throat), thrust: pressure * walls.area(walls.throat) },
      ...{ totalPressureLoss: 1, shockPosition: length, upperShockPosition: length },
    },
    derivedOutputs: ["shockPosition", "upperShockPosition"],
    units: { pressure, density },
    unhandled: (field) => cornerShock(field, walls, placeOf),
    objection: (field, hasFailed) =>
      unfittedPattern(field, { walls, shown, hasSupersonicInlet: mach !== undefined }, hasFailed),
    aspect: (t) => aspectOf(walls, t),
    direction: () => 1,
    guess(t, eta) {
      const station = stream(t);
      const logP = Math.log(total * station.totalPressure * pressureRatio(station.mach, gamma));
      const entropy = ((1 - gamma) / gamma) * Math.log(station.totalPressure);
      const tangent = tangentAt(walls, t, eta);
      const speed =
        (station.mach * Math.sqrt(gamma * Math.exp(entropy + ((gamma - 1) / gamma) * logP))) / Math.hypot(...tangent);
      return { logP, entropy, u: speed * tangent[0], v: speed * tangent[1] };
    },
    addTo(model) {
      const ends = new Ends(model, spec, walls);
      return {
        place: (lattice) => place(model, walls, lattice),
        outside: (name, edge, inside) =>
          name === "start"
            ? ends.inflow(edge, inside)
            : name === "end"
              ? ends.outflow(edge, inside)
              : mirrored(model, edge, inside),
        close: (closing) => addResults(model, walls, ends, closing),
      };
    },
  };
}
