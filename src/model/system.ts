import type { Mass } from "../linalg/mass.js";
import type { Site } from "../linalg/sites.js";
import type { Jacobian, SparseMatrix } from "../linalg/sparse.js";
import { InputError, suggest } from "./input-error.js";

/** The most entries that a user's Jacobian may have: those of 7000 unknowns, all coupled. */
export const MOST_ENTRIES = 4.9e7;

/** A change in everything that a system's rates and outputs depend on. */
export interface Arguments {
  readonly state: Float64Array;
  readonly parameters: Float64Array;
  readonly time: number;
}

/** A change in everything that a system computes. */
export interface Values {
  readonly rates: Float64Array;
  readonly outputs: Float64Array;
}

/** A system's first derivatives at one point. Nothing done later, to this system or another, changes them. */
export interface Linearisation {
  /** ∂q/∂x. */
  jacobian(): SparseMatrix;
  /** @internal The same in a form that is cheaper to solve with, if there is one. */
  structured?(): Jacobian;
  /** The derivative of the rates and outputs along a direction. Parts left out are zero. */
  forward(direction: Partial<Arguments>): Values;
  /** The gradient of a weighted sum of the rates and outputs. Parts left out are zero. */
  backward(weights: Partial<Values>): Arguments;
}

/** A place in a formula where q changes branch: it jumps, jumps at every whole number, or only bends. */
export interface Switch {
  readonly kind: "jump" | "floor" | "kink";
}

/** A motion along the zero of some switches that change together, between two sets of their sides. */
export interface Slide {
  readonly members: readonly number[];
  readonly sides: readonly [readonly number[], readonly number[]];
}

/** The side on which each switch is held: the sign of its condition, or for floor its whole part. NaN leaves it free. */
export interface Branch {
  readonly sides: Float64Array;
  readonly slides: readonly Slide[];
}

export interface FormulaFacts {
  readonly usesTime: boolean;
  /** The times at which they may hold a narrow pulse. */
  readonly pulseTimes: readonly number[];
  /** Writes a bound on the round-off in q or, given a direction, in its derivative along that. */
  roundOff(time: number, state: Float64Array, out: Float64Array, direction?: Partial<Arguments>): void;
  /** The most that errors of these sizes in the state make of each output, to first order: Σⱼ |∂yₖ/∂xⱼ| eⱼ. */
  outputErrors(time: number, state: Float64Array, errors: Float64Array): Float64Array;
}

/** A system's switches. */
export interface Switches {
  readonly list: readonly Switch[];
  readonly branch: Branch;
  /** The same system with no switch held. */
  readonly free: System;
  on(branch: Branch): System;
  /** For the leading member of a slide, the share of its second side. */
  conditions(time: number, state: Float64Array): Float64Array;
  /** The derivative of each condition along a direction. */
  slopes(time: number, state: Float64Array, direction: Partial<Arguments>): Float64Array;
  /** For a state that jumps where the branch changes: the function that makes it do so, for each switch in turn. */
  jumps?(time: number, state: Float64Array): (index: number, before: System, after: System) => void;
}

/** dx/dτ = q(τ, x; p), with named parameters p and named outputs. Every solver takes one, and knows nothing else. */
export interface System {
  /** The length of the state x. */
  readonly size: number;
  /** A typical magnitude of each component of x, against which changes in it are judged. */
  readonly scale: Float64Array;
  readonly parameters: Readonly<Record<string, number>>;
  readonly outputNames: readonly string[];
  /** @internal Those of them that only serve events, and are no results. */
  readonly auxiliaryOutputs?: ReadonlySet<string>;
  /** How the derivatives are obtained. */
  readonly derivatives: "autodiff" | "finite-difference";
  /** @internal If the system is M dx/dτ = q. */
  readonly mass?: Mass;
  /** @internal Whether its differences follow a stated pattern, and so give a sparse Jacobian. */
  readonly hasPattern?: boolean;
  /** @internal Where each component lies, if the system has a grid. */
  readonly sites?: readonly Site[];
  /** @internal Roughly how many nanoseconds one evaluation of q takes, for choosing between methods. */
  readonly cost?: number;
  /** @internal Where its formulas change branch, if they do. */
  readonly switches?: Switches;
  /** @internal Whether a user's formula in it has an operation that is not smooth everywhere, such as abs or sqrt. */
  readonly mayHaveKinks?: boolean;
  /** @internal What the formulas of a system that is nothing but formulas show. */
  readonly formulas?: FormulaFacts;
  /** What to call a component of the state in a message. */
  nameOf(index: number): string;
  /** Writes q. At an unphysical state it writes NaN, which every solver takes as a rejected step. */
  rate(time: number, state: Float64Array, out: Float64Array): void;
  /** Says which physical condition a state breaks, if any. */
  fault(time: number, state: Float64Array): string | undefined;
  /** The outputs, in the order of `outputNames`. */
  outputs(time: number, state: Float64Array): Float64Array;
  /** `floor` tells finite differences the size below which each component counts as zero. Default `scale`. */
  linearise(time: number, state: Float64Array, floor?: Float64Array): Linearisation;
  /** The same equations with some parameters changed. */
  withParameters(changes: Readonly<Record<string, number>>): System;
}

export interface Linearisable {
  linearise(
    time: number,
    state: Float64Array,
    floor?: Float64Array,
  ): Pick<Linearisation, "jacobian"> & { structured?(): Jacobian };
}

/** ∂q/∂x for a `LinearSolver`. */
export function jacobianToSolve(
  system: Linearisable,
  time: number,
  state: Float64Array,
  floor?: Float64Array,
): Jacobian {
  const linear = system.linearise(time, state, floor);
  return linear.structured?.() ?? linear.jacobian();
}

/** Parameters with some values changed, in their original order. */
export function changeParameters(
  parameters: Readonly<Record<string, number>>,
  changes: Readonly<Record<string, number>>,
): Readonly<Record<string, number>> {
  for (const [name, value] of Object.entries(changes)) {
    if (!Object.hasOwn(parameters, name))
      throw new InputError(`unknown parameter. ${suggest(name, Object.keys(parameters))}`, name);
    if (!Number.isFinite(value)) throw new InputError(`must be a finite number, got ${value}.`, name);
  }
  return Object.freeze({ ...parameters, ...changes });
}
