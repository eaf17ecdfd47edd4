// Where the wall's curvature jumps, the layer is parted along the ray. The two domains share that ray's values.

import { upwind } from "../../gas/boundary.js";
import type { GasProperties } from "../../gas/gas.js";
import type { Wall } from "../../geometry/bodies/wall.js";
import { columnsOf, type Field, withColumns } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { euler } from "./equations.js";
import type { LayerVariable } from "./layer.js";
import type { Spacing } from "./spacing.js";

/** The shared rays, as the domains downstream of them see them. */
export interface Joints {
  readonly rays: readonly number[];
  readonly wall: Wall;
  readonly spacing: Spacing;
  /** ∂/∂xi. */
  slope(name: LayerVariable): Field;
}

type Inputs = Record<(typeof euler.inputs)[number], Field>;
type Rates = Record<(typeof euler.outputs)[number], Field>;

/** The rates of a layer of `width` rays, which on the joints come from the upstream domains, with those corrected. */
export function acrossJoints(
  model: Model,
  joints: Joints,
  width: number,
  inputs: Inputs & GasProperties,
  rates: Rates,
): Rates {
  const { rays, slope } = joints;
  const onJoints = (field: Field): Field => (field.length === 1 ? field : columnsOf(field, width, rays));
  const shared = Object.fromEntries(euler.inputs.map((name) => [name, onJoints(inputs[name])])) as Inputs;
  const downstream = model.map(euler, {
    ...{ ...shared, ...joints.wall, ...joints.spacing, hXi: slope("h") },
    ...{ logPXi: slope("logP"), uXi: slope("u"), wXi: slope("w"), entropyXi: slope("entropy") },
  });
  const { logPRate, uRate } = upwind(model, {
    ...{ ...shared, logPLeft: onJoints(rates.logPRate), uLeft: onJoints(rates.uRate) },
    ...{ logPRight: downstream.logPRate, uRight: downstream.uRate },
  });
  return {
    ...rates,
    logPRate: withColumns(rates.logPRate, width, rays, logPRate),
    uRate: withColumns(rates.uRate, width, rays, uRate),
  };
}
