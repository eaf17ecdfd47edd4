// A row of subdomains and fronts as dx/dτ = q(x).
//
// A new subdomain has almost no width, and one between two fronts that meet loses it all. So the state holds the widths'
// logarithms, and τ is not the time but a clock that slows as fast as any width changes (Sundman's transformation).
// While a subdomain opens or closes τ is ln |t − t₀|, in which the start of a Riemann problem is a steady state.

import { assemble, type Domain } from "../../blocks/assemble.js";
import type { Side } from "../../blocks/block.js";
import { Block } from "../../blocks/block.js";
import { Mesh } from "../../blocks/mesh.js";
import { matrixFrom, rowMatrix } from "../../linalg/matrix.js";
import { difference, product } from "../../model/arithmetic.js";
import { type Field, join, mapValues, pick, type Rate, repeatEach } from "../../model/field.js";
import { memoised } from "../../model/memoised.js";
import { pointwise } from "../../model/pointwise.js";
import type { TapeSystem } from "../../model/tape-system.js";
import { gridOf } from "../interpolant.js";
import { modelWith } from "../parameters.js";
import type { MediumEquations } from "./medium.js";
import type { FrontProblem } from "./problem.js";
import { nodesOf, type Snapshot } from "./snapshot.js";

const widths = pointwise("widths of subdomains", ["logWidth"], { width: "exp(logWidth)" });
const place = pointwise("nodes of a subdomain", ["left", "width", "leftSpeed", "rightSpeed", "xi"], {
  x: "left + xi*width",
  nodeSpeed: "leftSpeed + xi*(rightSpeed - leftSpeed)",
});
// A second clock counts the changes that could outgrow a subdomain's nodes: of its width, once that is wide enough to
// matter, and of its steepest part.
const opening = pointwise("opening of a subdomain", ["width", "leftSpeed", "rightSpeed", "threshold"], {
  growth: "(rightSpeed - leftSpeed)/width",
  square: "growth^2",
  share: "(width/(width + threshold))^2",
  change: "share*square/4",
});
const steepening = pointwise("steepening of a subdomain", ["slope", "width", "share"], {
  change: "share*(slope/width)^2/8",
});
const clock = pointwise("clocks of the fronts", ["squares", "changes", "pace"], {
  timeRate: "1/sqrt(1/pace^2 + squares)",
  ageRate: "sqrt(1/pace^2 + changes)",
});
const crossing = pointwise("flux through an end", ["flux", "density", "speed"], { rate: "flux - speed*density" });

const blockOf = memoised((count: number) => new Block([gridOf(count)]), 64);

/** The output that falls to zero at the phase's deadline. */
export const REMAINING = "remaining";

export interface FrontSystem {
  readonly system: TapeSystem;
  /** The snapshot that it was built for. */
  readonly layout: Snapshot;
  /** Where the model holds a snapshot's numbers. `age` is the second clock, which starts at 0. */
  readonly fields: Readonly<Record<"time" | "age" | "origin" | "logWidth" | "width" | "speeds" | "crossed", Field>>;
  /** For each subdomain, each variable at its nodes. */
  readonly values: readonly (readonly Field[])[];
}

/** Fronts of one kind and family share their steps. Returns each such boundary on its faces, and every front's speed. */
function addFronts(
  equations: MediumEquations,
  { phases }: FrontProblem,
  { fronts, subdomains, phase }: Snapshot,
  { mesh, positions, time }: { mesh: Mesh; positions: Field; time: Field },
): { boundaries: Domain["boundaries"]; speeds: Field } {
  const count = subdomains.length;
  const families = new Map<string, number[]>();
  for (const [k, { kind, family }] of fronts.entries()) {
    const key = kind === "end" ? `end ${k}` : `${kind} ${family}`;
    if (k < count || kind === "end") families.set(key, [...(families.get(key) ?? []), k]);
  }
  const speeds = new Int32Array(count + 1);
  const boundaries = Array.from(families.values(), (members): Domain["boundaries"][number] => {
    const [{ kind, family }, x] = [fronts[members[0]], pick(positions, members)];
    const [left, right] = [count - 1, 0].map((shift) => members.map((k) => (k + shift) % count));
    const [leftMaterials, rightMaterials] = [left, right].map((beside) => beside.map((k) => subdomains[k].material));
    const side: Side = members[0] === 0 ? -1 : 1;
    const end = kind === "end" ? phases[phase].ends?.[(side + 1) / 2] : undefined;
    const boundary = end
      ? equations.end(end, side, x, (side < 0 ? rightMaterials : leftMaterials)[0], time)
      : equations[kind === "jump" ? "jumps" : "kinks"]({ family, x, leftMaterials, rightMaterials });
    for (const [index, k] of members.entries()) speeds[k] = boundary.speed[index];
    const [before, after] = [mesh.face(0, 1, left), mesh.face(0, -1, right)];
    return end ? [() => boundary, side < 0 ? after : before] : [() => boundary, before, after];
  });
  // In a ring the last front is the first again.
  if (fronts[0].kind !== "end") speeds[count] = speeds[0];
  return { boundaries, speeds };
}

export function buildFronts(problem: FrontProblem, layout: Snapshot, tolerance: number): FrontSystem {
  const [{ medium }, { subdomains }] = [problem, layout];
  const count = subdomains.length;
  const model = modelWith(problem.parameters);
  const equations = medium.addTo(model);

  const [time, age, origin] = ["time", "age", "origin"].map((name) => model.state(name, 1));
  const logWidth = model.state("logWidth", count);
  const crossed = model.state("crossed", layout.crossed.length);
  const { width } = widths(model, { logWidth });
  const positions = model.applyToColumns(
    matrixFrom(count + 1, count + 1, (i, j) => Number(j <= i)),
    join(origin, width),
  );
  const mesh = new Mesh(subdomains.map((subdomain) => blockOf(nodesOf(subdomain))));
  const { boundaries, speeds } = addFronts(equations, problem, layout, { mesh, positions, time });
  const edges = { width, leftSpeed: speeds.subarray(0, -1), rightSpeed: speeds.subarray(1) };
  const spread = mapValues({ ...edges, left: positions }, (field) => mesh.byBlock(field));
  const geometry = { width: spread.width, ...place(model, { ...spread, xi: mesh.coordinate(model, 0) }) };
  const materials = [...mesh.byBlock(subdomains.map(({ material }) => material))];
  const { flow, rates } = assemble(model, equations.law(materials), { mesh, geometry, boundaries });
  const variables = medium.variables.map((name) => flow[name]);

  const threshold = model.constant((problem.extent(layout.time) * Math.sqrt(tolerance)) / 30);
  const { growth, square, share, change } = opening(model, { ...edges, threshold });
  const evolving: Rate[] = [[time, model.constant(1)], [origin, speeds.subarray(0, 1)], [logWidth, growth], ...rates];
  const outer = [0, mesh.size - 1];
  const { densities, fluxes } = equations.conserved({
    values: variables.map((field) => pick(field, outer)),
    x: pick(geometry.x, outer),
    materials: outer.map((node) => materials[node]),
  });
  const bySide = (fields: Field[]): Field =>
    join(...[0, 1].flatMap((side) => fields.map((field) => field.subarray(side, side + 1))));
  const speed = repeatEach(pick(speeds, [0, count]), fluxes.length);
  evolving.push([crossed, crossing(model, { flux: bySide(fluxes), density: bySide(densities), speed }).rate]);

  const sum = (field: Field): Field => model.applyToColumns(rowMatrix(new Array(field.length).fill(1)), field);
  const steep = steepening(model, {
    slope: flow[`${medium.variables[medium.velocity]}Xi`],
    width: spread.width,
    share: mesh.byBlock(share),
  });
  const { timeRate, ageRate } = clock(model, {
    squares: sum(square),
    changes: sum(join(change, steep.change)),
    pace: model.constant(problem.pace(layout.time)),
  });
  evolving.push([age, ageRate]);
  model.evolve(
    join(...evolving.map(([state]) => state)),
    product(model, join(...evolving.map(([, rate]) => rate)), timeRate),
  );
  model.output(REMAINING, difference(model, problem.phases[layout.phase].deadline(model), time));
  const fields = { time, age, origin, logWidth, width, speeds, crossed };
  const values = subdomains.map((_, k) => variables.map((field) => mesh.on(k, field)));
  return { system: model.build(), layout, fields, values };
}
