// Burgers' equation, u_t + (u²/2)_x = 0: the simplest medium with fronts.
import * as z from "zod/mini";
import type { Flow } from "../../cases/flow.js";
import { choice, expecting, group } from "../../cases/schema.js";
import { formula } from "../../cases/time-schema.js";
import {
  checkRegions,
  type Line,
  lineKeys,
  lineProblem,
  position,
  survey,
  unitsOf,
} from "../../methods/fronts/line-case.js";
import { lineMarch } from "../../methods/fronts/line-march.js";
import type { Equations, Medium, Relations } from "../../methods/fronts/medium.js";
import { quotient } from "../../model/arithmetic.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";

const advection = pointwise("Burgers' equation", ["u", "slope", "nodeSpeed"], { rate: "(nodeSpeed - u)*slope" });
const flux = pointwise("Burgers' flux", ["u"], { value: "u^2/2" });
const mean = pointwise("Burgers' shock", ["left", "right"], { speed: "(left + right)/2" });
const outflow = pointwise("Burgers' open end", ["u", "side", "inside"], { rate: "side*u < 0 ? 0 : inside" });

function equations(model: Model): Equations {
  return {
    rates: ({ values: [u] }, [slope], nodeSpeed) => [advection(model, { u, slope, nodeSpeed }).rate],
    conserved: ({ values: [u] }) => ({ densities: [u], fluxes: [flux(model, { u }).value] }),
    // The characteristics run into a shock from both sides, so neither takes a condition.
    jumps({ x }) {
      const [left, right] = [model.state("u", x.length), model.state("u", x.length)];
      return {
        left: [left],
        right: [right],
        ...mean(model, { left, right }),
        close: ([before], [after]) => [
          [left, before],
          [right, after],
        ],
      };
    },
    kinks({ x }) {
      const u = model.state("u", x.length);
      return { left: [u], right: [u], speed: u, close: (_, [after]) => [[u, after]] };
    },
    end(_, side) {
      const u = model.state("u", 1);
      return {
        ...{ left: [u], right: [u], speed: model.constant(0) },
        close: ([before], [after]) => [
          [u, outflow(model, { u, side: model.constant(side), inside: side < 0 ? after : before }).rate],
        ],
      };
    },
  };
}

const relations: Relations = {
  speed: ({ values: [u] }) => u,
  amplitudes: (_, change) => [...change],
  densities: ({ values }) => values,
  between(left, right) {
    const [[before], [after]] = [left.values, right.values];
    const speeds =
      before > after ? ([(before + after) / 2, (before + after) / 2] as const) : ([before, after] as const);
    return [{ family: 1, strength: before - after, speeds, left, right, within: (speed) => [speed] }];
  },
  atWall() {
    throw new Error("Burgers' equation has no walls");
  },
};

const medium: Medium = {
  variables: ["u"],
  velocity: 0,
  families: [1],
  budgets: ["mass"],
  addTo: equations,
  relations: () => relations,
};

const pieces = z.array(group({ u: formula, to: z.optional(position) })).check(z.minLength(1), z.maxLength(50));

const schema = group({
  problem: z.literal("burgers"),
  initial: z.union([formula, pieces], expecting("a formula in x, or pieces such as [{ u: 1.5, to: 0 }, { u: 0.5 }]")),
  ends: z._default(choice(["open", "periodic"]), "open"),
  ...lineKeys,
});

function lineOf(spec: z.output<typeof schema>): Line {
  const { initial, domain } = spec;
  const list = Array.isArray(initial) ? initial : [{ u: initial, to: undefined }];
  const regions = list.map(({ u, to }, k) => {
    const key = Array.isArray(initial) ? `initial.${k}` : "initial";
    if (k < list.length - 1 && to === undefined)
      throw new InputError("is missing. Give the x at which this piece ends.", `${key}.to`);
    return {
      key,
      material: 0,
      values: { u },
      to: k < list.length - 1 ? ([`${key}.to`, Number(to)] as const) : (["domain.1", domain[1]] as const),
    };
  });
  return { spec, regions, ends: spec.ends === "open" ? [{ kind: "open" }, { kind: "open" }] : undefined };
}

export const burgers: Flow<typeof schema> = {
  schema,
  describe: ({ domain, time }) => `Burgers' equation from x = ${domain[0]} to ${domain[1]}, until t = ${time}`,
  marched(spec) {
    const line = lineOf(spec);
    checkRegions(line);
    const units = unitsOf(
      line,
      survey(line).reduce((most, { values }) => Math.max(most, Math.abs(values.u)), 0),
    );
    const problem = lineProblem(line, medium, units, (model, { u }) => [
      quotient(model, u, model.constant(units.speed)),
    ]);
    return lineMarch(line, problem, units, {
      quantities: { u: "u" },
      read: ({ values: [u] }) => ({ u: u * units.speed }),
      densityUnits: [units.speed],
    });
  },
};
