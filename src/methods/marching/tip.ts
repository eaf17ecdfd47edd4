// The flow at a point is conical. It starts the march from the singular point, where the equations are those of a
// steady state in ln z.

import { rootFrom } from "../../linalg/root.js";
import { difference, quotient, sum } from "../../model/arithmetic.js";
import { type Field, join, parted, repeatEach, transposeField } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { TapeSystem } from "../../model/tape-system.js";
import { Trace } from "../../model/trace.js";
import { TracedSolution } from "../../solvers/integrate/adjoint.js";
import { integrate } from "../../solvers/integrate/integration.js";
import type { AcousticLaw } from "../fronts/acoustic.js";
import { asNodes } from "../fronts/medium.js";
import { modelWith } from "../parameters.js";
import { type Forebody, type MarchedBody, wallAngle } from "./body.js";
import { steadyLaw } from "./law.js";
import { patchFrom } from "./scene.js";
import { freeStreamOf, frozen } from "./stream.js";
import type { Stretch } from "./wall.js";

type PointedBody = Omit<MarchedBody, "forebody">;

const STEPPING = { span: [0, 1], method: "explicit", rtol: 1e-13, atol: 1e-14, maxSteps: 1000 } as const;
const PATCH_RAYS = 49;

const ray = pointwise("ray of a conical flow", ["tau", "shockSlope", "wallSlope"], {
  spread: "wallSlope - shockSlope",
  slope: "shockSlope + tau*spread",
});

// In λ = r/z, (A − λ) dU/dλ is the source at z = 1, where nothing has had time to react.
const conical = pointwise(
  "conical flow",
  ["mean", "half", "weight", "slope", "spread", "theta", "logPSource", "thetaSource"],
  {
    drift: "mean - slope",
    determinant: "drift^2 - half^2",
    logPRate: "spread*(drift*logPSource - half*weight*thetaSource)/determinant",
    thetaRate: "spread*(drift*thetaSource - half/weight*logPSource)/determinant",
    crossing: "slope - tan(theta)",
  },
);

const plane = pointwise("first plane of a cone", ["r", "reach", "shockSlope", "wallSlope", "logP"], {
  shockRadius: "r + reach*(shockSlope - wallSlope)",
  force: "expm1(logP)*r^2/2",
});

/** The z of the point. */
export function apexOf(model: Model, { isStraight, radius, slope }: Stretch): Field {
  const zero = model.constant(0);
  return isStraight ? difference(model, zero, quotient(model, radius(model, zero), slope(model, zero))) : zero;
}

/** The conical flow of one body, by shooting from the shock, at τ = 0, to the wall, at τ = 1. */
class ConicalFlow {
  readonly shockSlope: number;
  private readonly law: AcousticLaw;
  /** Its state is the law's variables, then the slopes of the shock and the wall. */
  private readonly system: TapeSystem;

  constructor(private readonly body: PointedBody) {
    const { stream, parameters } = body;
    this.law = steadyLaw(frozen(stream), true);
    const model = modelWith(parameters);
    const values = this.law.variables.map((name) => model.state(name, 1));
    const [shockSlope, wallSlope] = ["shockSlope", "wallSlope"].map((name) => model.state(name, 1));
    const place = ray(model, { tau: model.time, shockSlope, wallSlope });
    const equations = this.law.addTo(model);
    const nodes = asNodes({ values, material: stream.shockedMaterial }, place.slope);
    const [local, [logPSource, thetaSource]] = [equations.local(nodes), equations.sources(nodes)];
    const rates = conical(model, { ...local, ...place, theta: values[1], logPSource, thetaSource });
    const constants = join(...values.slice(2), shockSlope, wallSlope);
    model.evolve(join(values[0], values[1]), join(rates.logPRate, rates.thetaRate));
    model.evolve(constants, repeatEach(model.constant(0), constants.length));
    model.requirePositive(local.half, "the flow along the axis is subsonic");
    model.output("crossing", rates.crossing);
    this.system = model.build();
    this.shockSlope = this.shoot();
  }

  /** Enters the flow in a trace. `at` gives its variables at shares of the way from the wall to the shock. */
  traced(trace: Trace): { shockSlope: Field; wallSlope: Field; at(shares: ArrayLike<number>): Field[] } {
    const wallSlope = this.wallSlopeIn(trace);
    const behind = (shockSlope: Field): ((shares: ArrayLike<number>) => Field[]) => {
      const initial = this.atShock(trace, shockSlope, wallSlope);
      const solution = new TracedSolution(trace, this.system, initial, STEPPING.rtol);
      const options = { ...STEPPING, initial: trace.read(initial), dense: true, onStep: solution.onStep };
      const run = integrate(this.system, options);
      return (shares) => {
        const times = Array.from(shares, (share) => 1 - share);
        const states = join(...solution.at(times, times.map(run.at)));
        return parted(transposeField(states, times.length), this.system.size).slice(0, -2);
      };
    };
    const angle = wallAngle(trace, { slope: wallSlope }).theta;
    const shockSlope = trace.root(this.shockSlope, (trial) => difference(trace, behind(trial)([0])[1], angle));
    return { shockSlope, wallSlope, at: behind(shockSlope) };
  }

  private wallSlopeIn(model: Model): Field {
    const [nose] = this.body.stretches;
    return nose.slope(model, apexOf(model, nose));
  }

  private atShock(model: Model, shockSlope: Field, wallSlope: Field): Field {
    const [ahead, shocked] = [asNodes(freeStreamOf(model, this.body.stream)), [this.body.stream.shockedMaterial]];
    const behind = this.law.addTo(model).behind(ahead, shockSlope, model.constant(1), shocked);
    return join(...behind, shockSlope, wallSlope);
  }

  private shoot(): number {
    const trace = new Trace(this.body.parameters);
    const wall = this.wallSlopeIn(trace);
    const wallSlope = trace.value(wall);
    const sonic = trace.value(this.law.addTo(trace).local(asNodes(freeStreamOf(trace, this.body.stream))).half);
    // The stream's slope less the wall's, where the stream first runs along a ray, or else on the wall.
    const excess = (shockSlope: number): number => {
      const initial = trace.read(this.atShock(trace, trace.constant(shockSlope), wall));
      const events = [{ when: "crossing", stop: true }];
      const { message, state } = integrate(this.system, { ...STEPPING, initial, events });
      return message ? Number.NaN : Math.tan(state[1]) - wallSlope;
    };
    const least = Math.max(sonic * (1 + 1e-9), wallSlope * (1 + 1e-6));
    const shockSlope = excess(least) < 0 ? rootFrom(excess, least, 0.1 * wallSlope, 20) : undefined;
    if (shockSlope !== undefined) return shockSlope;
    const angle = Number(((Math.atan(wallSlope) * 180) / Math.PI).toPrecision(4));
    throw new InputError(
      excess(least) > 0
        ? `has a tip of ${angle}°, whose shock is too weak to fit. Make it blunter, or the stream faster.`
        : `has a tip of ${angle}°, behind which the flow along the axis is subsonic, or the shock detached. Make it sharper, or the stream faster.`,
      "body",
    );
  }
}

/** A planar tip is a corner like any other. An axisymmetric one is conical for as long as its wall is straight. */
export function tipOf(body: PointedBody): MarchedBody["forebody"] {
  const { stretches, spans, stream } = body;
  let flow: ConicalFlow | undefined;
  return (trace, accuracy): Forebody => {
    const [start, zero] = [apexOf(trace, stretches[0]), trace.constant(0)];
    if (!body.isAxisymmetric) return { start, z: start, r: zero, force: zero, isCorner: true, patch: () => undefined };
    flow ??= new ConicalFlow(body);
    const { shockSlope, wallSlope, at } = flow.traced(trace);
    const share = stretches[0].isStraight && stream.carried.length === 1 ? 0.5 : 0.03 * Math.sqrt(accuracy);
    const reach = share * Math.min(spans[0].to - spans[0].from, (body.outerWall ?? Infinity) / flow.shockSlope);
    const z = sum(trace, start, trace.constant(reach));
    const r = stretches[0].radius(trace, z);
    const [logP] = at([0]);
    const { shockRadius, force } = plane(trace, { r, reach: trace.constant(reach), shockSlope, wallSlope, logP });
    const patch: Forebody["patch"] = (read) => {
      const shares = Array.from({ length: PATCH_RAYS }, (_, k) => k / (PATCH_RAYS - 1));
      const [[low], [high], ...columns] = [wallSlope, shockSlope, ...at(shares)].map((field) => trace.read(field));
      const rows = shares.flatMap((across, k) => {
        const values = read({ values: columns.map((column) => column[k]), material: stream.shockedMaterial });
        return [0, reach].map((along) => ({
          z: spans[0].from + along,
          r: along * (low + across * (high - low)),
          ...values,
        }));
      });
      return patchFrom(rows, 2);
    };
    return { start, z, r, force, layer: { shockRadius, shockSlope, at }, isCorner: false, patch };
  };
}
