// The flow beyond a channel's inlet and outlet, in units of the inlet's reference pressure and density.
import { type FlowFields, STATE } from "../../equations/conservative-euler.js";
import type { Walls } from "../../geometry/channels/walls.js";
import { rowMatrix } from "../../linalg/matrix.js";
import type { EdgeNodes } from "../../methods/transonic/region.js";
import { product, quotient } from "../../model/arithmetic.js";
import { type Field, type Fields, mapValues } from "../../model/field.js";
import { addFormulas, definitionsIn } from "../../model/formulas.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { ChannelCase } from "./schema.js";

const alongWalls = pointwise(
  "direction between two walls",
  ["x", "y", "xLower", "yLower", "xUpper", "yUpper", "dxLower", "dyLower", "dxUpper", "dyUpper"],
  {
    share: "sqrt(((x - xLower)^2 + (y - yLower)^2)/((xUpper - xLower)^2 + (yUpper - yLower)^2))",
    angle: "180/pi*atan2(dyLower + share*(dyUpper - dyLower), dxLower + share*(dxUpper - dxLower))",
  },
);

const fromRest = pointwise("inflow from rest", ["u", "v", "angle", "gamma"], {
  speed: "u*cos(angle*pi/180) + v*sin(angle*pi/180)",
  uIn: "speed*cos(angle*pi/180)",
  vIn: "speed*sin(angle*pi/180)",
  logP: "gamma/(gamma - 1)*log1p(-(gamma - 1)/(2*gamma)*speed^2)",
});

const given = pointwise("supersonic inflow", ["velocity", "pressure", "density", "angle"], {
  u: "velocity*sqrt(density/pressure)*cos(angle*pi/180)",
  v: "velocity*sqrt(density/pressure)*sin(angle*pi/180)",
});

// The state behind the one wave that would enter, by the shock relations (Toro, 2009, §4.2). No wave can lower the
// pressure past the sonic one. Roe's flux then lets the wave in only if it runs upstream.
const backPressure = pointwise(
  "outflow to a back pressure",
  ["logP", "u", "v", "entropy", "nx", "ny", "back", "gamma"],
  {
    ...STATE,
    length: "sqrt(nx^2 + ny^2)",
    sonic: "p*min(1, (2 + (gamma - 1)*(u*nx + v*ny)/(length*a))/(gamma + 1))^(2*gamma/(gamma - 1))",
    ratio: "max(back, sonic)/p",
    mu: "(gamma - 1)/(gamma + 1)",
    slowing: "(ratio - 1)*a*sqrt(2/(gamma*(gamma + 1)*(ratio + mu)))/length",
    uOut: "u - slowing*nx",
    vOut: "v - slowing*ny",
    logPOut: "logP + log(ratio)",
    entropyOut: "entropy + log(ratio)/gamma - log((ratio + mu)/(mu*ratio + 1))",
  },
);

/** The conditions at both ends, as steps of one model. */
export class Ends {
  readonly gamma: Field;
  /** The inlet's total pressure and density or, if it is supersonic, its own. */
  readonly reference: Fields<"pressure" | "density">;

  constructor(
    private readonly model: Model,
    private readonly spec: ChannelCase,
    private readonly walls: Walls,
  ) {
    const { inlet, gas } = spec;
    this.gamma = model.parameter("gas.gamma", gas.gamma as number);
    const pressure = this.ofInlet(inlet.pressure === undefined ? "totalPressure" : "pressure");
    const density =
      inlet.totalTemperature === undefined
        ? this.ofInlet(inlet.density === undefined ? "totalDensity" : "density")
        : quotient(
            model,
            pressure,
            product(model, model.parameter("gas.constant", gas.constant), this.ofInlet("totalTemperature")),
          );
    this.reference = { pressure, density };
  }

  inflow(edge: EdgeNodes, inside: FlowFields): FlowFields {
    const { model, spec, gamma } = this;
    const angle = this.angle(edge);
    const zero = model.constant(0);
    if (spec.inlet.velocity !== undefined)
      return {
        ...given(model, { ...this.reference, angle, velocity: this.ofInlet("velocity") }),
        logP: zero,
        entropy: zero,
      };
    const { uIn, vIn, logP } = fromRest(model, { ...inside, angle, gamma });
    return { logP, u: uIn, v: vIn, entropy: zero };
  }

  outflow(edge: EdgeNodes, inside: FlowFields): FlowFields {
    const beyond = backPressure(this.model, { ...inside, ...edge, back: this.back(edge), gamma: this.gamma });
    return { logP: beyond.logPOut, u: beyond.uOut, v: beyond.vOut, entropy: beyond.entropyOut };
  }

  /** The inflow's direction at some points, in degrees. */
  angle(points: Fields<"x" | "y">): Field {
    const { angle } = this.spec.inlet;
    return angle === undefined ? this.angleOfWalls(points) : this.along(points, "inlet.angle", angle);
  }

  /** The outlet's pressure at some points. */
  back(points: Fields<"x" | "y">): Field {
    const { model, spec, reference } = this;
    if (spec.outlet.pressure === undefined) return model.constant(0);
    return quotient(model, this.along(points, "outlet.pressure", spec.outlet.pressure), reference.pressure);
  }

  private ofInlet(key: Exclude<keyof ChannelCase["inlet"], "angle">): Field {
    return this.model.parameter(`inlet.${key}`, this.spec.inlet[key] as number);
  }

  private along({ x, y }: Fields<"x" | "y">, key: string, value: number | string): Field {
    const { model, spec } = this;
    return typeof value === "number"
      ? model.parameter(key, value)
      : addFormulas(
          model,
          { [key]: value },
          { x, y },
          { ...spec, definitions: definitionsIn(value, spec.definitions) },
        )[key];
  }

  /** The walls' tangents, blended evenly across the inlet. Between straight walls that is a source's flow. */
  private angleOfWalls(edge: Fields<"x" | "y">): Field {
    const { model, walls } = this;
    const [start, end] = walls.domain;
    const t = model.constant([0, 1, 2].map((k) => start + 1e-6 * k * (end - start)));
    const [lower, upper] = [walls.lower, walls.upper].map((wall) =>
      mapValues(wall.at(model, t), (field) => ({
        at: field.subarray(0, 1),
        slope: model.applyToColumns(rowMatrix([-3, 4, -1]), field),
      })),
    );
    return alongWalls(model, {
      ...{ x: edge.x, y: edge.y, xLower: lower.x.at, yLower: lower.y.at, xUpper: upper.x.at, yUpper: upper.y.at },
      ...{ dxLower: lower.x.slope, dyLower: lower.y.slope, dxUpper: upper.x.slope, dyUpper: upper.y.slope },
    }).angle;
  }
}
