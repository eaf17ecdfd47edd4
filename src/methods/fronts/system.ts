// A row of subdomains and fronts as dx/dτ = q(x).
//
// A new subdomain has almost no width, and one between two fronts that meet loses it all. So the state holds the widths'
// logarithms, and τ is not the time but a clock that slows as fast as any width changes (Sundman's transformation).
// While a subdomain opens or closes τ is ln |t − t₀|, in which the start of a Riemann problem is a steady state.
import { matrixFrom, rowMatrix } from "../../linalg/matrix.js";
import { difference, product, quotient } from "../../model/arithmetic.js";
import { type Field, join, repeatEach } from "../../model/field.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { TapeSystem } from "../../model/tape-system.js";
import { type Closure, declare, type Equations, type Side } from "./medium.js";
import type { FrontProblem } from "./problem.js";
import { gridOf, nodesOf, type Snapshot } from "./snapshot.js";

const widths = pointwise("widths of subdomains", ["logWidth"], { width: "exp(logWidth)" });
const place = pointwise("nodes of a subdomain", ["left", "width", "leftSpeed", "rightSpeed", "xi"], {
  x: "left + xi*width",
  nodeSpeed: "leftSpeed + xi*(rightSpeed - leftSpeed)",
});
// A second clock counts the changes that could outgrow a subdomain's nodes: of its width, once that is wide enough to
// matter, and of its steepest part.
const opening = pointwise("opening of a subdomain", ["width", "leftSpeed", "rightSpeed", "telling"], {
  growth: "(rightSpeed - leftSpeed)/width",
  square: "growth^2",
  share: "(width/(width + telling))^2",
  change: "share*square/4",
});
const steepening = pointwise("steepening of a subdomain", ["slope", "share"], { change: "share*slope^2/8" });
const clock = pointwise("clocks of the fronts", ["squares", "changes", "pace"], {
  timeRate: "1/sqrt(1/pace^2 + squares)",
  ageRate: "sqrt(1/pace^2 + changes)",
});
const crossing = pointwise("flux through an end", ["flux", "density", "speed"], { rate: "flux - speed*density" });

/** The output that falls to zero at the phase's deadline. */
export const REMAINING = "remaining";

export interface FrontSystem {
  readonly system: TapeSystem;
  /** The snapshot that it was built for. */
  readonly layout: Snapshot;
  /** Where the model holds a snapshot's numbers. `age` is the second clock, which starts at 0. */
  readonly fields: Readonly<
    Record<"time" | "age" | "origin" | "logWidth" | "width" | "speeds" | "crossed" | "records" | "forecasts", Field>
  >;
  /** For each subdomain, each variable at its nodes. */
  readonly values: readonly (readonly Field[])[];
}

/** One front's part of a closure. */
interface Slot {
  readonly closure: Closure;
  readonly index: number;
}

const pick = (field: Field, indices: readonly number[]): Field => Int32Array.from(indices, (i) => field[i]);

/** Fronts of one kind and family share their steps. Returns each front's slot, and each closure with its fronts. */
function addFronts(
  equations: Equations,
  { phases }: FrontProblem,
  { fronts, subdomains, phase }: Snapshot,
  positions: Field,
  time: Field,
): { slots: Slot[]; groups: { closure: Closure; members: number[] }[] } {
  const count = subdomains.length;
  const families = new Map<string, number[]>();
  for (const [k, { kind, family }] of fronts.entries()) {
    const key = kind === "end" ? `end ${k}` : `${kind} ${family}`;
    if (k < count || kind === "end") families.set(key, [...(families.get(key) ?? []), k]);
  }
  const slots: Slot[] = [];
  const groups = Array.from(families.values(), (members) => {
    const [{ kind, family }, x] = [fronts[members[0]], pick(positions, members)];
    const [leftMaterials, rightMaterials] = [count - 1, 0].map((shift) =>
      members.map((k) => subdomains[(k + shift) % count].material),
    );
    const side: Side = members[0] === 0 ? -1 : 1;
    const end = phases[phase].ends?.[(side + 1) / 2];
    const closure =
      kind === "end" && end
        ? equations.end(end, side, x, (side < 0 ? rightMaterials : leftMaterials)[0], time)
        : equations[kind === "jump" ? "jumps" : "kinks"]({ family, x, leftMaterials, rightMaterials });
    for (const [index, k] of members.entries()) slots[k] = { closure, index };
    return { closure, members };
  });
  slots[count] ??= slots[0];
  return { slots, groups };
}

export function buildFronts(problem: FrontProblem, layout: Snapshot, tolerance: number): FrontSystem {
  const { medium } = problem;
  const { subdomains } = layout;
  const count = subdomains.length;
  const model = new Model();
  declare(model, problem.parameters);
  const equations = medium.addTo(model);

  const [time, age, origin, logWidth] = [
    model.state("time", 1),
    model.state("age", 1),
    model.state("origin", 1),
    model.state("logWidth", count),
  ];
  const [crossed, records, forecasts] = [
    model.state("crossed", layout.crossed.length),
    model.state("record", layout.records.length),
    model.state("forecast", layout.forecasts?.length ?? 0),
  ];
  const { width } = widths(model, { logWidth });
  const positions = model.applyToColumns(
    matrixFrom(count + 1, count + 1, (i, j) => Number(j <= i)),
    join(origin, width),
  );
  const { slots, groups } = addFronts(equations, problem, layout, positions, time);
  const speeds = Int32Array.from(slots, ({ closure, index }) => closure.speed[index]);

  const onSide = (front: number, side: "left" | "right", v: number): Field =>
    slots[front].closure[side][v].subarray(slots[front].index, slots[front].index + 1);
  const inner = subdomains.map((subdomain) =>
    medium.variables.map((name) => model.state(name, nodesOf(subdomain) - 2)),
  );
  const bySubdomain = inner.map((fields, k) =>
    fields.map((field, v) => join(onSide(k, "right", v), field, onSide(k + 1, "left", v))),
  );
  const subdomainOfNode = subdomains.flatMap((subdomain, k) => new Array<number>(nodesOf(subdomain)).fill(k));
  const firstNodes = subdomains.map((_, k) => subdomainOfNode.indexOf(k));
  const lastNodes = subdomains.map((subdomain, k) => firstNodes[k] + nodesOf(subdomain) - 1);
  const edges = { width, leftSpeed: speeds.subarray(0, -1), rightSpeed: speeds.subarray(1) };
  const { x, nodeSpeed } = place(model, {
    ...{ left: pick(positions, subdomainOfNode), width: pick(width, subdomainOfNode) },
    ...{ leftSpeed: pick(edges.leftSpeed, subdomainOfNode), rightSpeed: pick(edges.rightSpeed, subdomainOfNode) },
    xi: model.constant(subdomains.flatMap((subdomain) => [...gridOf(nodesOf(subdomain)).nodes])),
  });
  const nodes = {
    values: medium.variables.map((_, v) => join(...bySubdomain.map((fields) => fields[v]))),
    x,
    materials: subdomainOfNode.map((k) => subdomains[k].material),
  };
  const byXi = bySubdomain.map((fields) => model.applyToRows(gridOf(fields[0].length).derivative, join(...fields)));
  const slopes = quotient(
    model,
    join(
      ...medium.variables.flatMap((_, v) =>
        byXi.map((all, k) => all.subarray(v * nodesOf(subdomains[k]), (v + 1) * nodesOf(subdomains[k]))),
      ),
    ),
    pick(width, subdomainOfNode),
  );
  const byVariable = medium.variables.map((_, v) => slopes.subarray(v * x.length, (v + 1) * x.length));
  const rates = equations.rates(nodes, byVariable, nodeSpeed);

  const telling = model.constant((problem.extent(layout.time) * Math.sqrt(tolerance)) / 30);
  const { growth, square, share, change } = opening(model, { ...edges, telling });
  const evolving: (readonly [Field, Field])[] = [
    [time, model.constant(1)],
    [origin, speeds.subarray(0, 1)],
    [logWidth, growth],
    ...inner.flatMap((fields, k) =>
      fields.map((field, v) => [field, rates[v].subarray(firstNodes[k] + 1, lastNodes[k])] as const),
    ),
    ...groups.flatMap(({ closure, members }) =>
      closure.close(
        rates.map((rate) =>
          pick(
            rate,
            members.map((k) => lastNodes[(k + count - 1) % count]),
          ),
        ),
        rates.map((rate) =>
          pick(
            rate,
            members.map((k) => firstNodes[k % count]),
          ),
        ),
      ),
    ),
  ];
  const outer = [0, x.length - 1];
  const { densities, fluxes } = equations.conserved({
    values: nodes.values.map((field) => pick(field, outer)),
    x: pick(x, outer),
    materials: outer.map((node) => nodes.materials[node]),
  });
  const bySide = (fields: Field[]): Field =>
    join(...[0, 1].flatMap((side) => fields.map((field) => field.subarray(side, side + 1))));
  const speed = repeatEach(pick(speeds, [0, count]), fluxes.length);
  evolving.push([crossed, crossing(model, { flux: bySide(fluxes), density: bySide(densities), speed }).rate]);

  const sum = (field: Field): Field => model.applyToColumns(rowMatrix(new Array(field.length).fill(1)), field);
  const steep = steepening(model, { slope: byVariable[medium.velocity], share: pick(share, subdomainOfNode) });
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
  model.evolve(join(records, forecasts), repeatEach(model.constant(0), records.length + forecasts.length));
  model.output(REMAINING, difference(model, problem.phases[layout.phase].deadline(model), time));
  const fields = { time, age, origin, logWidth, width, speeds, crossed, records, forecasts };
  return { system: model.build(), layout, fields, values: bySubdomain };
}
