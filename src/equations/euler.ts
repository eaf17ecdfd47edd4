// Euler's equations, stated once: in any dimension and coordinates, in time or marched in space, for any gas.
import type { Derivatives, Evaluation, FaceGeometry, Law } from "../blocks/law.js";
import type { Gas, ThermodynamicState } from "../gas/gas.js";
import type { Expression } from "../model/expression.js";
import { type Field, type Fields, join, parted, repeatEach } from "../model/field.js";
import { derive, expression } from "../model/formula.js";
import { builtInKernel, byName, type Equations, type Kernel } from "../model/kernel.js";
import type { Model } from "../model/model.js";
import { pointwise } from "../model/pointwise.js";
import { recordOf } from "../model/records.js";
import {
  advection,
  type Coordinates,
  combined,
  divergence,
  dot,
  gradient,
  type Metric,
  ONE,
  type Slopes,
  scaled,
  type Vector,
  vectorSlopes,
} from "./calculus.js";
import { type Particle, particleInputs, particleOf } from "./velocity.js";
import { suffixed, type Waves } from "./waves.js";

/**
 * The rates of ln p and of the velocity, Brooks and Powers (15)-(17) with T = p/ρ:
 *
 *     D ln p/Dt = −γ (∇·u + contraction),    Du/Dt = −T ∇ln p.
 *
 * `contraction` is the rate at which reactions alone would raise ln ρ.
 */
function acousticRates(
  metric: Metric,
  { temperature, gamma, velocity, march, pace }: Particle,
  slopes: { logP: Slopes; velocity: readonly Slopes[] },
  contraction: Expression,
): { logP: Expression; velocity: Vector } {
  const ofVelocity = vectorSlopes(metric, velocity, slopes.velocity);
  const expansion = expression`${divergence(metric, velocity, ofVelocity)} + ${contraction}`;
  const continuity = expression`-${advection(metric, velocity, slopes.logP)} - ${gamma}*${expansion}`;
  const momentum = gradient(metric, slopes.logP).map(
    (push, i) => expression`-${advection(metric, velocity, ofVelocity[i])} - ${temperature}*${push}`,
  );
  // Those leave out the derivatives by τ. In time they are the rates; in a march, the right side of a system for them.
  const margin = expression`${pace}^2 - ${gamma}*${temperature}*${dot(march, march)}`;
  const logP = expression`(${pace}*${continuity} - ${gamma}*${dot(march, momentum)})/${margin}`;
  const force = combined(ONE, momentum, expression`-${temperature}*${logP}`, march);
  return { logP, velocity: scaled(expression`1/${pace}`, force) };
}

/** Of entropy or a species, (18): Dy/Dt = source. */
function carriedRate(metric: Metric, { velocity, pace }: Particle, slopes: Slopes, source: Expression): Expression {
  return expression`(${source} - ${advection(metric, velocity, slopes)})/${pace}`;
}

/** Formulas that change the rates, such as `logPRate: "logPRate + heating"`. They see all that the law does, and `inputs`. */
export interface ExtraTerms {
  readonly inputs: readonly string[];
  readonly formulas: Readonly<Record<string, string>>;
}

/** Euler's equations in some coordinates and variables, as kernels. */
export interface EulerKernels {
  readonly waves: Waves;
  readonly directions: readonly string[];
  readonly rates: Kernel;
  readonly species: Kernel;
  /** For each direction, the outward normal of the faces across it, and their speed. */
  readonly faces: readonly Kernel[];
}

export function eulerKernels(coordinates: Coordinates, waves: Waves, extra?: ExtraTerms): EulerKernels {
  const { name, directions, inputs } = coordinates;
  const { form, normalNames } = waves;
  const variables = [...waves.acoustic, "entropy"];
  const slopeNames = (quantity: string): string[] => directions.map((direction) => quantity + direction);
  const common = [...inputs, ...particleInputs(form)];
  const all = [...common, ...variables.flatMap(slopeNames), "contraction", "entropySource", ...(extra?.inputs ?? [])];
  const rates: Equations<string, string> = (given) => {
    const [metric, particle] = [coordinates.metric(given), particleOf(form, given)];
    const slopes = (quantity: string): Slopes => slopeNames(quantity).map((slope) => given[slope]);
    const byDirection = directions.map((xi) => particle.velocityChange(form.names.map((each) => given[each + xi])));
    const velocity = particle.velocity.map((_, i) => byDirection.map((change) => change[i]));
    const acoustic = acousticRates(metric, particle, { logP: slopes("logP"), velocity }, given.contraction);
    const entropy = carriedRate(metric, particle, slopes("entropy"), given.entropySource);
    const plain = [acoustic.logP, ...particle.variablesChange(acoustic.velocity), entropy];
    const changed = derive({ ...given, ...byName(suffixed(variables, "Rate"), plain) }, { ...extra?.formulas });
    return recordOf(variables, (each) => changed[`${each}Rate`]);
  };
  const species: Equations<string, string> = (given) => {
    const slopes = directions.map((direction) => given[direction]);
    return { rate: carriedRate(coordinates.metric(given), particleOf(form, given), slopes, given.source) };
  };
  const faces = directions.map((direction, d) =>
    builtInKernel(`${direction} face of ${name}`, [...inputs, "side"], [...normalNames, "faceSpeed"], (given) => {
      const { gradients, nodeVelocity = [] } = coordinates.metric(given);
      const normal = scaled(expression`${given.side}/sqrt(${dot(gradients[d], gradients[d])})`, gradients[d]);
      return { ...byName(normalNames, normal), faceSpeed: dot(nodeVelocity, normal) };
    }),
  );
  return {
    ...{ waves, directions, faces },
    rates: builtInKernel(`Euler on ${name}`, all, variables, rates, "final"),
    species: builtInKernel(`species on ${name}`, [...common, ...directions, "source"], ["rate"], species, "final"),
  };
}

export interface EulerOptions {
  readonly gas: Gas;
  /** A typical size of the velocity's variables. */
  readonly scale?: number;
  /** Of a marched flow, in which it is uniform. */
  readonly totalEnthalpy?: Field;
  /** Inputs of the coordinates that are the same everywhere. */
  readonly uniform?: Fields;
  /** The inputs of the kernels' extra terms, from the geometry, the variables, their slopes and the gas's properties. */
  extra?(flow: Fields, derivatives: Derivatives): Fields;
}

/** The law, with what its boundaries need of it. */
export interface Euler extends Required<Law> {
  readonly model: Model;
  readonly gas: Gas;
  readonly waves: Waves;
  /** The gas's, and the total enthalpy of a march. */
  properties(flow: Fields): Fields;
  /** The outward normal of a face, and its speed. */
  frame(place: FaceGeometry): Fields;
}

const choice = pointwise("carried across a face", ["isInflow", "inside", "outside"], {
  rate: "isInflow ? outside : inside",
});

export function eulerLaw(model: Model, kernels: EulerKernels, options: EulerOptions): Euler {
  const { waves, directions } = kernels;
  const { gas, scale = 1, totalEnthalpy, uniform } = options;
  const { species = [] } = gas;
  const carried = ["entropy", ...species];
  const names = [...waves.acoustic, ...carried];
  const together = (fields: Fields, some: readonly string[]): Field => join(...some.map((name) => fields[name]));
  const properties = (flow: Fields): Fields => ({
    ...gas.properties(flow as ThermodynamicState),
    ...(totalEnthalpy && { totalEnthalpy }),
  });
  const frame = ({ direction, side, geometry }: FaceGeometry): Fields =>
    model.map(kernels.faces[direction], { ...uniform, ...geometry, side: model.constant(side) });

  function evaluate(flow: Fields, geometry: Fields, derivatives: Derivatives): Evaluation {
    const slopes = directions.map((_, d) => derivatives(flow, d));
    const local: Fields = Object.assign(properties(flow), ...directions.map((xi, d) => renamed(slopes[d], xi)));
    const found = { ...local, ...options.extra?.({ ...geometry, ...flow, ...local }, derivatives) };
    const zero = model.constant(0);
    const { contraction = zero, sources } = gas.kinetics?.(flow as ThermodynamicState) ?? {};
    const given = { ...uniform, ...geometry, ...flow, ...found, contraction, entropySource: sources?.entropy ?? zero };
    const rates = model.map(kernels.rates, given);
    if (species.length === 0) return { rates, properties: found };
    const { rate } = model.map(kernels.species, {
      ...given,
      ...byName(
        directions,
        slopes.map((each) => together(each, species)),
      ),
      source: sources ? together(sources, species) : zero,
    });
    return { rates: { ...rates, ...byName(species, parted(rate, species.length)) }, properties: found };
  }

  function upwind(place: FaceGeometry, flow: Fields, inside: Evaluation, outside: Fields): Fields {
    const { isInflow, ...acoustic } = model.map(waves.upwind, {
      ...{ ...frame(place), ...flow, ...inside.properties },
      ...{ ...renamed(inside.rates, "Rate"), ...renamed(outside, "Outside") },
    });
    const everywhere = (name: string): Field => repeatEach(outside[name], isInflow.length / outside[name].length);
    const { rate } = choice(model, {
      isInflow,
      inside: together(inside.rates, carried),
      outside: join(...carried.map(everywhere)),
    });
    return { ...acoustic, ...byName(carried, parted(rate, carried.length)) };
  }

  const scales = Object.fromEntries(names.map((name) => [name, waves.form.names.includes(name) ? scale : 1]));
  return { model, gas, waves, scales, properties, frame, evaluate, upwind };
}

/** Some fields, with a suffix on each name. */
export function renamed(fields: Fields, suffix: string): Fields {
  return byName(suffixed(Object.keys(fields), suffix), Object.values(fields));
}
