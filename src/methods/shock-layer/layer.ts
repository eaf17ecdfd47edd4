import { boundaryRate, soundWave } from "../../gas/boundary.js";
import type { Gas, GasProperties, ThermodynamicState } from "../../gas/gas.js";
import type { Wall } from "../../geometry/bodies/wall.js";
import type { ModalBasis } from "../../linalg/sites.js";
import { difference } from "../../model/arithmetic.js";
import { columnsOf, type Field, join, slotRange } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import type { ChebyshevGrid } from "../../spectral/chebyshev.js";
import { euler, position, shockFrame, velocityBehind, wallFrame } from "./equations.js";
import { acrossJoints, type Joints } from "./joints.js";
import type { Spacing } from "./spacing.js";

export const FLOW_VARIABLES = ["logP", "u", "w", "entropy"] as const;
export type FlowVariable = (typeof FLOW_VARIABLES)[number];
export type LayerVariable = FlowVariable | "h" | "v";

/** Flow variables come in rows of constant eta from the wall to the shock. h and v are one row each. */
export type LayerFields = Record<LayerVariable, Field>;

/** The gas ahead of the shock at given points. */
export type FreeStream = (r: Field, z: Field) => ThermodynamicState & { axialVelocity: Field; radialVelocity: Field };

export interface LayerPlan {
  readonly gas: Gas;
  readonly freeStream: FreeStream;
  readonly axisymmetric: boolean;
  /** The foot of each ray. */
  readonly wall: Wall;
  readonly across: ChebyshevGrid;
  readonly spacing: Spacing;
  /** ∂/∂xi, which carries the condition at the layer's upstream edge. */
  readonly alongWall: (name: LayerVariable, field: Field) => Field;
  readonly joints?: Joints;
  /** The bases along the wall that meet that condition. */
  readonly modes?: Record<LayerVariable, ModalBasis>;
  /** Typical magnitudes. */
  readonly scale: { readonly speed: number; readonly distance: number };
}

/**
 * Adds a shock layer to a model. Its state is the flow between wall and shock, and the shock's distance and speed.
 * The flow at the shock and the normal velocity at the wall follow from the state, and are no part of it. The
 * `strength` is the jump in ln p.
 */
export function addShockLayer(model: Model, plan: LayerPlan): LayerFields & GasProperties & { strength: Field } {
  const { gas, wall, across, alongWall, joints, modes, scale } = plan;
  const rays = wall.r.length;
  const inner = rays * (across.nodes.length - 2);
  const one = model.constant(1);
  const atWall = (field: Field): Field => field.subarray(0, rays);
  const atShock = (field: Field): Field => field.subarray(-rays);
  const inside = (field: Field): Field => field.subarray(rays, rays + inner);

  const state = {
    logP: model.state("logP", rays + inner),
    u: model.state("u", rays + inner, scale.speed),
    w: model.state("w", inner, scale.speed),
    entropy: model.state("entropy", rays + inner),
  };
  const h = model.state("h", rays, scale.distance);
  const v = model.state("v", rays, scale.speed);
  const hXi = alongWall("h", h);

  const { nodeR, nodeZ } = model.map(position, { ...wall, f: one, h });
  const ahead = plan.freeStream(nodeR, nodeZ);
  const frame = model.map(shockFrame, { ...wall, ...ahead, h, hXi, v });
  const jump = gas.jump({ ...ahead, inflow: frame.inflow });
  const behind = { ...jump, ...model.map(velocityBehind, { ...frame, inflowBehind: jump.inflow }) };

  const slip = model.map(wallFrame, { ...wall, u: atWall(state.u) });
  const belowShock = { ...state, w: join(slip.w, state.w) };
  const flow = byName(
    FLOW_VARIABLES,
    FLOW_VARIABLES.map((name) => join(belowShock[name], behind[name])),
  );
  const edges = [0, ...(joints?.rays ?? []).map((ray) => ray + 1), rays];
  for (const [variable, field] of Object.entries({ ...flow, h, v })) {
    const rows = field.length === rays ? [across.nodes.length - 1] : slotRange(0, across.nodes.length);
    for (let block = 0; block + 1 < edges.length; block++) {
      const own = slotRange(edges[block], edges[block + 1] - edges[block]);
      const bases = modes && [modes[variable as LayerVariable]];
      model.locate(columnsOf(field, rays, own), { variable, block, nodes: [own, rows], modes: bases });
    }
  }
  const properties = gas.properties(flow);
  const xi = (name: FlowVariable): Field => alongWall(name, flow[name]);
  const eta = (name: FlowVariable): Field => model.applyToColumns(across.derivative, flow[name]);
  const local = {
    ...{ ...wall, ...flow, ...properties, h, hXi, v },
    ...{ logPXi: xi("logP"), uXi: xi("u"), wXi: xi("w"), entropyXi: xi("entropy") },
    ...{ logPEta: eta("logP"), uEta: eta("u"), wEta: eta("w"), entropyEta: eta("entropy") },
    ...plan.spacing,
    axisymmetric: model.constant(Number(plan.axisymmetric)),
  };
  const rates = model.map(euler, local);
  const { logPRate, uRate, wRate, entropyRate } = joints ? acrossJoints(model, joints, rays, local, rates) : rates;

  const soundArriving = (at: (field: Field) => Field, direction: Field[]): ReturnType<typeof soundWave> =>
    soundWave(
      model,
      { gamma: at(properties.gamma), temperature: at(properties.temperature) },
      direction,
      { logP: at(flow.logP), velocity: [at(flow.u), at(flow.w)] },
      { logP: at(logPRate), velocity: [at(uRate), at(wRate)] },
    );
  const wallWave = soundArriving(atWall, [slip.tangentW, slip.normalW]);
  const shearWave = {
    weights: [slip.tangentU, slip.tangentW],
    values: wallWave.values.slice(1),
    rates: wallWave.rates.slice(1),
  };
  const shockWave = soundArriving(atShock, [frame.normalU, frame.normalW]);

  model.evolve(state.logP, join(boundaryRate(model, atWall(state.logP), wallWave, []), inside(logPRate)));
  model.evolve(state.u, join(boundaryRate(model, atWall(state.u), shearWave, []), inside(uRate)));
  model.evolve(state.w, inside(wRate));
  model.evolve(state.entropy, entropyRate.subarray(0, -rays));
  model.evolve(h, v);
  model.evolve(
    v,
    boundaryRate(model, v, shockWave, [
      [h, v],
      [model.time, one],
    ]),
  );
  model.requirePositive(h, "the shock has reached the wall");
  model.requirePositive(frame.inflow, "the gas flows backwards through the shock");

  return { ...flow, ...properties, h, v, strength: difference(model, jump.logP, ahead.logP) };
}
