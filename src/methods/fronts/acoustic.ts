// The fronts of Euler's equations, whose variables are ln p, one velocity V, and whatever the particles carry. V is the
// speed of unsteady flow along a line, or the angle of a steady supersonic stream.
import type { Side } from "../../blocks/block.js";
import { type BoundaryNodes, freeVariables, withRates } from "../../blocks/law.js";
import { behindShock, farField, fittedShock, holding } from "../../equations/boundaries.js";
import type { Euler } from "../../equations/euler.js";
import { type Field, type Fields, mapValues, slotRange } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { FrontBoundary, FrontGroup, Medium, MediumEquations, MediumState, Nodes } from "./medium.js";
import { AcousticRelations } from "./riemann.js";

export interface Acoustics {
  /** Sound moves at mean ± half, and the particles at `stream`. */
  readonly mean: Field;
  readonly half: Field;
  readonly stream: Field;
  /** Z, where sound carries d ln p ± Z dV. */
  readonly weight: Field;
}

export interface LawEquations extends Pick<MediumEquations, "conserved"> {
  /** At places of these materials, which a shock turns to those `behind`. */
  law(materials: readonly number[], behind?: readonly number[]): Euler;
  local(nodes: Nodes): Acoustics;
  /** Each variable's rate where the flow is uniform. */
  sources(nodes: Nodes): Field[];
  /** The variables behind shocks of these speeds, which run towards larger x if `sign` is 1. */
  behind(ahead: Nodes, speed: Field, sign: Field, materials: readonly number[]): Field[];
}

export interface AcousticLaw extends Pick<Medium, "variables" | "budgets"> {
  addTo(model: Model): LawEquations;
  /** If a shock changes the material that it passes. */
  materialBehind?(material: number): number;
  /** Whether a state lies outside the law's range: why, or undefined. */
  fault?(point: MediumState, local: Record<keyof Acoustics, number>): string | undefined;
}

const flowOf = ({ scales }: Euler, values: readonly Field[]): Fields => byName(Object.keys(scales), values);

export function lawEquations(model: Model, law: LawEquations["law"]): Omit<LawEquations, "conserved"> {
  const [zero, one] = [model.constant(0), model.constant(1)];
  const atRest = { width: one, nodeSpeed: zero };
  return {
    law,
    local({ values, x, materials }) {
      const euler = law(materials);
      const [flow, frame] = [flowOf(euler, values), euler.frame({ direction: 0, side: 1, geometry: { ...atRest, x } })];
      const sound = model.map(euler.waves.leaving, { ...frame, ...flow, ...euler.properties(flow) });
      return { mean: sound.mean, half: sound.half, stream: sound.stream, weight: sound[euler.waves.form.names[0]] };
    },
    sources({ values, x, materials }) {
      const euler = law(materials);
      const { rates } = euler.evaluate(flowOf(euler, values), { ...atRest, x }, (all) => mapValues(all, () => zero));
      return Object.keys(euler.scales).map((name) => rates[name]);
    },
    behind({ values, x, materials }, nodeSpeed, sign, materialsBehind) {
      const euler = law(materials, materialsBehind);
      // A negative width turns the normal round.
      const frame = euler.frame({ direction: 0, side: 1, geometry: { x, width: sign, nodeSpeed } });
      return Object.values(behindShock(euler, frame, flowOf(euler, values)).flow);
    },
  };
}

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

function acousticEquations(model: Model, acoustic: AcousticLaw): MediumEquations {
  const { law, local, conserved } = acoustic.addTo(model);
  const [, velocity] = acoustic.variables;
  const nodesAt = (x: Field, side: Side, nodeSpeed: Field = model.constant(0)): BoundaryNodes => ({
    ...{ direction: 0, side, nodes: slotRange(0, x.length), geometry: { x, nodeSpeed, width: model.constant(1) } },
    state: (name) => model.state(name, x.length),
  });
  const soundIn = (flow: Fields, x: Field, materials: readonly number[]): Acoustics =>
    local({ values: acoustic.variables.map((name) => flow[name]), x, materials });

  function contacts({ x, leftMaterials, rightMaterials }: FrontGroup): FrontBoundary {
    const [euler, nodes] = [law(leftMaterials), nodesAt(x, 1)];
    const [left, carried] = [freeVariables(euler, nodes), freeVariables(euler, nodes, euler.waves.acoustic)];
    const right = { ...left, ...carried };
    const [before, after] = [soundIn(left, x, leftMaterials), soundIn(right, x, rightMaterials)];
    const close: FrontBoundary["close"] = ({ rates: ofLeft }, { rates: ofRight }) => {
      const { logPRate, vRate } = meeting(model, {
        ...{ leftWeight: before.weight, logPLeft: ofLeft.logP, vLeft: ofLeft[velocity] },
        ...{ rightWeight: after.weight, logPRight: ofRight.logP, vRight: ofRight[velocity] },
      });
      return [...withRates(left, { ...ofLeft, logP: logPRate, [velocity]: vRate }), ...withRates(carried, ofRight)];
    };
    return { sides: [left, right], speed: before.stream, close };
  }

  return {
    law,
    conserved,
    jumps(group) {
      const { family, x, leftMaterials, rightMaterials } = group;
      if (family === 0) return contacts(group);
      const inOrder = <Part>(parts: readonly Part[]): readonly Part[] => (family > 0 ? parts : parts.toReversed());
      const [behind, ahead] = inOrder([leftMaterials, rightMaterials]);
      const speed = model.state("shockSpeed", x.length);
      const { sides, close } = fittedShock(law(ahead, behind), { speed })(nodesAt(x, family, speed));
      return { speed, sides: inOrder(sides), close: (...inside) => close(...inOrder(inside)) };
    },
    // A sound wave's kink is a shock of no strength: all that it needs comes from ahead.
    kinks(group) {
      const { family, x, leftMaterials } = group;
      if (family === 0) return contacts(group);
      const flow = freeVariables(law(leftMaterials), nodesAt(x, family));
      const { speed } = soundSpeed(model, { ...soundIn(flow, x, leftMaterials), sign: model.constant(family) });
      return { speed, sides: [flow, flow], close: (left, right) => withRates(flow, (family > 0 ? right : left).rates) };
    },
    end(end, side, x, material, time) {
      const [euler, given] = [law([material]), end.given?.(model, time, material)];
      if (end.kind === "open") {
        const speed = model.constant(end.speed ?? 0);
        return { speed, ...farField(euler, given && flowOf(euler, given), time)(nodesAt(x, side, speed)) };
      }
      const wall = holding(euler, velocity, () => given?.[0] ?? model.constant(0), time)(nodesAt(x, side));
      return { ...wall, speed: soundIn(wall.sides[0], x, [material]).stream };
    },
  };
}

export function acousticMedium(law: AcousticLaw): Medium {
  const { variables, budgets } = law;
  return {
    ...{ variables, budgets, velocity: 1, families: [-1, 0, 1] },
    addTo: (model) => acousticEquations(model, law),
    relations: (trace) => new AcousticRelations(law, trace),
  };
}
