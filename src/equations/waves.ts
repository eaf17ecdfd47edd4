// The waves of Euler's equations that cross a face, as kernels. The face has a unit normal m, and moves along it at `faceSpeed`.
import { constant, type Expression } from "../model/expression.js";
import { expression } from "../model/formula.js";
import { builtInKernel, byName, type Kernel } from "../model/kernel.js";
import { recordOf } from "../model/records.js";
import { combined, dot, ONE, scaled, sum, type Vector, ZERO } from "./calculus.js";
import { type Particle, particleInputs, particleOf, type VelocityVariables } from "./velocity.js";

type Scope = Readonly<Record<string, Expression>>;

/** A sound wave, in ln p and the velocity's variables. */
interface Sound {
  /** Through the face, in each unit of τ, the two sound waves move by mean ± half and the particles by `stream`. */
  readonly mean: Expression;
  readonly half: Expression;
  readonly stream: Expression;
  /** Its own speed. */
  readonly speed: Expression;
  /** The combination of changes that it carries, and the change that it makes. Both begin with 1. */
  readonly left: Vector;
  readonly right: Vector;
}

/**
 * The wave that runs along the normal, or for `sign` −1 against it. Its front has the normal k = m − λ∇τ, and the
 * particles cross that at K = ∓c|k|. In time it carries dp ± ρc m·du.
 */
function soundOf(particle: Particle, normal: Vector, faceSpeed: Expression, sign: number): Sound {
  const { temperature, gamma, velocity, march, pace } = particle;
  const c2 = expression`${gamma}*${temperature}`;
  const crossing = expression`${dot(velocity, normal)} - ${faceSpeed}`;
  const [tilt, isMarched] = [dot(march, normal), dot(march, march)];
  const margin = expression`${pace}^2 - ${c2}*${isMarched}`;
  const spread = expression`${pace}^2 - 2*${pace}*${crossing}*${tilt} + ${isMarched}*(${crossing}^2 - ${c2}*(1 - ${tilt}^2))`;
  const mean = expression`(${crossing}*${pace} - ${c2}*${tilt})/${margin}`;
  const half = expression`sqrt(${c2}*${spread})/${margin}`;
  const speed = expression`${mean} + ${sign}*${half}`;
  const k = combined(ONE, normal, expression`-${speed}`, march);
  const K = expression`${c2}*(${pace}*${tilt} - ${crossing}*${isMarched})/${margin} - ${sign}*${pace}*${half}`;
  const ofVelocity = scaled(
    expression`${gamma}/(${K}*${pace} - ${c2}*${dot(k, march)})`,
    combined(K, march, expression`-${pace}`, k),
  );
  const right = particle.variablesChange(scaled(expression`-${temperature}/${K}`, k));
  const unit = (i: number): Vector => right.map((_, j) => constant(Number(i === j)));
  const left = right.map((_, i) => dot(ofVelocity, particle.velocityChange(unit(i))));
  return { mean, half, speed, stream: expression`${crossing}/${pace}`, left: [ONE, ...left], right: [ONE, ...right] };
}

/** The rates of the side that the gas comes from, but for any sound that runs against it. The first result says which side. */
function upwinded(waves: readonly Sound[], inside: Vector, outside: Vector): Vector {
  const gap = combined(ONE, outside, constant(-1), inside);
  const isInflow = expression`${waves[0].stream} < 0`;
  const corrections = waves.map(({ speed, left, right }) =>
    scaled(expression`((${speed} < 0) - ${isInflow})*${dot(left, gap)}/${dot(left, right)}`, right),
  );
  const upstream = inside.map((own, i) => expression`${isInflow} ? ${outside[i]} : ${own}`);
  return [isInflow, ...upstream.map((rate, i) => sum([rate, ...corrections.map((change) => change[i])]))];
}

export const suffixed = (names: readonly string[], suffix: string): string[] => names.map((name) => name + suffix);

/** The kernels of one set of variables. Each takes a face and a particle, besides the changes that it names. */
export interface Waves {
  readonly form: VelocityVariables;
  /** Of the normal's components. */
  readonly normalNames: readonly string[];
  /** The variables that sound changes. */
  readonly acoustic: readonly string[];
  /** The speeds of the waves, and the weight of each velocity variable in the sound that leaves. */
  readonly leaving: Kernel;
  /** The change that the sound which enters makes in each velocity variable. */
  readonly entering: Kernel;
  /** The rate of a boundary's one free variable at which the leaving sound's combination keeps up with the law's. */
  readonly balance: Kernel;
  readonly upwind: Kernel;
  /** For each velocity variable, its value when no gas crosses the face. */
  readonly tangency: Readonly<Record<string, Kernel>>;
  /** The speed with which the gas ahead of a shock enters it. The normal points upstream. */
  readonly approach: Kernel;
  /** The velocity behind it. Only the normal part jumps. */
  readonly deflection: Kernel;
}

export function wavesOf(form: VelocityVariables): Waves {
  const { names, isMarched } = form;
  const acoustic = ["logP", ...names];
  const normalNames = Array.from({ length: names.length + Number(isMarched) }, (_, i) => `normal${i}`);
  const gas = particleInputs(form);
  const kernel = (
    name: string,
    inputs: readonly string[],
    outputs: readonly string[],
    of: (given: Scope) => Vector,
    use?: "final",
  ): Kernel =>
    builtInKernel(
      `${name} in ${names}`,
      [...normalNames, "faceSpeed", ...inputs],
      outputs,
      (given) => byName(outputs, of(given)),
      use,
    );
  const normal = (given: Scope): Vector => normalNames.map((name) => given[name]);
  const velocity = (given: Scope): Vector => particleOf(form, given).velocity;
  const sound = (given: Scope, sign: number): Sound =>
    soundOf(particleOf(form, given), normal(given), given.faceSpeed, sign);
  const changes = (given: Scope, suffix: string): Vector => acoustic.map((name) => given[name + suffix]);
  const withChanges = (...suffixes: string[]): string[] => [
    ...gas,
    ...suffixes.flatMap((each) => suffixed(acoustic, each)),
  ];

  const leaving = (given: Scope): Vector => {
    const { mean, half, stream, left } = sound(given, 1);
    return [mean, half, stream, ...left.slice(1)];
  };
  const balance = (given: Scope): Vector => {
    const { left } = sound(given, 1);
    const [arriving, drift, response] = ["Rate", "Drift", "Response"].map((kind) => dot(left, changes(given, kind)));
    return [expression`(${arriving} - ${drift})/${response}`];
  };
  const upwind = (given: Scope): Vector =>
    upwinded([sound(given, 1), sound(given, -1)], changes(given, "Rate"), changes(given, "Outside"));
  const tangency = (name: string, held: number): Kernel =>
    kernel(`tangency by ${name}`, names.toSpliced(held, 1), [name], (given) => {
      const [axis, others] = [held + Number(isMarched), form.vector(names.map((other) => given[other] ?? ZERO))];
      const component = expression`(${given.faceSpeed} - ${dot(others, normal(given))})/${normal(given)[axis]}`;
      return [form.variables(others.with(axis, component))[held]];
    });
  const approach = (given: Scope): Vector => [expression`${given.faceSpeed} - ${dot(velocity(given), normal(given))}`];
  const deflection = (given: Scope): Vector =>
    form.variables(combined(ONE, velocity(given), expression`${given.inflow} - ${given.inflowBehind}`, normal(given)));
  return {
    ...{ form, normalNames, acoustic, tangency: recordOf(names, tangency) },
    leaving: kernel("leaving sound", gas, ["mean", "half", "stream", ...names], leaving, "final"),
    entering: kernel("entering sound", gas, names, (given) => sound(given, -1).right.slice(1), "final"),
    balance: kernel("balance", withChanges("Rate", "Drift", "Response"), ["rate"], balance, "final"),
    upwind: kernel("upwind", withChanges("Rate", "Outside"), ["isInflow", ...acoustic], upwind, "final"),
    approach: kernel("approach to a shock", gas, ["inflow"], approach),
    deflection: kernel("deflection", [...gas, "inflow", "inflowBehind"], names, deflection),
  };
}
