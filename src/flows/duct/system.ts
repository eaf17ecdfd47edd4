import type { BuiltLine } from "../../methods/line-discretisation.js";
import { difference } from "../../model/arithmetic.js";
import { type Field, join, repeatEach } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import { Boundaries } from "./boundaries.js";
import { addDomain, type Domain, VARIABLES } from "./domain.js";
import { addArea, addDuctGas, addEnds } from "./inputs.js";
import { type Branch, layOut, type SizedThroat } from "./layout.js";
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

export interface BuiltDuct extends BuiltLine {
  readonly domains: readonly (Domain & { readonly branch: Branch })[];
  /** For a supersonic outlet: how far the pressure behind a shock at the exit would stand above that outside. */
  readonly outletMargin?: Field;
  readonly roomBehindShock?: Field;
}

/** A duct as dx/dτ = q(x), in domains that are parted at the throat and at the shock. */
export function buildDuct(spec: DuctSpec, throat: SizedThroat, regime: Regime, count: number): BuiltDuct {
  const model = new Model();
  const nodes = chebyshevGrid(count);
  const gas = addDuctGas(model, spec, regime.typical);
  const speedScale = Math.sqrt(regime.typical);
  const kinds = new Boundaries(model, gas, speedScale);
  const given = addEnds(model, spec);
  const { points, branches, shock } = layOut(model, kinds, { spec, throat, regime, given, gas, speedScale });
  const inner = (field: Field): Field => (field.length > 1 ? field.subarray(1, -1) : field);

  const domains = branches.map((branch, k) => {
    const [left, right] = [points[k], points[k + 1]];
    const inside = branch === "sonic" ? kinds.sonicFlow(count - 2) : kinds.freeFlow(count - 2);
    const flow = byName(
      VARIABLES,
      VARIABLES.map((name) => join(left.after[name], inside[name], right.before[name])),
    );
    const areaInside = (x: Field): Field =>
      branch === "sonic" ? repeatEach(left.area, count - 2) : addArea(model, spec, inner(x), left.low, right.high);
    const domain = addDomain(model, flow, {
      gas,
      nodes,
      left: left.x,
      right: right.x,
      motion: shock ? [[shock.x, shock.speed]] : [],
      holdsThroat: branch === "transonic",
      area: (x) => join(left.area, areaInside(x), right.area),
    });
    if (branch === "sonic") kinds.keepSonic(inside, domain, inner);
    else for (const name of VARIABLES) model.evolve(inside[name], inner(domain.rates[name]));
    if (shock)
      model.requirePositive(
        difference(model, right.x, left.x),
        right === points.at(-1)
          ? "the shock has left through the outlet"
          : "the shock has reached the throat or the inlet",
      );
    return { ...domain, branch };
  });
  for (const [k, point] of points.entries()) point.close(domains[k - 1], domains[k]);
  const leavesSupersonic = regime.name !== "subsonic" && !shock;

  const along = (name: Exclude<keyof Domain, "rates">): Field => join(...domains.map((domain) => domain[name]));
  const exit = (name: Exclude<keyof Domain, "rates">): Field => along(name).subarray(-1);
  const back = given["outlet.pressure"] ?? (given["outlet.density"] ? exit("pressure") : model.constant(0));
  const atExit = byName(
    ["massFlow", "u", "pressure", "area", "entropy"],
    (["massFlow", "u", "pressure", "area", "entropy"] as const).map(exit),
  );
  const outputs = {
    ...(shock ? { shockPosition: shock.x } : {}),
    ...{ exitMach: exit("mach"), massFlow: atExit.massFlow },
    ...performance(model, { ...atExit, back, inletEntropy: points[0].after.entropy, entropyUnit: gas.entropyUnit }),
    ...{
      inletMach: along("mach").subarray(0, 1),
      exitPressure: atExit.pressure,
      exitDensity: exit("density"),
      exitVelocity: atExit.u,
    },
  };
  for (const [name, field] of Object.entries(outputs)) model.output(name, field);
  const exitShock =
    branches.at(-1) === "supersonic"
      ? gas.jump({ logP: exit("logP"), entropy: atExit.entropy, inflow: atExit.u }).logP
      : exit("logP");
  const outletMargin =
    leavesSupersonic && given["outlet.pressure"] ? margin(model, { logP: exitShock, back }).excess : undefined;
  const roomBehindShock = shock && difference(model, exit("x"), shock.x);
  const system = model.build();

  const ofShock = shock ? [shock.x, shock.speed] : [];
  return {
    ...{ system, nodes, domains, outletMargin, roomBehindShock, isGuessNear: true },
    unknowns: [...domains.flatMap((domain) => VARIABLES.map((name) => domain[name])), ...ofShock],
    watched: domains.flatMap(
      ({ massFlow, totalEnthalpy, entropy }) =>
        [
          [massFlow, regime.massFlow],
          [totalEnthalpy, 3 * regime.typical],
          [entropy, 1],
        ] as const,
    ),
    columns: {
      x: along("x"),
      area: along("area"),
      mach: along("mach"),
      pressure: along("pressure"),
      density: along("density"),
      velocity: along("u"),
    },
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

const margin = pointwise("margin against a shock at the exit", ["logP", "back"], { excess: "exp(logP) - back" });
