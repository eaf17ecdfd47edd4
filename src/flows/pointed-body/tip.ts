// The flow at a point is conical. It starts the march from the singular point, where the equations are those of a
// steady state in ln z.

import { rootFrom } from "../../linalg/root.js";
import { declare, type Parameters } from "../../methods/fronts/medium.js";
import { type Forebody, freeStreamOf, type Handover, type MarchedBody } from "../../methods/marching/body.js";
import { steadyLaw } from "../../methods/marching/law.js";
import { patchFrom } from "../../methods/marching/scene.js";
import { frozen } from "../../methods/marching/stream.js";
import { spansOf } from "../../methods/marching/wall.js";
import { defineSystem } from "../../model/define-system.js";
import { InputError } from "../../model/input-error.js";
import { memoised } from "../../model/memoised.js";
import { numeric } from "../../model/numeric.js";
import { integrate } from "../../solvers/integrate/integration.js";
import type { Trajectory } from "../../solvers/integrate/options.js";

type Body = Omit<MarchedBody, "forebody">;

interface ConicalFlow {
  readonly shockSlope: number;
  /** The variables on the ray of this slope. */
  at(slope: number): number[];
}

/** In λ = r/z, (A − λ) dU/dλ is the source at z = 1, where nothing has had time to react. */
function conicalFlow({ stream }: Body, parameters: Parameters, wallSlope: number): ConicalFlow {
  const law = steadyLaw(frozen(stream), true);
  const { values: free } = freeStreamOf(stream, parameters).point;
  const shocked = [stream.shockedMaterial];
  const local = numeric(free.length + 1, (model, [slope, ...values]) => {
    declare(model, parameters);
    const [equations, nodes] = [law.addTo(model), { values, x: slope, materials: shocked }];
    const { mean, half, weight } = equations.local(nodes);
    return [mean, half, weight, ...equations.sources(nodes).slice(0, 2)];
  });
  const jump = numeric(1, (model, [slope]) => {
    declare(model, parameters);
    const [equations, ahead] = [
      law.addTo(model),
      { values: free.map((value) => model.constant(value)), x: slope, materials: [0] },
    ];
    return [equations.local(ahead).half, ...equations.behind(ahead, slope, model.constant(1), shocked)];
  });
  const inwards = (shockSlope: number): { run: Trajectory; carried: number[] } => {
    const [, logP, theta, ...carried] = jump([shockSlope]);
    const system = defineSystem({
      variables: ["logP", "theta"],
      rate(slope, state) {
        const [mean, half, weight, logPSource, thetaSource] = local([slope, ...state, ...carried]);
        const [drift, determinant] = [mean - slope, half > 0 ? (mean - slope) ** 2 - half ** 2 : Number.NaN];
        return [
          (drift * logPSource - half * weight * thetaSource) / determinant,
          (drift * thetaSource - (half / weight) * logPSource) / determinant,
        ];
      },
    });
    const span = [shockSlope, Math.min(wallSlope, shockSlope)] as const;
    const options = { span, method: "explicit", rtol: 1e-13, atol: 1e-14, dense: true, maxSteps: 1000 } as const;
    const events = [{ when: (slope: number, state: Float64Array): number => slope - Math.tan(state[1]), stop: true }];
    return { run: integrate(system, { initial: [logP, theta], events, ...options }), carried };
  };
  // The stream's slope where it first runs along a ray, or else on the wall.
  const excess = (shockSlope: number): number => {
    const { run } = inwards(shockSlope);
    return run.message ? Number.NaN : Math.tan(run.state[1]) - wallSlope;
  };
  const [sonic] = jump([1]);
  const least = Math.max(sonic * (1 + 1e-9), wallSlope * (1 + 1e-6));
  const shockSlope = excess(least) < 0 ? rootFrom(excess, least, 0.1 * wallSlope, 20) : undefined;
  if (shockSlope === undefined) {
    const angle = Number(((Math.atan(wallSlope) * 180) / Math.PI).toPrecision(4));
    throw new InputError(
      excess(least) > 0
        ? `has a tip of ${angle}°, whose shock is too weak to fit. Make it blunter, or the stream faster.`
        : `has a tip of ${angle}°, behind which the flow along the axis is subsonic, or the shock detached. Make it sharper, or the stream faster.`,
      "body",
    );
  }
  const { run, carried } = inwards(shockSlope);
  return { shockSlope, at: (slope) => [...run.at(Math.min(shockSlope, Math.max(run.time, slope))), ...carried] };
}

/** A planar tip is a corner like any other. An axisymmetric one is conical for as long as its wall is straight. */
export function tipOf(body: Body): (accuracy: number) => Forebody {
  const { stretches, stream, start } = body;
  const flowAt = memoised((parameters: Parameters) => {
    const [{ from, to, at }] = spansOf(stretches.slice(0, 1), parameters, start(parameters));
    const { slope } = at(from);
    return { from, to, at, slope, flow: conicalFlow(body, parameters, slope) };
  });
  if (!body.isAxisymmetric)
    return () => ({
      handover: (parameters) => ({ z: start(parameters), r: 0, force: 0, isCorner: true }),
      patch: () => undefined,
    });
  return (accuracy) => {
    const base = flowAt(body.parameters);
    const share = stretches[0].isStraight && stream.carried.length === 1 ? 0.5 : 0.03 * Math.sqrt(accuracy);
    const reach = share * Math.min(base.to - base.from, (body.parameters.outerWall ?? Infinity) / base.flow.shockSlope);
    const handover = (parameters: Parameters): Handover => {
      const { from, at, slope, flow } = flowAt(parameters);
      const { r } = at(from + reach);
      const layer = {
        shockRadius: r + reach * (flow.shockSlope - slope),
        shockSlope: flow.shockSlope,
        at: (radius: number): number[] => flow.at(slope + (radius - r) / reach),
      };
      return { z: from + reach, r, layer, force: (Math.expm1(flow.at(slope)[0]) * r ** 2) / 2, isCorner: false };
    };
    const patch: Forebody["patch"] = (read) => {
      const { from, slope, flow } = base;
      const rays = Array.from({ length: 49 }, (_, k) => slope + ((flow.shockSlope - slope) * k) / 48);
      const rows = rays.flatMap((ray) => {
        const values = read({ values: flow.at(ray), material: stream.shockedMaterial });
        return [0, reach].map((z) => ({ z: from + z, r: z * ray, ...values }));
      });
      return patchFrom(rows, 2);
    };
    return { handover, patch };
  };
}
