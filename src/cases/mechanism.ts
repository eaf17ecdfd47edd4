// The `mechanism` key of a case: a built-in one by name, or its species and reactions.
import * as z from "zod/mini";
import type { Mechanism } from "../gas/mechanism.js";
import { MECHANISMS } from "../gas/mechanisms.js";
import { InputError, suggest } from "../model/input-error.js";
import { choice, expecting, group, number } from "./schema.js";
import { named } from "./time-schema.js";

const cp = number("c_p over the gas constant, from 1.5 to 100", { from: 1.5, to: 100 });
const arrhenius = z.tuple(
  [number("A, zero or more", { from: 0 }), number("the power of T", { from: -20, to: 20 }), number("C in kelvin")],
  expecting("[A, n, C] of k = A Tⁿ exp(−C/T), in mol, cm³, s and K"),
);
const species = group({
  cp: z._default(cp, 3.5),
  coldCp: z.optional(cp),
  enthalpy: z._default(number("an enthalpy of formation in J/mol"), 0),
});
const reaction = group({
  equation: z.string(expecting('a reaction, such as "O2 + X = 2 O + X"')),
  forward: arrhenius,
  backward: z.optional(arrhenius),
  efficiencies: z.optional(named(number("zero or more", { from: 0 }), "{ O: 25 }")),
});
const reactionList = expecting("a list of up to 200 reactions");

export const mechanism = z.union(
  [
    choice(["air", "hydrogen-oxygen"]),
    group({
      species: named(species, "{ O: { cp: 2.5, enthalpy: 246790 }, O2: { cp: 4 } }").check(
        z.refine((all) => Object.keys(all).length <= 40, { error: "has more than 40 species. Give fewer." }),
      ),
      reactions: z.array(reaction, reactionList).check(z.maxLength(200, reactionList)),
    }),
  ],
  expecting("air, hydrogen-oxygen, or a group with species and reactions"),
);

export function mechanismOf(given: z.output<typeof mechanism>): Mechanism {
  return typeof given === "string" ? MECHANISMS[given] : given;
}

export const amounts = named(number("an amount, zero or more", { from: 0, to: 1e12 }), "{ H2: 2, O2: 1 }");

/** An amount of every species, from those of some. */
export function amountsOf(
  { species }: Mechanism,
  given: Readonly<Record<string, number>>,
  key: string,
): Record<string, number> {
  const names = Object.keys(species);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) throw new InputError(`is not a species. ${suggest(unknown, names)}`, `${key}.${unknown}`);
  if (!Object.values(given).some((amount) => amount > 0))
    throw new InputError(`has nothing in it. Give an amount of some of ${names.join(", ")}.`, key);
  return Object.fromEntries(names.map((name) => [name, given[name] ?? 0]));
}
