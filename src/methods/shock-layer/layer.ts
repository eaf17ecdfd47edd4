// The flow between a wall and a fitted shock. Where the wall's curvature jumps, the layer is parted along the ray.
import { assemble, type Domain } from "../../blocks/assemble.js";
import type { Condition, Law } from "../../blocks/law.js";
import { type Mesh, restrict } from "../../blocks/mesh.js";
import { fittedShock, slipWall } from "../../equations/boundaries.js";
import { eulerKernels, eulerLaw } from "../../equations/euler.js";
import { components } from "../../equations/velocity.js";
import { wavesOf } from "../../equations/waves.js";
import type { Gas, GasProperties, ThermodynamicState } from "../../gas/gas.js";
import type { Wall } from "../../geometry/bodies/wall.js";
import { difference } from "../../model/arithmetic.js";
import { type Field, type Fields, mapValues, pick } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { inRayFrame, rays, shockPosition } from "./coordinates.js";
import type { LayerGrid } from "./grid.js";
import type { Spacing } from "./spacing.js";

export const FLOW_VARIABLES = ["logP", "u", "w", "entropy"] as const;
export type FlowVariable = (typeof FLOW_VARIABLES)[number];

/** Flow variables come in rows of constant eta from the wall to the shock. h and v are one row each. */
export type LayerFields = Fields<FlowVariable | "h" | "v">;

/** The gas ahead of the shock at given points. */
export type FreeStream = (r: Field, z: Field) => ThermodynamicState & Fields<"axialVelocity" | "radialVelocity">;

/** What holds on the layer's first ray. */
export interface UpstreamEdge extends Pick<Domain, "modes"> {
  readonly condition?: Condition;
  /** The shock's distance or speed on every ray, from a part of the state that has a length of its choice. */
  onShock(state: (length: number) => Field): Field;
  /** ∂/∂xi, on the layer's mesh or on the wall's. */
  alongWall<Name extends string>(mesh: Mesh, fields: Fields<Name>): Fields<Name>;
}

export interface LayerPlan {
  readonly gas: Gas;
  readonly freeStream: FreeStream;
  /** 1 or 0. */
  readonly axisymmetric: Field;
  readonly nodes: LayerGrid;
  /** The foot of each ray, piece by piece. */
  readonly wall: Wall;
  readonly spacing: Spacing;
  readonly upstream: UpstreamEdge;
  /** Typical magnitudes. */
  readonly scale: { readonly speed: number; readonly distance: number };
}

const [ALONG, ACROSS] = [0, 1];

const kernels = eulerKernels(rays, wavesOf(components("u", "w")));

/** The state is the flow, and the shock's distance and speed. The `strength` is the jump in ln p. */
export function addShockLayer(model: Model, plan: LayerPlan): LayerFields & GasProperties & Fields<"strength"> {
  const { gas, nodes, upstream, scale } = plan;
  const { mesh, wallMesh } = nodes;
  const euler = eulerLaw(model, kernels, { gas, scale: scale.speed });
  const law: Law = {
    ...euler,
    evaluate: (flow, geometry, derivatives) =>
      euler.evaluate(flow, geometry, (fields, d) =>
        d === ALONG ? upstream.alongWall(mesh, fields) : derivatives(fields, d),
      ),
  };

  const h = upstream.onShock((length) => model.state("h", length, scale.distance));
  const v = upstream.onShock((length) => model.state("v", length, scale.speed));
  const shock = { h: nodes.onWall(h), v: nodes.onWall(v) };
  const onRays = { ...plan.wall, ...shock, hXi: upstream.alongWall(wallMesh, { h: shock.h }).h };
  const onRay = (field: Field): Field => mesh.spread(ALONG, field);
  const geometry = { ...mapValues(onRays, onRay), ...plan.spacing, axisymmetric: plan.axisymmetric };

  const { shockR, shockZ } = shockPosition(model, onRays);
  const stream = plan.freeStream(shockR, shockZ);
  const ahead = { logP: stream.logP, entropy: stream.entropy, ...inRayFrame(model, { ...onRays, ...stream }) };
  const bowShock: Condition = (face) => {
    const { h: distance, v: speed } = face.geometry;
    return fittedShock(euler, {
      speed,
      motion: [[distance, speed]],
      ahead: restrict(mapValues(ahead, onRay), face.nodes),
    })(face);
  };

  const assembled = assemble(model, law, {
    ...{ mesh, geometry, joints: mesh.joints, modes: upstream.modes },
    boundaries: [
      [slipWall(euler, "w"), mesh.edge(ACROSS, -1)],
      [bowShock, mesh.edge(ACROSS, 1)],
      ...(upstream.condition ? [[upstream.condition, mesh.edge(ALONG, -1)] as const] : []),
    ],
  });
  for (const rate of assembled.rates) model.evolve(...rate);
  model.requirePositive(h, "the shock has reached the wall");
  for (const name of ["h", "v"] as const)
    mesh.locate(model, name, shock[name], upstream.modes?.[name], mesh.edge(ACROSS, 1));

  const flow = restrict(assembled.flow, nodes.rows) as Fields<FlowVariable> & GasProperties;
  // Stored checkpoints and reduced models hold the state in this order.
  model.arrange([...FLOW_VARIABLES.map((name) => [name, flow[name]] as const), ["h", h], ["v", v]]);
  const behind = pick(assembled.flow.logP, mesh.edge(ACROSS, 1).nodes);
  return { ...flow, h, v, strength: difference(model, behind, ahead.logP) };
}
