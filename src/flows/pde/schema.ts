import * as z from "zod/mini";
import { choice, commonKeys, count, expecting, group, tolerance } from "../../cases/schema.js";
import { eventKeys, formula, named, span, steppingKeys, vocabularyKeys } from "../../cases/time-schema.js";

export const DIRECTIONS = ["x", "y"] as const;
/** For each direction, its start and its end. */
export const SIDES = [
  ["left", "right"],
  ["bottom", "top"],
] as const;
export const FEWEST_NODES = 8;

const interval = z.tuple([formula, formula], expecting('its two ends, such as [0, 1] or [0, "2*pi"]'));
const condition = z.string(expecting('an equation such as "u = 0" or "u_x + 2*u = sin(t)"'));
const conditions = z.optional(
  z.union([condition, z.array(condition)], expecting('a list of equations, such as ["u = 1", "v_x = 0"]')),
);

export const schema = group({
  problem: z.literal("pde"),
  domain: group({ x: interval, y: z.optional(interval) }),
  equations: named(formula, '{ u: "u_xx + u*(1 - u)" }'),
  constraints: z.optional(named(formula, '{ phi: "phi_xx + u" }')),
  boundaries: z.optional(group({ left: conditions, right: conditions, bottom: conditions, top: conditions })),
  periodic: z.optional(z.array(choice(DIRECTIONS), expecting("a list of directions, such as [x]"))),
  initial: z.optional(named(formula, '{ u: "sin(pi*x)" }')),
  span,
  ...vocabularyKeys,
  outputs: z.optional(named(formula, '{ middle: "at(u, 0.5)", total: "integral(u)" }')),
  events: z.optional(z.array(group(eventKeys), expecting('a list such as [{ when: "at(u, 0.5) - 1", stop: true }]'))),
  basis: z.optional(choice(["chebyshev", "fourier", "finite-difference"])),
  // At higher orders the one-sided differences at an end are unstable for waves.
  order: z.optional(z.literal([2, 4], expecting("2 or 4, the order of the finite differences"))),
  grid: z.optional(
    z.array(
      count("a number of nodes", FEWEST_NODES, 1e6),
      expecting("the nodes in each direction, such as [64] or [64, 32]"),
    ),
  ),
  ...steppingKeys,
  tolerance,
  ...commonKeys,
}).check(
  // It is filled in here so that it stays the same if a task later fixes the grid.
  z.overwrite((spec) =>
    spec.basis === "finite-difference" ? { ...spec, order: spec.order ?? (spec.grid ? 2 : 4) } : spec,
  ),
);

export type PdeSpec = z.output<typeof schema>;
