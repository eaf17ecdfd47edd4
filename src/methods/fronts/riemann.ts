// The Riemann problems that start new subdomains. They use the law's own jump and impedance, so they serve any such medium.
import { multiplyVector } from "../../linalg/matrix.js";
import { findRoot, rootFrom } from "../../linalg/root.js";
import { maxNorm } from "../../linalg/vector.js";
import type { Field } from "../../model/field.js";
import { numeric } from "../../model/numeric.js";
import { antiderivative } from "../../spectral/chebyshev.js";
import type { AcousticLaw, LawEquations, Local } from "./acoustic.js";
import { declare, MarchFailure, type Parameters, type Point, type Relations, type Side, type Wave } from "./medium.js";
import { gridOf } from "./snapshot.js";

/** A fall in ln p beyond which what is left is taken as a vacuum. */
const DEEPEST = 40;
const FAN_NODES = 33;
/** Below this change of ln p a wave is linear to round-off. */
const LINEAR = 1e-8;

let fanIntegral: ReturnType<typeof antiderivative> | undefined;

class AcousticRelations implements Relations {
  private readonly compiled = new Map<string, ReturnType<typeof numeric>>();

  constructor(
    private readonly law: AcousticLaw,
    private readonly parameters: Parameters,
  ) {}

  speed(point: Point, family: number): number {
    const { mean, half, stream } = this.local(point);
    return family === 0 ? stream : mean + family * half;
  }

  amplitudes(point: Point, [logP, v, ...carried]: readonly number[]): number[] {
    const { weight } = this.local(point);
    return [(logP - weight * v) / 2, maxNorm(carried), (logP + weight * v) / 2];
  }

  densities({ values, material }: Point, x: number): ArrayLike<number> {
    const steps = (law: LawEquations, fields: Field[], [at]: Field[]): Field[] =>
      law.conserved({ values: fields, x: at, materials: [material] }).densities;
    return this.function(`densities ${material}`, 1, steps)([...values, x]);
  }

  objection(point: Point): string | undefined {
    return this.law.objection?.(point, this.local(point));
  }

  between(left: Point, right: Point): Wave[] {
    const gap = (logP: number): number =>
      this.wave(right, 1, logP).left.values[1] - this.wave(left, -1, logP).right.values[1];
    const logP = this.pressureAt(gap, Math.max(left.values[0], right.values[0]));
    const [back, forth] = [this.wave(left, -1, logP), this.wave(right, 1, logP)];
    const speed = this.speed(back.right, 0);
    const strength = maxNorm(back.right.values.slice(2).map((value, k) => value - forth.left.values[k + 2]));
    const contact = {
      family: 0 as const,
      speeds: [speed, speed] as const,
      left: back.right,
      right: forth.left,
      within: () => [],
    };
    return [
      back,
      { ...contact, strength: back.right.material === forth.left.material ? strength : Math.max(1, strength) },
      forth,
    ];
  }

  atWall(side: Side, inner: Point, velocity: number): Wave {
    const family = side < 0 ? 1 : -1;
    const gap = (logP: number): number =>
      family * (this.wave(inner, family, logP)[side < 0 ? "left" : "right"].values[1] - velocity);
    return this.wave(inner, family, this.pressureAt(gap, inner.values[0]));
  }

  private pressureAt(gap: (logP: number) => number, start: number): number {
    const first = gap(start);
    if (first === 0) return start;
    const isFalling = !(first < 0);
    const logP = rootFrom(
      gap,
      start,
      (isFalling ? -1 : 1) * Math.min(0.25, Math.abs(first) || 1),
      isFalling ? 2 * DEEPEST : 200,
    );
    if (logP !== undefined) return logP;
    throw isFalling
      ? new MarchFailure("vacuum", "the gas parts so fast that a vacuum opens, which cannot be solved")
      : new MarchFailure("detachment", "no shock can turn the stream so far and leave it supersonic");
  }

  /** The wave that runs into a state and brings it to this pressure. Its V is NaN if there is none. */
  private wave(ahead: Point, family: Side, logP: number): Wave {
    const [strength, sonic] = [logP - ahead.values[0], this.speed(ahead, family)];
    const { behind, speed, within } =
      strength > LINEAR ? this.shock(ahead, family, logP, sonic) : this.fan(ahead, family, logP);
    const edge = strength > LINEAR ? speed : sonic;
    return family > 0
      ? { family, strength, speeds: [speed, edge], left: behind, right: ahead, within }
      : { family, strength, speeds: [edge, speed], left: ahead, right: behind, within };
  }

  private shock(
    ahead: Point,
    family: Side,
    logP: number,
    sonic: number,
  ): { behind: Point; speed: number; within: Wave["within"] } {
    const material = this.law.materialBehind?.(ahead.material) ?? ahead.material;
    const jump = this.function(`jump ${ahead.material}`, 2, (law, values, [speed, sign]) =>
      law.behind({ values, x: speed, materials: [ahead.material] }, speed, sign, [material]),
    );
    const behindAt = (excess: number): Point => ({
      values: [...jump([...ahead.values, sonic + family * excess, family])],
      material,
    });
    const miss = (excess: number): number => {
      const behind = behindAt(excess);
      return this.objection(behind) ? Number.NaN : behind.values[0] - logP;
    };
    const guess = 0.3 * this.local(ahead).half * Math.expm1((logP - ahead.values[0]) / 2);
    const excess = rootFrom(miss, 0, guess, 1e4) ?? Number.NaN;
    return { behind: behindAt(excess), speed: sonic + family * excess, within: () => [] };
  }

  /** Through a fan the particles keep what they carry, and dV = ± d ln p / Z. */
  private fan(ahead: Point, family: Side, logP: number): ReturnType<AcousticRelations["shock"]> {
    const [start, velocity, ...carried] = ahead.values;
    const at = (pressure: number, v: number): Point => ({
      values: [pressure, v, ...carried],
      material: ahead.material,
    });
    const change = logP - start;
    if (change > -LINEAR) {
      const behind = at(logP, velocity + (family * change) / this.local(ahead).weight);
      return { behind, speed: this.speed(behind, family), within: () => behind.values };
    }
    const grid = gridOf(FAN_NODES);
    fanIntegral ??= antiderivative(grid);
    const slopes = grid.nodes.map(
      (share) => (family * change) / this.local(at(start + share * change, velocity)).weight,
    );
    const velocities = multiplyVector(fanIntegral, slopes).map((rise) => velocity + rise);
    const inside = (share: number): Point => at(start + share * change, grid.interpolate(velocities, share));
    const behind = at(logP, change < -DEEPEST ? Number.NaN : velocities[FAN_NODES - 1]);
    const within = (speed: number): readonly number[] => {
      const miss = (share: number): number => family * (speed - this.speed(inside(share), family));
      return inside(miss(0) >= 0 ? 0 : miss(1) <= 0 ? 1 : findRoot(miss, 0, 1)).values;
    };
    return { behind, speed: this.speed(behind, family), within };
  }

  private local({ values, material }: Point): Record<keyof Local, number> {
    const [mean, half, stream, weight] = this.function(`local ${material}`, 0, (law, fields) => {
      const local = law.local({ values: fields, x: fields[0], materials: [material] });
      return [local.mean, local.half, local.stream, local.weight];
    })(values);
    return { mean, half, stream, weight };
  }

  /** Some of the law's steps, as a function of the variables and `extra` more numbers. */
  private function(
    key: string,
    extra: number,
    steps: (law: LawEquations, values: Field[], others: Field[]) => Field[],
  ): ReturnType<typeof numeric> {
    const { length } = this.law.variables;
    const known =
      this.compiled.get(key) ??
      numeric(length + extra, (model, inputs) => {
        declare(model, this.parameters);
        return steps(this.law.addTo(model), inputs.slice(0, length), inputs.slice(length));
      });
    this.compiled.set(key, known);
    return known;
  }
}

export function acousticRelations(law: AcousticLaw, parameters: Parameters): Relations {
  return new AcousticRelations(law, parameters);
}
