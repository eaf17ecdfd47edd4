// The characteristic boundary conditions of Euler's equations (Chakravarthy, 1983), with the constrained values
// eliminated. Their rates of change come from autodiff, so none is derived by hand.
import {
  type Boundary,
  type BoundaryNodes,
  type Condition,
  type Evaluation,
  freeVariables,
  withRates,
} from "../blocks/law.js";
import { restrict } from "../blocks/mesh.js";
import type { ShockSide, ThermodynamicState } from "../gas/gas.js";
import { product, sumOfProducts } from "../model/arithmetic.js";
import { type Field, type Fields, mapValues, type Rate } from "../model/field.js";
import { byName } from "../model/kernel.js";
import { pointwise } from "../model/pointwise.js";
import { type Euler, renamed } from "./euler.js";

/** The change of a boundary's acoustic variables when its sources change at the rates paired with them. */
function changeOf({ model, waves }: Euler, flow: Fields, sources: readonly Rate[]): Fields {
  const fields = waves.acoustic.map((name) => flow[name]);
  return byName(waves.acoustic, model.ratesOf(fields, sources));
}

/**
 * Gives a boundary's one free variable the rate at which its flow keeps up with the sound that leaves, Chakravarthy's
 * (7b). `known` holds the rates of all else that moves the flow there.
 */
function followSound(law: Euler, frame: Fields, flow: Fields, inside: Evaluation, free: Field, known: Rate[]): Rate {
  const { model } = law;
  const one = model.constant(1);
  const { rate } = model.map(law.waves.balance, {
    ...{ ...frame, ...flow, ...inside.properties, ...renamed(inside.rates, "Rate") },
    ...renamed(changeOf(law, flow, [...known, [model.time, one]]), "Drift"),
    ...renamed(changeOf(law, flow, [[free, one]]), "Response"),
  });
  return [free, rate];
}

/** The Rankine-Hugoniot relations, on a shock whose normal points upstream. */
export function behindShock(law: Euler, frame: Fields, ahead: Fields): { flow: Fields; inflow: Field } {
  const { model, gas, waves } = law;
  const given = { ...frame, ...ahead, ...law.properties(ahead) };
  const { inflow } = model.map(waves.approach, given);
  const { inflow: inflowBehind, ...state } = gas.jump({ ...ahead, inflow } as ShockSide);
  const all: Fields = { ...ahead, ...state, ...model.map(waves.deflection, { ...given, inflow, inflowBehind }) };
  return { flow: mapValues(law.scales, (_, name) => all[name]), inflow };
}

export interface Shock {
  /** The state that says how fast it moves, or in a march how steep it is. */
  readonly speed: Field;
  /** The state that says where it is, with its rate. */
  readonly motion?: readonly Rate[];
  /** The gas ahead, if that is given. Otherwise the shock lies between two faces, and the second is upstream. */
  readonly ahead?: Fields;
}

/** The gas behind follows from that ahead and the shock's speed, whose rate is Brooks and Powers (62)-(68). */
export function fittedShock(
  law: Euler,
  { speed, motion = [], ahead: stream }: Shock,
): (face: BoundaryNodes) => Boundary {
  return (face) => {
    const [frame, ahead] = [law.frame(face), stream ?? freeVariables(law, face)];
    const { flow, inflow } = behindShock(law, frame, ahead);
    law.model.requirePositive(inflow, "the gas flows backwards through the shock");
    return {
      sides: stream ? [flow] : [flow, ahead],
      close(inside, upstream) {
        const known = [...motion, ...(stream ? [] : withRates(ahead, upstream.rates))];
        return [...known, followSound(law, frame, flow, inside, speed, known)];
      },
    };
  };
}

const reflection = pointwise("reflected sound", ["rate", "drift", "change", "response"], {
  amplitude: "(rate - drift)/(response - change)",
});

/**
 * One variable follows from the others, as the pressure at an outlet or the normal velocity at a wall does. The rates
 * of the rest are the law's, plus as much entering sound as keeps that so.
 */
export function holding(
  law: Euler,
  name: string,
  value: (free: Fields, frame: Fields, face: BoundaryNodes) => Field,
  time: Field = law.model.time,
): (face: BoundaryNodes) => Boundary {
  const { model, waves } = law;
  return (face) => {
    const [frame, free] = [law.frame(face), freeVariables(law, face, [name])];
    const flow = { ...free, [name]: value(free, frame, face) };
    const close = ({ rates, properties }: Evaluation): Rate[] => {
      const [zero, one] = [model.constant(0), model.constant(1)];
      const sound: Fields = { logP: one, ...model.map(waves.entering, { ...frame, ...flow, ...properties }) };
      const [drift] = model.ratesOf([flow[name]], [...withRates(free, rates), [time, one]]);
      const [response] = model.ratesOf(
        [flow[name]],
        withRates(
          free,
          mapValues(free, (_, each) => sound[each] ?? zero),
        ),
      );
      const { amplitude } = reflection(model, { rate: rates[name], drift, change: sound[name] ?? zero, response });
      return Object.entries(free).map(([each, state]) => [
        state,
        sound[each] ? sumOfProducts(model, [amplitude], [sound[each]], rates[each]) : rates[each],
      ]);
    };
    return { sides: [flow], close };
  };
}

/** No gas crosses it. That fixes one of the velocity's variables, which must not lie along the wall. */
export function slipWall(law: Euler, held: string): Condition {
  return holding(law, held, (free, frame) => law.model.map(law.waves.tangency[held], { ...frame, ...free })[held]);
}

const speedFromRest = pointwise("speed from rest", ["totalEnthalpy", "enthalpy"], {
  drop: "totalEnthalpy - enthalpy",
  speed: "sqrt(2*drop)",
});

/** The gas comes from a state of rest, along a unit vector whose components lie on the mesh. */
export function subsonicInlet(law: Euler, rest: ThermodynamicState, direction: readonly Field[]): Condition {
  const { model, gas, waves } = law;
  return (face) => {
    const state = { ...rest, logP: face.state("logP") };
    const { drop, speed } = speedFromRest(model, {
      totalEnthalpy: gas.properties(rest).enthalpy,
      enthalpy: gas.properties(state).enthalpy,
    });
    model.requirePositive(drop, "the flow at the inlet has stopped or reversed");
    const velocity = direction.map((component) => product(model, speed, restrict({ component }, face.nodes).component));
    const flow = { ...state, ...byName(waves.form.names, velocity) };
    return { sides: [flow], close: (inside) => [followSound(law, law.frame(face), flow, inside, state.logP, [])] };
  };
}

export const soundSpeed = pointwise("speed of sound", ["gamma", "temperature"], { u: "sqrt(gamma*temperature)" });

/** Holds the gas along a line at the speed of sound. Entropy and one sound wave come from the face upstream. */
export function sonic(law: Euler): Condition {
  return (face) => {
    const free = freeVariables(law, face, ["u"]);
    const flow = { ...free, ...soundSpeed(law.model, law.gas.properties(free as ThermodynamicState)) };
    const close = (inside: Evaluation): Rate[] => {
      const { logP, ...carried } = free;
      const known = withRates(carried, inside.rates);
      return [...known, followSound(law, law.frame(face), flow, inside, logP, known)];
    };
    return { sides: [flow], close };
  };
}

/** Each wave that enters brings the change of the gas `outside`. If that is steady, nothing is reflected. */
export function farField(
  law: Euler,
  outside?: Fields,
  time: Field = law.model.time,
): (face: BoundaryNodes) => Boundary {
  const { model } = law;
  return (face) => {
    const flow = freeVariables(law, face);
    const fields = Object.keys(flow).map((name) => outside?.[name] ?? model.constant(0));
    const changes = byName(Object.keys(flow), model.ratesOf(fields, [[time, model.constant(1)]]));
    return { sides: [flow], close: (inside) => withRates(flow, law.upwind(face, flow, inside, changes)) };
  };
}
