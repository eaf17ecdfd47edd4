// The variables that stand for a flow's velocity, and the coordinate τ in which they evolve.
import { rateOfChange } from "../model/autodiff.js";
import { type Expression, substitute, variable } from "../model/expression.js";
import { expression } from "../model/formula.js";
import { dot, ONE, scaled, type Vector, ZERO } from "./calculus.js";

export interface VelocityVariables {
  readonly names: readonly string[];
  /**
   * If so the flow is steady, and τ runs along the first axis. The variables then give only the velocity's direction,
   * and the total enthalpy gives its size.
   */
  readonly isMarched: boolean;
  /** The velocity; if it is marched, over its first component. */
  vector(variables: Vector): Vector;
  variables(velocity: Vector): Vector;
}

/** For flow in time. */
export function components(...names: string[]): VelocityVariables {
  return { names, isMarched: false, vector: (variables) => variables, variables: (velocity) => velocity };
}

export const flowAngle: VelocityVariables = {
  names: ["theta"],
  isMarched: true,
  vector: ([theta]) => [ONE, expression`tan(${theta})`],
  variables: ([u, v]) => [expression`atan(${v}/${u})`],
};

export const flowSlopes: VelocityVariables = {
  names: ["a", "b"],
  isMarched: true,
  vector: (slopes) => [ONE, ...slopes],
  variables: ([u, ...across]) => across.map((component) => expression`${component}/${u}`),
};

/** The gas at one point of a kernel. */
export interface Particle {
  /** p/ρ. */
  readonly temperature: Expression;
  readonly gamma: Expression;
  readonly velocity: Vector;
  /** ∇τ, and the rate at which the particle's τ grows. In time they are 0 and 1. */
  readonly march: Vector;
  readonly pace: Expression;
  /** The change of the velocity when its variables change by these amounts, and the reverse. */
  velocityChange(ofVariables: Vector): Vector;
  variablesChange(ofVelocity: Vector): Vector;
}

/** What a kernel must be given, to know a particle. */
export function particleInputs({ names, isMarched }: VelocityVariables): string[] {
  return ["temperature", "gamma", ...names, ...(isMarched ? ["enthalpy", "totalEnthalpy"] : [])];
}

/**
 * A steady flow's streamlines and pressure do not depend on how fast each streamline is travelled (Munk and Prim, 1947).
 * So a marched velocity's changes leave out that of its size.
 */
export function particleOf(form: VelocityVariables, given: Readonly<Record<string, Expression>>): Particle {
  const variables = form.names.map((name) => given[name]);
  const direction = form.vector(variables);
  const size = form.isMarched
    ? expression`sqrt(2*(${given.totalEnthalpy} - ${given.enthalpy})/${dot(direction, direction)})`
    : ONE;
  const velocity = scaled(size, direction);
  const along = (results: Vector, sources: Vector, changes: Vector): Vector =>
    results.map((result) =>
      rateOfChange(
        result,
        sources.map((source, i) => [source, changes[i]]),
      ),
    );
  const free = velocity.map(variable);
  return {
    ...{ temperature: given.temperature, gamma: given.gamma, velocity, pace: size },
    march: velocity.map((_, i) => (form.isMarched && i === 0 ? ONE : ZERO)),
    velocityChange: (changes) => scaled(size, along(direction, variables, changes)),
    variablesChange: (changes) =>
      substitute(along(form.variables(free), free, changes), new Map(free.map((each, i) => [each, velocity[i]]))),
  };
}
