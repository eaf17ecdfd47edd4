// A cross-section of the shock layer as dx/dτ = q(x), on Fourier nodes round the body and Chebyshev nodes across.

import type { Grid } from "../../accuracy/discretisation.js";
import { boundaryRate } from "../../gas/boundary.js";
import { type Matrix, rowMatrix } from "../../linalg/matrix.js";
import { sumOfProducts } from "../../model/arithmetic.js";
import { columnsOf, type Field, join, repeatEach, slotRange, withColumns } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { type ChebyshevGrid, chebyshevGrid, modalFilter } from "../../spectral/chebyshev.js";
import { type HalfCircle, halfCircle, type Parity } from "../../spectral/fourier.js";
import { crowded } from "../../spectral/piecewise.js";
import type { StreamGas } from "../marching/stream.js";
import { declared } from "../marching/wall.js";
import {
  ellipse,
  euler,
  growth,
  loads,
  motion,
  shear,
  shockFrame,
  slopesBehind,
  sound,
  tangency,
} from "./equations.js";

export const VARIABLES = ["logP", "a", "b", "entropy"] as const;
export type Variable = (typeof VARIABLES)[number];
export const parityOf = (name: string): Parity => (name === "b" ? "odd" : "even");

/** The body at one z, with the derivatives of its radius and aspect. */
export type Station = Record<"z" | "radius" | "radiusZ" | "aspect" | "aspectZ", Field>;

export interface SectionPlan {
  readonly stream: StreamGas;
  /** How strongly the nodes crowd to the wall and to the shock. */
  readonly crowding: readonly [number, number];
  /** A typical slope of the wall, and gap between it and the shock. */
  readonly slope: number;
  readonly gap: number;
}

/** Fields come in rows from the wall to the shock. `loads` holds the axial force, the normal force and the moment. */
export interface Section {
  readonly around: HalfCircle;
  readonly across: ChebyshevGrid;
  readonly fields: Record<
    | Variable
    | "gap"
    | "shockSlope"
    | "loads"
    | "wall"
    | "u"
    | "gamma"
    | "temperature"
    | "wallSlope"
    | "slowness"
    | "speed",
    Field
  >;
}

/**
 * On a cone at incidence every streamline ends on one ray, where the entropy has no single value. So the highest
 * terms of each field are damped, and those of the entropy from lower down. The rates are tuned.
 */
function damping(name: string, count: number): (degree: number) => number {
  const [start, power] = name === "entropy" ? [0, 6] : [0.5, 4];
  return (degree) => 2 * count * (Math.max(0, degree / (count - 1) - start) / (1 - start)) ** power;
}

/** The model must have the parameter `incidence`. */
export function addSection(model: Model, plan: SectionPlan, station: Station, [meridians, rows]: Grid): Section {
  const [around, across] = [halfCircle(meridians), crowded(chebyshevGrid(rows), ...plan.crowding)];
  const gas = plan.stream.addTo(model);
  const [zero, one, phi] = [0, 1, around.nodes].map((value) => model.constant(value));
  const atWall = (field: Field): Field => field.subarray(0, meridians);
  const atShock = (field: Field): Field => field.subarray(-meridians);
  const inside = (field: Field): Field => field.subarray(meridians, -meridians);
  // No gas crosses the plane of symmetry.
  const offPlane = Array.from({ length: meridians - 2 }, (_, j) => j + 1);
  const below = meridians * (rows - 1);
  const state = {
    logP: model.state("logP", below),
    a: model.state("a", below - meridians, plan.slope),
    b: model.state("b", offPlane.length * (rows - 1), plan.slope),
    entropy: model.state("entropy", below),
    gap: model.state("gap", meridians, plan.gap),
    shockSlope: model.state("shockSlope", meridians, plan.gap),
    loads: model.state("loads", 3, plan.slope ** 2),
  };
  const { gap, shockSlope } = state;
  const [everyMeridian, belowShock] = [slotRange(0, meridians), slotRange(0, rows - 1)];
  for (const [variable, nodes] of [
    ["logP", [everyMeridian, belowShock]],
    ["a", [everyMeridian, belowShock.subarray(1)]],
    ["b", [offPlane, belowShock]],
    ["entropy", [everyMeridian, belowShock]],
    ["gap", [everyMeridian, [rows - 1]]],
    ["shockSlope", [everyMeridian, [rows - 1]]],
  ] as const)
    model.locate(state[variable], { variable, block: 0, nodes });

  const body = { phi, ...ellipse(model, { ...station, phi }) };
  const gapPhi = model.applyToRows(around.derivative("even"), gap);
  const frame = shockFrame(model, {
    ...body,
    gap,
    gapPhi,
    shockSlope,
    speed: gas.speed,
    incidence: declared(model, "incidence"),
  });
  const jump = gas.jump({ logP: zero, carried: gas.upstream, materials: [0] }, frame.inflow, [0]);
  const behind = slopesBehind(model, { ...frame, shockSlope, inflowBehind: jump.inflow });
  const b = withColumns(repeatEach(zero, below), meridians, offPlane, state.b);
  const flow = {
    logP: join(state.logP, jump.logP),
    a: join(tangency(model, { ...body, b: atWall(b) }).a, state.a, behind.a),
    b: join(b, behind.b),
    entropy: join(state.entropy, jump.carried[0]),
  };
  const describe = (
    at: (field: Field) => Field,
  ): ReturnType<typeof motion> & Record<"a" | "b" | "gamma" | "temperature", Field> => {
    const local = {
      a: at(flow.a),
      b: at(flow.b),
      ...gas.properties({ logP: at(flow.logP), carried: [at(flow.entropy)], materials: [0] }),
    };
    return { ...local, ...motion(model, { ...local, totalEnthalpy: gas.totalEnthalpy }) };
  };
  const [local, onWall, onShock] = [(field: Field): Field => field, atWall, atShock].map(describe);
  const each = <Suffix extends string>(
    suffix: Suffix,
    of: (name: Variable) => Field,
  ): Record<`${Variable}${Suffix}`, Field> =>
    byName(
      VARIABLES.map((name) => `${name}${suffix}` as const),
      VARIABLES.map(of),
    );
  const roundFilter = (name: string): Matrix => around.filter(parityOf(name), damping(name, meridians));
  const rates = euler(model, {
    ...{ ...body, ...local, gap, gapPhi, shockSlope, f: repeatEach(model.constant(across.nodes), meridians) },
    ...each("F", (name) => model.applyToColumns(across.derivative, flow[name])),
    ...each("Phi", (name) => model.applyToRows(around.derivative(parityOf(name)), flow[name])),
    ...each("Loss", (name) => {
      const losses = [
        model.applyToColumns(modalFilter(rows, damping(name, rows)), flow[name]),
        model.applyToRows(roundFilter(name), flow[name]),
      ];
      return sumOfProducts(model, [one, one], losses);
    }),
  });

  const soundAt = (
    at: (field: Field) => Field,
    here: typeof local,
    twist: Field,
    sign: number,
  ): Parameters<typeof boundaryRate>[2] => {
    const { ofA, ofB } = sound(model, { ...here, twist, sign: model.constant(sign) });
    return {
      weights: [one, ofA, ofB],
      values: [flow.logP, flow.a, flow.b].map(at),
      rates: [rates.logPRate, rates.aRate, rates.bRate].map(at),
    };
  };
  const clock = [model.time, one] as const;
  const wallLogP = boundaryRate(model, atWall(flow.logP), soundAt(atWall, onWall, body.wallTwist, -1), [clock]);
  const sliding = shear(model, { ...onWall, ...body });
  const byField = VARIABLES.map((name) => [atWall(flow[name]), atWall(rates[`${name}Rate`])] as const);
  const sides = (field: Field): Field => columnsOf(field, meridians, offPlane);
  const shearWave = {
    weights: [sides(sliding.ofV), one],
    values: [sliding.v, sliding.w].map(sides),
    rates: model.ratesOf([sliding.v, sliding.w], byField).map(sides),
  };
  const wallB = boundaryRate(model, sides(atWall(b)), shearWave, [clock, [atWall(flow.logP), wallLogP], byField[3]]);
  model.evolve(state.logP, join(wallLogP, inside(rates.logPRate)));
  model.evolve(state.a, inside(rates.aRate));
  model.evolve(state.b, join(wallB, sides(inside(rates.bRate))));
  model.evolve(state.entropy, rates.entropyRate.subarray(0, below));
  model.evolve(gap, frame.gapRate);
  model.evolve(
    shockSlope,
    boundaryRate(model, shockSlope, soundAt(atShock, onShock, frame.twist, 1), [clock, [gap, frame.gapRate]]),
  );
  const { axial, normal, moment } = loads(model, { ...body, logP: atWall(flow.logP) });
  const load = model.applyToRows(rowMatrix([...around.weights]), join(axial, normal, moment));
  model.evolve(state.loads, growth(model, { load, total: state.loads, power: model.constant([2, 2, 3]) }).rate);
  model.requirePositive(gap, "the shock has reached the wall");
  model.requirePositive(local.margin, "the flow along the axis turns subsonic");

  return { around, across, fields: { ...state, ...local, ...flow, ...body, speed: gas.speed } };
}
