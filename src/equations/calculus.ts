// Gradient, divergence and advection in any coordinates, at one point. Components are in an orthonormal frame.
import { constant, type Expression } from "../model/expression.js";
import { expression } from "../model/formula.js";

export type Vector = readonly Expression[];

/** A quantity's derivative by each coordinate ξₖ of a block. */
export type Slopes = readonly Expression[];

/** How a block lies in space. */
export interface Metric {
  /** ∇ξₖ. */
  readonly gradients: readonly Vector[];
  readonly nodeVelocity?: Vector;
  /** If the frame turns: one axis, the axis that it turns towards, and the slopes of that angle. */
  readonly turning?: { readonly from: number; readonly to: number; readonly slopes: Slopes };
  /** ∇ ln of the flow's width in the directions that are left out: the radius, round an axis, or a duct's area. */
  readonly widening?: Vector;
}

/** A map from blocks to space, as the metric that follows from some fields. */
export interface Coordinates {
  readonly name: string;
  /** What to call each ξₖ, as in `logPXi`. */
  readonly directions: readonly string[];
  readonly inputs: readonly string[];
  metric(geometry: Readonly<Record<string, Expression>>): Metric;
}

export const [ZERO, ONE] = [constant(0), constant(1)];

export function sum(terms: readonly Expression[]): Expression {
  return terms.reduce((total, term) => expression`${total} + ${term}`, ZERO);
}

export function dot(a: Vector, b: Vector): Expression {
  return sum(a.map((component, i) => expression`${component}*${b[i]}`));
}

export function scaled(factor: Expression, a: Vector): Vector {
  return a.map((component) => expression`${factor}*${component}`);
}

/** αa + βb. */
export function combined(alpha: Expression, a: Vector, beta: Expression, b: Vector): Vector {
  return a.map((component, i) => expression`${alpha}*${component} + ${beta}*${b[i]}`);
}

export function gradient({ gradients }: Metric, slopes: Slopes): Vector {
  return gradients[0].map((_, i) =>
    dot(
      slopes,
      gradients.map((ofXi) => ofXi[i]),
    ),
  );
}

/** The slopes of a vector, component by component, from those of its components in a frame that turns. */
export function vectorSlopes({ turning }: Metric, vector: Vector, slopes: readonly Slopes[]): readonly Slopes[] {
  if (!turning) return slopes;
  const { from, to } = turning;
  return slopes
    .with(to, combined(ONE, slopes[to], vector[from], turning.slopes))
    .with(from, combined(ONE, slopes[from], expression`-${vector[to]}`, turning.slopes));
}

export function divergence(metric: Metric, vector: Vector, slopes: readonly Slopes[]): Expression {
  return sum([...slopes.map((own, i) => gradient(metric, own)[i]), dot(metric.widening ?? [], vector)]);
}

/** (u − ẋ)·∇ of a quantity: what the particles see of its change, beyond what the nodes see. */
export function advection({ gradients, nodeVelocity }: Metric, velocity: Vector, slopes: Slopes): Expression {
  const relative = nodeVelocity ? combined(ONE, velocity, constant(-1), nodeVelocity) : velocity;
  return dot(
    gradients.map((ofXi) => dot(relative, ofXi)),
    slopes,
  );
}
