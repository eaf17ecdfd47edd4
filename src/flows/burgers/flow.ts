// Burgers' equation, u_t + (u²/2)_x = 0: the simplest medium with fronts.

import * as z from "zod/mini";
import type { Law } from "../../blocks/law.js";
import type { Flow } from "../../cases/flow.js";
import { choice, expecting, group } from "../../cases/schema.js";
import { formula } from "../../cases/time-schema.js";
import { type LineCase, lineKeys, position, sampleCase, unitsOf } from "../../methods/fronts/line-case.js";
import { lineMarch } from "../../methods/fronts/line-march.js";
import type { Medium, MediumEquations, Relations } from "../../methods/fronts/medium.js";
import { quotient, scaled } from "../../model/arithmetic.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { Trace } from "../../model/trace.js";

const advection = pointwise("Burgers' equation", ["u", "uXi", "width", "nodeSpeed"], {
  rate: "(nodeSpeed - u)*uXi/width",
});
const flux = pointwise("Burgers' flux", ["u"], { value: "u^2/2" });
const mean = pointwise("Burgers' shock", ["left", "right"], { speed: "(left + right)/2" });
const outflow = pointwise("Burgers' open end", ["u", "side", "inside"], { rate: "side*u < 0 ? 0 : inside" });

function equations(model: Model): MediumEquations {
  const law: Law = {
    scales: { u: 1 },
    evaluate({ u }, { width, nodeSpeed }, derivatives) {
      const uXi = derivatives({ u }, 0).u;
      return { rates: { u: advection(model, { u, uXi, width, nodeSpeed }).rate }, properties: { uXi } };
    },
  };
  return {
    law: () => law,
    conserved: ({ values: [u] }) => ({ densities: [u], fluxes: [flux(model, { u }).value] }),
    // The characteristics run into a shock from both sides, so neither takes a condition.
    jumps({ x }) {
      const sides = [{ u: model.state("u", x.length) }, { u: model.state("u", x.length) }];
      const { speed } = mean(model, { left: sides[0].u, right: sides[1].u });
      return { sides, speed, close: (...inside) => sides.map(({ u }, k) => [u, inside[k].rates.u]) };
    },
    kinks({ x }) {
      const u = model.state("u", x.length);
      return { sides: [{ u }, { u }], speed: u, close: (_, after) => [[u, after.rates.u]] };
    },
    end(_, side) {
      const u = model.state("u", 1);
      return {
        ...{ sides: [{ u }], speed: model.constant(0) },
        close: ({ rates }) => [[u, outflow(model, { u, side: model.constant(side), inside: rates.u }).rate]],
      };
    },
  };
}

function relations(trace: Trace): Relations {
  return {
    speed: ({ values: [u] }) => u,
    tracedSpeed: ({ values: [u] }) => u,
    amplitudes: (_, change) => [...change],
    between(left, right) {
      const [[before], [after]] = [left.values, right.values];
      const strength = trace.value(before) - trace.value(after);
      const { speed } = mean(trace, { left: before, right: after });
      const speeds = strength > 0 ? ([speed, speed] as const) : ([before, after] as const);
      return [{ family: 1, strength, speeds, left, right, within: (u) => [u] }];
    },
    atWall() {
      throw new Error("Burgers' equation has no walls");
    },
  };
}

const medium: Medium = {
  variables: ["u"],
  velocity: 0,
  families: [1],
  budgets: ["mass"],
  addTo: equations,
  relations,
};

const pieces = z.array(group({ u: formula, to: z.optional(position) })).check(z.minLength(1), z.maxLength(50));

const schema = group({
  problem: z.literal("burgers"),
  initial: z.union([formula, pieces], expecting("a formula in x, or pieces such as [{ u: 1.5, to: 0 }, { u: 0.5 }]")),
  ends: z._default(choice(["open", "periodic"]), "open"),
  ...lineKeys,
});

function lineOf(spec: z.output<typeof schema>): LineCase {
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
    const fastest = sampleCase(line).reduce((most, { values }) => Math.max(most, Math.abs(values.u)), 0);
    const units = unitsOf(line, fastest);
    return lineMarch({
      ...{ line, medium, units },
      convert: (model, { u }) => [quotient(model, u, model.constant(units.speed))],
      labels: { u: "u" },
      quantities: (model, { values: [u] }) => ({ u: scaled(model, units.speed, u) }),
      velocity: "u",
      densityUnits: [units.speed],
    });
  },
};
