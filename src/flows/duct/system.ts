import { assemble, type Domain } from "../../blocks/assemble.js";
import { Block } from "../../blocks/block.js";
import type { Condition } from "../../blocks/law.js";
import { type Face, Mesh } from "../../blocks/mesh.js";
import { sonic } from "../../equations/boundaries.js";
import type { Euler } from "../../equations/euler.js";
import type { BuiltLine } from "../../methods/line-discretisation.js";
import { difference } from "../../model/arithmetic.js";
import { type Field, type Fields, first, join, last, mapValues, repeatEach } from "../../model/field.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import { type DuctFlow, ductLaw } from "./equations.js";
import { addArea, addDuctGas, addEnds } from "./inputs.js";
import { type DuctLayout, layOut, type MachBranch, type SizedThroat } from "./layout.js";
import type { Regime } from "./regime.js";
import type { DuctSpec } from "./schema.js";

const performance = pointwise(
  "duct performance",
  ["massFlow", "u", "pressure", "area", "back", "entropy", "inletEntropy", "entropyUnit"],
  {
    thrust: "massFlow*u + (pressure - back)*area",
    totalPressureLoss: "-expm1(entropyUnit*(inletEntropy - entropy))",
  },
);

const margin = pointwise("margin against a shock at the exit", ["logP", "back"], { excess: "exp(logP) - back" });
const place = pointwise("nodes of a duct", ["left", "right", "xi"], { width: "right - left", x: "left + xi*width" });
const wideningOf = pointwise("widening of a duct", ["area", "areaXi", "width"], { widening: "areaXi/(area*width)" });

const VARIABLES = ["logP", "u", "entropy"] as const;

export interface BuiltDuct extends BuiltLine {
  readonly domains: readonly (DuctFlow & Fields<"x"> & { readonly branch: MachBranch })[];
  /** For a supersonic outlet: how far the pressure behind a shock at the exit would stand above that outside. */
  readonly outletMargin?: Field;
  readonly roomBehindShock?: Field;
}

function addGeometry(model: Model, spec: DuctSpec, mesh: Mesh, { points, branches, shock }: DuctLayout): Fields {
  const ends = join(...points.map(({ x }) => x));
  const xi = mesh.coordinate(model, 0);
  const { x, width } = place(model, { left: mesh.byBlock(ends), right: mesh.byBlock(ends.subarray(1)), xi });
  const areas = branches.flatMap((branch, k) => {
    const [left, right, inner] = [points[k], points[k + 1], mesh.on(k, x).subarray(1, -1)];
    const inside = branch === "sonic" ? left.area : addArea(model, spec, inner, left.low, right.high);
    return [left.area, repeatEach(inside, inner.length / inside.length), right.area];
  });
  const area = join(...areas);
  return {
    ...{ x, width, area, ...wideningOf(model, { area, width, areaXi: mesh.derivatives(model, { area }, 0).area }) },
    nodeSpeed: model.ratesOf([x], shock ? [[shock.x, shock.speed]] : [])[0],
    isPlain: mesh.byBlock(model.constant(branches.map((branch) => Number(branch === "transonic")))),
  };
}

/** A shock lies between two faces. Every other point within the duct is a joint, and a sonic one also has a condition. */
function boundariesOf(
  law: Euler,
  mesh: Mesh,
  { points, branches, shock }: DuctLayout,
): Pick<Domain, "joints" | "boundaries"> {
  const [joints, boundaries]: [[Face, Face][], [Condition, Face, Face?][]] = [[], []];
  for (const [k, { x, condition }] of points.entries()) {
    const before = mesh.face(0, 1, k > 0 ? [k - 1] : []);
    const after = mesh.face(0, -1, k < branches.length ? [k] : []);
    if (x !== shock?.x && k > 0 && k < branches.length) joints.push([before, after]);
    if (condition) boundaries.push(x === shock?.x ? [condition, after, before] : [condition, k > 0 ? before : after]);
    if (branches[k] === "sonic") boundaries.push([sonic(law), { ...before, nodes: mesh.nodesOf(k).subarray(1, -1) }]);
  }
  return { joints, boundaries };
}

/** A duct as dx/dτ = q(x), in blocks that are parted at the throat and at the shock. */
export function buildDuct(spec: DuctSpec, throat: SizedThroat, regime: Regime, count: number): BuiltDuct {
  const model = new Model();
  const nodes = chebyshevGrid(count);
  const gas = addDuctGas(model, spec, regime.typical);
  const speedScale = Math.sqrt(regime.typical);
  const law = ductLaw(model, gas, speedScale);
  const given = addEnds(model, spec);
  const layout = layOut(model, law, { spec, throat, regime, given, gas });
  const { branches, shock } = layout;
  const mesh = new Mesh(branches.map(() => new Block([nodes])));
  const geometry = addGeometry(model, spec, mesh, layout);
  const assembled = assemble(model, law, { mesh, geometry, ...boundariesOf(law, mesh, layout) });
  for (const rate of assembled.rates) model.evolve(...rate);
  const flow = { ...geometry, ...assembled.flow } as DuctFlow & Fields<"x" | "width">;
  const domains = branches.map((branch, k) => ({ ...mapValues(flow, (field) => mesh.on(k, field)), branch }));
  if (shock) {
    const [ahead, behind] = domains.slice(-2);
    // Without this the equations have false roots, with a subsonic stream ahead of the shock.
    model.requirePositive(
      difference(model, first(behind.logP), last(ahead.logP)),
      "the shock has faded to a sound wave",
    );
    for (const { width } of domains.slice(0, -1))
      model.requirePositive(first(width), "the shock has reached the throat or the inlet");
    model.requirePositive(first(behind.width), "the shock has left through the outlet");
  }

  // Stored checkpoints and reduced models hold the state in this order: the shock, each point, and each block.
  const ofShock = shock ? { shockPosition: shock.x, shockSpeed: shock.speed } : {};
  const named = (fields: Fields<(typeof VARIABLES)[number]>, part: (field: Field) => Field): [string, Field][] =>
    VARIABLES.map((name) => [name, part(fields[name])]);
  const points = [named(flow, first), ...domains.map((domain) => named(domain, last))];
  if (branches.at(-1) === "subsonic" && !given["outlet.density"]) points.at(-1)?.reverse();
  model.arrange([
    ...Object.entries(ofShock),
    ...points.flat(),
    ...domains.flatMap((domain) => named(domain, (all) => all)),
  ]);

  const exit = mapValues(flow, last);
  const back = given["outlet.pressure"] ?? (given["outlet.density"] ? exit.pressure : model.constant(0));
  const outputs = {
    ...(shock ? { shockPosition: shock.x } : {}),
    ...{ exitMach: exit.mach, massFlow: exit.massFlow },
    ...performance(model, { ...exit, back, inletEntropy: first(flow.entropy), entropyUnit: gas.entropyUnit }),
    ...{ inletMach: first(flow.mach), exitPressure: exit.pressure, exitDensity: exit.density, exitVelocity: exit.u },
  };
  for (const [name, field] of Object.entries(outputs)) model.output(name, field);
  const { logP } = branches.at(-1) === "supersonic" ? gas.jump({ ...exit, inflow: exit.u }) : exit;
  const leavesSupersonic = regime.name !== "subsonic" && !shock;
  const outletMargin = leavesSupersonic && given["outlet.pressure"] ? margin(model, { logP, back }).excess : undefined;
  const roomBehindShock = shock && difference(model, exit.x, shock.x);
  const system = model.build();

  const { x, area, mach, pressure, density, u: velocity } = flow;
  return {
    ...{ system, nodes, domains, outletMargin, roomBehindShock, isGuessNear: true },
    unknowns: [...domains.flatMap((domain) => VARIABLES.map((name) => domain[name])), ...Object.values(ofShock)],
    watched: domains.flatMap(
      ({ massFlow, totalEnthalpy, entropy }) =>
        [
          [massFlow, regime.massFlow],
          [totalEnthalpy, 3 * regime.typical],
          [entropy, 1],
        ] as const,
    ),
    columns: { x, area, mach, pressure, density, velocity },
    outputScales: {
      shockPosition: spec.domain[1] - spec.domain[0],
      totalPressureLoss: 1,
      thrust: regime.massFlow * speedScale,
    },
    firstGuess() {
      const position = shock ? [[shock.x, [regime.shock as number]] as const] : [];
      const read = system.inspect(0, system.stateFrom(position));
      const profiles = domains.flatMap((domain, k) => {
        const isBehindShock = shock !== undefined && k === domains.length - 1;
        const areas = read(domain.area);
        const streams = Array.from(read(domain.x), (x, i) => regime.streamAt(x, areas[i], isBehindShock));
        return VARIABLES.map(
          (name) => [domain[name], streams.map((stream) => stream[name === "u" ? "speed" : name])] as const,
        );
      });
      return system.stateFrom([...position, ...profiles]);
    },
  };
}
