import { difference } from "../../model/arithmetic.js";
import { type Field, join } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import type { BuiltLine } from "../line-discretisation.js";
import { Boundaries, type Boundary } from "./boundaries.js";
import { addDomain, type Domain, VARIABLES } from "./domain.js";
import { addArea, addDuctGas, addEnds } from "./inputs.js";
import type { Regime } from "./regime.js";
import type { DuctSpec } from "./schema.js";
import type { Survey } from "./survey.js";

/** The end of the throat's domain: within the throat's width, and never more than halfway to the shock. */
const pastThroat = pointwise("end of the throat", ["throat", "width", "limit"], {
  x: "throat + 1/(1/width + 2/(limit - throat))",
});

const performance = pointwise(
  "duct performance",
  ["massFlow", "u", "pressure", "area", "back", "entropy", "inletEntropy", "entropyUnit"],
  {
    thrust: "massFlow*u + (pressure - back)*area",
    totalPressureLoss: "-expm1(entropyUnit*(inletEntropy - entropy))",
  },
);

export interface BuiltDuct extends BuiltLine {
  /** Each domain's Mach numbers, and on which side of 1 the regime has them. The throat's domain is left out. */
  readonly branches: readonly { readonly mach: Field; readonly isSupersonic: boolean }[];
  /** For a supersonic outlet: how far the pressure behind a shock at the exit would stand above that outside. */
  readonly outletMargin?: Field;
  readonly roomBehindShock?: Field;
}

/** A duct as dx/dτ = q(x), in one to four domains, parted on either side of the throat and at the shock. */
export function buildDuct(spec: DuctSpec, { throat, throatWidth }: Survey, regime: Regime, count: number): BuiltDuct {
  const model = new Model();
  const nodes = chebyshevGrid(count);
  const gas = addDuctGas(model, spec, regime.typical);
  const speedScale = Math.sqrt(regime.typical);
  const kinds = new Boundaries(model, gas, speedScale);
  const given = addEnds(model, spec);
  const [start, end] = spec.domain.map((x, k) => model.parameter(`domain.${k}`, x));
  const shock =
    regime.shock === undefined
      ? undefined
      : {
          x: model.state("shockPosition", 1, spec.domain[1] - spec.domain[0]),
          speed: model.state("shockSpeed", 1, speedScale),
        };
  const [startsSonic, endsSonic] = spec.domain.map((x) => regime.isChoked && x === throat);
  const hasThroat = regime.isChoked && !startsSonic && !endsSonic;
  const leavesSupersonic = regime.name !== "subsonic" && !shock;

  const inlet = (): Boundary => {
    const u = given["inlet.velocity"];
    if (u)
      return kinds.supersonicInlet(start, {
        ...gas.stateOf({ pressure: given["inlet.pressure"], density: given["inlet.density"] }),
        u,
      });
    const rest = gas.stateOf({ pressure: given["inlet.totalPressure"], density: given["inlet.totalDensity"] });
    return startsSonic ? kinds.sonicInlet(start, rest, 0.62) : kinds.subsonicInlet(start, rest);
  };
  const aroundThroat = (): Boundary[] => {
    if (throatWidth === 0) return [kinds.sonic(model.constant(throat))];
    const { x } = pastThroat(model, {
      throat: model.constant(throat),
      width: model.constant(throatWidth),
      limit: shock?.x ?? end,
    });
    return [kinds.joint(model.constant(throat - throatWidth / 3)), kinds.joint(x)];
  };
  const outlet = (): Boundary => {
    if (endsSonic) return kinds.sonic(end);
    if (leavesSupersonic) return kinds.supersonicOutlet(end);
    return kinds.subsonicOutlet(
      end,
      given["outlet.density"] ? { density: given["outlet.density"] } : { pressure: given["outlet.pressure"] },
    );
  };
  const points = [
    inlet(),
    ...(hasThroat ? aroundThroat() : []),
    ...(shock ? [kinds.shock(shock.x, shock.speed)] : []),
    outlet(),
  ];

  const holdsThroat = (k: number): boolean => hasThroat && throatWidth > 0 && k === 1;
  const domains = points.slice(1).map((right, k): Domain => {
    const [left, inside] = [points[k], kinds.freeFlow(count - 2)];
    const flow = byName(
      VARIABLES,
      VARIABLES.map((name) => join(left.after[name], inside[name], right.before[name])),
    );
    const motion = shock ? [[shock.x, shock.speed] as const] : [];
    const domain = addDomain(model, flow, {
      gas,
      nodes,
      left: left.x,
      right: right.x,
      motion,
      holdsThroat: holdsThroat(k),
      area: (x) => addArea(model, spec, x),
    });
    for (const name of VARIABLES) model.evolve(inside[name], domain.rates[name].subarray(1, -1));
    if (shock)
      model.requirePositive(
        difference(model, right.x, left.x),
        right === points.at(-1)
          ? "the shock has left through the outlet"
          : "the shock has reached the throat or the inlet",
      );
    return domain;
  });
  for (const [k, point] of points.entries()) point.close(domains[k - 1], domains[k]);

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
    leavesSupersonic && !endsSonic
      ? gas.jump({ logP: exit("logP"), entropy: atExit.entropy, inflow: atExit.u }).logP
      : exit("logP");
  const outletMargin =
    leavesSupersonic && given["outlet.pressure"] ? margin(model, { logP: exitShock, back }).excess : undefined;
  const roomBehindShock = shock && difference(model, end, shock.x);
  const system = model.build();

  const isBehindShock = (k: number): boolean => shock !== undefined && k === domains.length - 1;
  const isSupersonic = (k: number): boolean =>
    regime.name !== "subsonic" && !isBehindShock(k) && !(k === 0 && regime.isChoked && !startsSonic);
  const ofShock = shock ? [shock.x, shock.speed] : [];
  return {
    ...{ system, nodes, outletMargin, roomBehindShock, isGuessNear: true },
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
    branches: domains.flatMap(({ mach }, k) => (holdsThroat(k) ? [] : [{ mach, isSupersonic: isSupersonic(k) }])),
    firstGuess() {
      const position = shock ? [[shock.x, [regime.shock as number]] as const] : [];
      const read = system.inspect(0, system.stateFrom(position));
      const profiles = domains.flatMap((domain, k) => {
        const streams = Array.from(read(domain.x), (x) => regime.streamAt(x, isBehindShock(k)));
        return VARIABLES.map(
          (name) => [domain[name], streams.map((stream) => stream[name === "u" ? "speed" : name])] as const,
        );
      });
      return system.stateFrom([...position, ...profiles]);
    },
  };
}

const margin = pointwise("margin against a shock at the exit", ["logP", "back"], { excess: "exp(logP) - back" });
