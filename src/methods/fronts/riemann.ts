// The Riemann problems that start new subdomains. They use the law's own jump and impedance, so they serve any such medium.
// Each root is bracketed on plain numbers, and then entered in the trace with the equation that it solves.

import type { Side } from "../../blocks/block.js";
import { rootFrom } from "../../linalg/root.js";
import { maxNorm } from "../../linalg/vector.js";
import { between, difference, quotient, scaled, sum } from "../../model/arithmetic.js";
import { type Field, last } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import type { numeric } from "../../model/numeric.js";
import type { Trace } from "../../model/trace.js";
import { antiderivative } from "../../spectral/chebyshev.js";
import { gridOf, interpolate, zeroWithin } from "../interpolant.js";
import { compiled } from "../parameters.js";
import type { AcousticLaw, Acoustics, LawEquations } from "./acoustic.js";
import {
  asNodes,
  type Family,
  MarchFailure,
  type MediumState,
  type Relations,
  type RiemannWave,
  readPoint,
} from "./medium.js";

/** A fall in ln p beyond which what is left is taken as a vacuum. */
const DEEPEST = 40;
const FAN_NODES = 33;
/** Below this rise of ln p a shock is isentropic to round-off, and is found as a fan is. */
const WEAKEST_SHOCK = 1e-8;

/** A wave as the medium ahead of it sees it. */
type WaveInto = Pick<RiemannWave, "within"> & { behind: MediumState<Field>; head: Field; tail: Field };

let fanIntegral: ReturnType<typeof antiderivative> | undefined;

/** The variables at Chebyshev nodes in ln p through a fan. The particles keep what they carry, and dV = ± d ln p / Z. */
function addFan(
  model: Model,
  law: LawEquations,
  ahead: MediumState<Field>,
  family: Side,
  logP: Field,
): readonly Field[] {
  const [start, velocity, ...carried] = ahead.values;
  const pressures = between(model, start, logP, gridOf(FAN_NODES).nodes);
  const nodes = asNodes({ ...ahead, values: [pressures, velocity, ...carried] });
  const slopes = quotient(model, scaled(model, family, difference(model, logP, start)), law.local(nodes).weight);
  fanIntegral ??= antiderivative(gridOf(FAN_NODES));
  return nodes.values.with(1, sum(model, velocity, model.applyToColumns(fanIntegral, slopes)));
}

export class AcousticRelations implements Relations {
  private readonly evaluators = new Map<string, ReturnType<typeof numeric>>();
  private readonly equations: LawEquations;

  constructor(
    private readonly law: AcousticLaw,
    private readonly trace: Trace,
  ) {
    this.equations = law.addTo(trace);
  }

  speed(point: MediumState, family: Family): number {
    const { mean, half, stream } = this.local(point);
    return family === 0 ? stream : mean + family * half;
  }

  tracedSpeed(points: MediumState<Field>, family: Family): Field {
    const { mean, half, stream } = this.equations.local(asNodes(points));
    return family === 0 ? stream : sum(this.trace, mean, scaled(this.trace, family, half));
  }

  amplitudes(point: MediumState, [logP, v, ...carried]: readonly number[]): number[] {
    const { weight } = this.local(point);
    return [(logP - weight * v) / 2, maxNorm(carried), (logP + weight * v) / 2];
  }

  fault(point: MediumState): string | undefined {
    return this.law.fault?.(point, this.local(point));
  }

  between(left: MediumState<Field>, right: MediumState<Field>): RiemannWave[] {
    const { trace } = this;
    const [low, high] = [readPoint(trace, left), readPoint(trace, right)];
    const gap = (logP: number): number => this.velocityBehind(high, 1, logP) - this.velocityBehind(low, -1, logP);
    const logP = trace.root(pressureAt(gap, Math.max(low.values[0], high.values[0])), (trial) =>
      difference(trace, this.wave(right, 1, trial).left.values[1], this.wave(left, -1, trial).right.values[1]),
    );
    const [back, forth] = [this.wave(left, -1, logP), this.wave(right, 1, logP)];
    const [before, after] = [readPoint(trace, back.right), readPoint(trace, forth.left)];
    const jumps = before.values.map((value, v) => (v < 2 ? 0 : value - after.values[v]));
    const strength = Math.max(maxNorm(jumps), Number(before.material !== after.material));
    const speed = this.tracedSpeed(back.right, 0);
    return [back, { family: 0, strength, speeds: [speed, speed], left: back.right, right: forth.left }, forth];
  }

  atWall(side: Side, inner: MediumState<Field>, velocity: Field): RiemannWave {
    const { trace } = this;
    const [family, ahead] = [side < 0 ? 1 : -1, readPoint(trace, inner)] as const;
    const gap = (logP: number): number => family * (this.velocityBehind(ahead, family, logP) - trace.value(velocity));
    const logP = trace.root(pressureAt(gap, ahead.values[0]), (trial) =>
      difference(trace, this.wave(inner, family, trial)[side < 0 ? "left" : "right"].values[1], velocity),
    );
    return this.wave(inner, family, logP);
  }

  /** The wave that runs into a state and brings it to this pressure. */
  private wave(ahead: MediumState<Field>, family: Side, logP: Field): RiemannWave {
    const strength = this.trace.value(logP) - this.trace.value(ahead.values[0]);
    const { behind, head, tail, within } = this[strength > WEAKEST_SHOCK ? "shock" : "fan"](ahead, family, logP);
    return family > 0
      ? { family, strength, speeds: [tail, head], left: behind, right: ahead, within }
      : { family, strength, speeds: [head, tail], left: ahead, right: behind, within };
  }

  private shock(ahead: MediumState<Field>, family: Side, logP: Field): WaveInto {
    const { trace, equations } = this;
    const material = this.materialBehind(ahead);
    const jump = (speed: Field): Field[] => equations.behind(asNodes(ahead), speed, trace.constant(family), [material]);
    const found = this.shockSpeed(readPoint(trace, ahead), family, trace.value(logP));
    const speed = trace.root(found, (trial) => difference(trace, jump(trial)[0], logP));
    return { behind: { values: jump(speed), material }, head: speed, tail: speed };
  }

  private fan(ahead: MediumState<Field>, family: Side, logP: Field): WaveInto {
    const [{ trace }, { material }] = [this, ahead];
    const through = addFan(trace, this.equations, ahead, family, logP);
    const carried = ahead.values.slice(2);
    const behind = { values: [logP, last(through[1]), ...carried], material };
    const inside = (shares: Field): Field[] => [...interpolate(trace, through.slice(0, 2), shares), ...carried];
    const within = (speeds: Field): Field[] => {
      const columns = through.map((field) => trace.read(field));
      const speedAt = (share: number): number =>
        this.speed({ values: columns.map((column) => gridOf(FAN_NODES).interpolate(column, share)), material }, family);
      const found = trace.read(speeds).map((speed) => zeroWithin((share) => family * (speed - speedAt(share))));
      const miss = (shares: Field): Field =>
        difference(trace, this.tracedSpeed({ values: inside(shares), material }, family), speeds);
      return inside(trace.root(found, miss));
    };
    return { behind, head: this.tracedSpeed(ahead, family), tail: this.tracedSpeed(behind, family), within };
  }

  /** V behind the wave that brings a state to this pressure. NaN if there is no such wave. */
  private velocityBehind(ahead: MediumState, family: Side, logP: number): number {
    const strength = logP - ahead.values[0];
    if (strength > WEAKEST_SHOCK)
      return this.behindShock(ahead, family, this.shockSpeed(ahead, family, logP)).values[1];
    if (strength < -DEEPEST) return Number.NaN;
    return this.evaluate(`fan ${family}`, ahead, logP, (model, law, point, to) => [
      last(addFan(model, law, point, family, to)[1]),
    ])[0];
  }

  private shockSpeed(ahead: MediumState, family: Side, logP: number): number {
    const sonic = this.speed(ahead, family);
    const miss = (excess: number): number => {
      const behind = this.behindShock(ahead, family, sonic + family * excess);
      return this.fault(behind) ? Number.NaN : behind.values[0] - logP;
    };
    const guess = 0.3 * this.local(ahead).half * Math.expm1((logP - ahead.values[0]) / 2);
    return sonic + family * (rootFrom(miss, 0, guess, 1e4) ?? Number.NaN);
  }

  private behindShock(ahead: MediumState, family: Side, speed: number): MediumState {
    const material = this.materialBehind(ahead);
    const values = this.evaluate(`shock ${family}`, ahead, speed, (model, law, point, own) =>
      law.behind(asNodes(point), own, model.constant(family), [material]),
    );
    return { values: [...values], material };
  }

  private materialBehind({ material }: MediumState<unknown>): number {
    return this.law.materialBehind?.(material) ?? material;
  }

  private local(at: MediumState): Record<keyof Acoustics, number> {
    const [mean, half, stream, weight] = this.evaluate("local", at, 0, (_, law, point) => {
      const local = law.local(asNodes(point));
      return [local.mean, local.half, local.stream, local.weight];
    });
    return { mean, half, stream, weight };
  }

  /** Some steps at a point and one more number, outside the trace. They are compiled once for each name and material. */
  private evaluate(
    name: string,
    { values, material }: MediumState,
    extra: number,
    steps: (model: Model, law: LawEquations, point: MediumState<Field>, extra: Field) => Field[],
  ): Float64Array {
    const key = `${name} ${material}`;
    const known =
      this.evaluators.get(key) ??
      compiled(this.trace.inputs, values.length + 1, (model, [own, ...fields]) =>
        steps(model, this.law.addTo(model), { values: fields, material }, own),
      );
    this.evaluators.set(key, known);
    return known([extra, ...values]);
  }
}

/** The ln p at which a gap in V, which rises with it, closes. */
function pressureAt(gap: (logP: number) => number, start: number): number {
  const first = gap(start);
  if (first === 0) return start;
  const isFalling = !(first < 0);
  const step = (isFalling ? -1 : 1) * Math.min(0.25, Math.abs(first) || 1);
  const logP = rootFrom(gap, start, step, isFalling ? 2 * DEEPEST : 200);
  if (logP !== undefined) return logP;
  throw isFalling
    ? new MarchFailure("vacuum", "the gas parts so fast that a vacuum opens, which cannot be solved")
    : new MarchFailure("detachment", "no shock can turn the stream so far and leave it supersonic");
}
