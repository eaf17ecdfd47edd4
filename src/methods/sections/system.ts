// A cross-section of the shock layer as dx/dτ = q(x), on Fourier nodes round the body and Chebyshev nodes across.

import type { Grid } from "../../accuracy/discretisation.js";
import { assemble } from "../../blocks/assemble.js";
import { Block } from "../../blocks/block.js";
import { Mesh } from "../../blocks/mesh.js";
import { fittedShock, slipWall } from "../../equations/boundaries.js";
import { eulerLaw, renamed } from "../../equations/euler.js";
import { type Field, type Fields, join, mapValues, pick } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { recordOf } from "../../model/records.js";
import { type ChebyshevGrid, chebyshevGrid } from "../../spectral/chebyshev.js";
import { type HalfCircle, halfCircle } from "../../spectral/fourier.js";
import { crowded } from "../../spectral/piecewise.js";
import type { StreamGas } from "../marching/stream.js";
import { declared } from "../parameters.js";
import { ellipse, freeStream, growth, loads, motion, opening, sectionKernels, VARIABLES } from "./equations.js";

type Variable = (typeof VARIABLES)[number];
/** These have one value on each meridian. */
type OnRing = "wall" | "wallSlope" | "gap" | "shockSlope";

const [AROUND, ACROSS] = [0, 1];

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
  readonly block: Block;
  readonly around: HalfCircle;
  readonly across: ChebyshevGrid;
  readonly fields: Fields<Variable | OnRing | "u" | "gamma" | "temperature" | "slowness" | "loads" | "speed">;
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
  const [around, odd] = [halfCircle(meridians, "even"), halfCircle(meridians, "odd")];
  const across = crowded(chebyshevGrid(rows), ...plan.crowding);
  // No gas crosses the plane of symmetry, so b is odd about it.
  const block = new Block([around, across], { b: [odd, across] });
  const mesh = new Mesh([block]);
  const ring = mesh.along(AROUND);
  const stream = plan.stream.addTo(model);
  const law = eulerLaw(model, sectionKernels, {
    ...{ gas: stream.gasOf([0]), totalEnthalpy: stream.totalEnthalpy, scale: plan.slope },
    extra(local) {
      const flow = recordOf(VARIABLES, (name) => local[name]);
      const round = mesh.apply(model, flow, AROUND, (basis, name) =>
        (basis as HalfCircle).filter(damping(name, meridians)),
      );
      const outwards = mesh.apply(model, flow, ACROSS, (_, name) =>
        halfCircle(rows, "even").filter(damping(name, rows)),
      );
      return { ...renamed(round, "RoundLoss"), ...renamed(outwards, "AcrossLoss") };
    },
  });

  const [gap, shockSlope] = [model.state("gap", meridians, plan.gap), model.state("shockSlope", meridians, plan.gap)];
  const total = model.state("loads", 3, plan.slope ** 2);
  const [phi, zero] = [model.constant(around.nodes), model.constant(0)];
  const body = { phi, ...ellipse(model, { ...station, phi }) };
  const onRing = { ...body, gap, shockSlope, gapPhi: ring.derivatives(model, { gap }, 0).gap };
  const ahead = { logP: zero, entropy: zero, ...freeStream(model, { phi, incidence: declared(model, "incidence") }) };
  const [wall, shock] = [mesh.face(ACROSS, -1), mesh.face(ACROSS, 1)];
  const { flow, rates } = assemble(model, law, {
    mesh,
    geometry: { ...mapValues(onRing, (field) => mesh.spread(AROUND, field)), f: mesh.coordinate(model, ACROSS) },
    boundaries: [
      [slipWall(law, "a"), wall],
      [fittedShock(law, { ahead, speed: shockSlope, motion: [[gap, opening(model, onRing).gapRate]] }), shock],
    ],
  });
  for (const rate of rates) model.evolve(...rate);
  for (const [name, field] of Object.entries({ gap, shockSlope })) mesh.locate(model, name, field, undefined, shock);
  // Stored reduced models hold the state in this order.
  model.arrange(VARIABLES.map((name) => [name, flow[name]]));

  const { axial, normal, moment } = loads(model, { ...body, logP: pick(flow.logP, wall.nodes) });
  const load = join(...[axial, normal, moment].map((each) => ring.integral(model, each)));
  model.evolve(total, growth(model, { load, total, power: model.constant([2, 2, 3]) }).rate);
  const local = flow as Fields<Variable | "temperature" | "gamma" | "enthalpy" | "totalEnthalpy">;
  const { u, slowness, margin } = motion(model, local);
  model.requirePositive(gap, "the shock has reached the wall");
  model.requirePositive(margin, "the flow along the axis turns subsonic");
  return { block, around, across, fields: { ...local, ...onRing, u, slowness, loads: total, speed: stream.speed } };
}
