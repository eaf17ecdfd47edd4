// Media whose variables are ln p, a velocity V, and whatever the particles carry. Sound carries d ln p ± Z dV. Unsteady
// flow along a line has this form, and so has steady supersonic flow, with the angle of the stream for V.
import { boundaryRate } from "../../gas/boundary.js";
import { product } from "../../model/arithmetic.js";
import { type Field, join, parted, repeatEach } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { Closure, End, Equations, Medium, Nodes, Point, Side, Sites } from "./medium.js";
import { acousticRelations } from "./riemann.js";

export interface Local {
  /** Sound moves at mean ± half, and the particles at `stream`. */
  readonly mean: Field;
  readonly half: Field;
  readonly stream: Field;
  /** Z. */
  readonly weight: Field;
}

export interface LawEquations extends Pick<Equations, "conserved"> {
  local(nodes: Nodes): Local;
  /** What each variable's rate has besides the terms in its slopes. */
  sources?(nodes: Nodes): Field[];
  /** The variables behind shocks of these speeds, which run towards larger x if `sign` is 1. */
  behind(ahead: Nodes, speed: Field, sign: Field, materials: readonly number[]): Field[];
}

export interface AcousticLaw extends Pick<Medium, "variables" | "budgets"> {
  addTo(model: Model): LawEquations;
  /** If a shock changes the material that it passes. */
  materialBehind?(material: number): number;
  /** Whether a state lies outside the law's range: why, or undefined. */
  objection?(point: Point, local: Record<keyof Local, number>): string | undefined;
}

const sound = pointwise(
  "sound in a subdomain",
  ["mean", "half", "weight", "nodeSpeed", "logPX", "vX", "logPSource", "vSource"],
  {
    logPRate: "logPSource + (nodeSpeed - mean)*logPX - half*weight*vX",
    vRate: "vSource + (nodeSpeed - mean)*vX - half/weight*logPX",
  },
);
const carried = pointwise("carried by particles", ["stream", "nodeSpeed", "slope", "source"], {
  rate: "source + (nodeSpeed - stream)*slope",
});
const soundSpeed = pointwise("speed of a characteristic", ["mean", "half", "sign"], { speed: "mean + sign*half" });

/** Each side sends its sound wave to the contact. */
const meeting = pointwise(
  "sound at a contact",
  ["leftWeight", "rightWeight", "logPLeft", "vLeft", "logPRight", "vRight"],
  {
    vRate: "(logPLeft - logPRight + leftWeight*vLeft + rightWeight*vRight)/(leftWeight + rightWeight)",
    logPRate:
      "(rightWeight*logPLeft + leftWeight*logPRight + leftWeight*rightWeight*(vLeft - vRight))/(leftWeight + rightWeight)",
  },
);

/** Each wave that comes in takes its rate from outside. `side` is −1 at the low end. */
const openSound = pointwise(
  "sound at an open end",
  ["mean", "half", "weight", "speed", "side", "logP", "v", "logPOutside", "vOutside"],
  {
    hasForward: "side*(mean + half - speed) < 0",
    hasBackward: "side*(mean - half - speed) < 0",
    forward: "hasForward ? logPOutside - logP + weight*(vOutside - v) : 0",
    backward: "hasBackward ? logPOutside - logP - weight*(vOutside - v) : 0",
    logPRate: "hasForward*hasBackward ? logPOutside : logP + (forward + backward)/2",
    vRate: "hasForward*hasBackward ? vOutside : v + (forward - backward)/(2*weight)",
  },
);
const openCarried = pointwise("particles at an open end", ["stream", "speed", "side", "inside", "outside"], {
  rate: "side*(stream - speed) < 0 ? outside : inside",
});

const pairs = (states: readonly Field[], rates: readonly Field[]): (readonly [Field, Field])[] =>
  states.map((state, v) => [state, rates[v]]);

class AcousticEquations implements Equations {
  readonly conserved: Equations["conserved"];

  private readonly law: LawEquations;
  private readonly zero: Field;
  private readonly one: Field;

  constructor(
    private readonly model: Model,
    private readonly variables: readonly string[],
    law: AcousticLaw,
  ) {
    this.law = law.addTo(model);
    this.conserved = this.law.conserved;
    [this.zero, this.one] = [model.constant(0), model.constant(1)];
  }

  rates(nodes: Nodes, [logPX, vX, ...slopes]: readonly Field[], nodeSpeed: Field): Field[] {
    const { model, law } = this;
    const local = law.local(nodes);
    const [logPSource, vSource, ...sources] =
      law.sources?.(nodes) ?? this.variables.map(() => repeatEach(this.zero, nodeSpeed.length));
    const { logPRate, vRate } = sound(model, { ...local, nodeSpeed, logPX, vX, logPSource, vSource });
    const { rate } = carried(model, { ...local, nodeSpeed, slope: join(...slopes), source: join(...sources) });
    return [logPRate, vRate, ...parted(rate, slopes.length)];
  }

  /** The gas behind a shock follows from that ahead and the shock's speed, exactly as on a blunt body. */
  jumps(sites: Sites): Closure {
    if (sites.family === 0) return this.contacts(sites);
    const { model, law } = this;
    const { family, x } = sites;
    const inOrder = <T>(behind: T, ahead: T): [T, T] => (family > 0 ? [behind, ahead] : [ahead, behind]);
    const [materials, aheadMaterials] = inOrder(sites.leftMaterials, sites.rightMaterials);
    const [ahead, speed, sign] = [this.free(x.length), model.state("shockSpeed", x.length), model.constant(family)];
    const behind = law.behind({ values: ahead, x, materials: aheadMaterials }, speed, sign, materials);
    const [left, right] = inOrder(behind, ahead);
    const close: Closure["close"] = (leftRates, rightRates) => {
      const [arriving, aheadRates] = inOrder(leftRates, rightRates);
      const weights = [this.one, product(model, law.local({ values: behind, x, materials }).weight, sign)];
      const known = pairs(ahead, aheadRates);
      return [
        ...known,
        [speed, boundaryRate(model, speed, { weights, values: behind.slice(0, 2), rates: arriving }, known)],
      ];
    };
    return { left, right, speed, close };
  }

  /** A sound wave's kink is a shock of no strength: all that it needs comes from ahead. */
  kinks(sites: Sites): Closure {
    if (sites.family === 0) return this.contacts(sites);
    const { family, x, leftMaterials: materials } = sites;
    const values = this.free(x.length);
    const { speed } = soundSpeed(this.model, {
      ...this.law.local({ values, x, materials }),
      sign: this.model.constant(family),
    });
    return { left: values, right: values, speed, close: (left, right) => pairs(values, family > 0 ? right : left) };
  }

  end(end: End, side: Side, x: Field, material: number, time: Field): Closure {
    const { model, law, one, zero } = this;
    const given = end.given?.(model, time, material);
    const isWall = end.kind === "wall";
    const values = this.variables.map((name, v) => (isWall && v === 1 ? (given?.[0] ?? zero) : model.state(name, 1)));
    const local = law.local({ values, x, materials: [material] });
    const [speed, sign] = [isWall ? local.stream : model.constant(end.speed ?? 0), model.constant(side)];
    const close: Closure["close"] = (left, right) => {
      const rates = side < 0 ? right : left;
      if (isWall) {
        const wave = { weights: [one, product(model, local.weight, sign)], values: values.slice(0, 2), rates };
        return [[values[0], boundaryRate(model, values[0], wave, [[time, one]])], ...pairs(values, rates).slice(2)];
      }
      const outside = given ? model.ratesOf(given, [[time, one]]) : values.map(() => zero);
      const common = { ...local, speed, side: sign };
      const { logPRate, vRate } = openSound(model, {
        ...common,
        logP: rates[0],
        v: rates[1],
        logPOutside: outside[0],
        vOutside: outside[1],
      });
      const { rate } = openCarried(model, {
        ...common,
        inside: join(...rates.slice(2)),
        outside: join(...outside.slice(2)),
      });
      return pairs(values, [logPRate, vRate, ...parted(rate, values.length - 2)]);
    };
    return { left: values, right: values, speed, close };
  }

  private contacts({ x, leftMaterials, rightMaterials }: Sites): Closure {
    const { model, law } = this;
    const left = this.free(x.length);
    const right = [...left.slice(0, 2), ...this.variables.slice(2).map((name) => model.state(name, x.length))];
    const [before, after] = [
      law.local({ values: left, x, materials: leftMaterials }),
      law.local({ values: right, x, materials: rightMaterials }),
    ];
    const close: Closure["close"] = ([logPLeft, vLeft, ...leftRates], [logPRight, vRight, ...rightRates]) => {
      const { logPRate, vRate } = meeting(model, {
        leftWeight: before.weight,
        rightWeight: after.weight,
        logPLeft,
        vLeft,
        logPRight,
        vRight,
      });
      return [...pairs(left, [logPRate, vRate, ...leftRates]), ...pairs(right.slice(2), rightRates)];
    };
    return { left, right, speed: before.stream, close };
  }

  private free(count: number): Field[] {
    return this.variables.map((name) => this.model.state(name, count));
  }
}

export function acousticMedium(law: AcousticLaw): Medium {
  const { variables, budgets } = law;
  return {
    ...{ variables, budgets, velocity: 1, families: [-1, 0, 1] },
    addTo: (model) => new AcousticEquations(model, variables, law),
    relations: (parameters) => acousticRelations(law, parameters),
  };
}
