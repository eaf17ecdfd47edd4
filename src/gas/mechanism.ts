// Finite-rate chemistry as data, and the formulas of mass action that follow from it. Units are mol, cm³, s and K.
import { InputError, suggest } from "../model/input-error.js";

export interface Species {
  /** c_p over the gas constant, taken as constant. */
  readonly cp: number;
  /** Its c_p in a free stream too cold to vibrate, if that is less. */
  readonly coldCp?: number;
  /** Of formation, in J/mol. */
  readonly enthalpy: number;
}

/** k = A Tⁿ exp(−C/T). */
export type Arrhenius = readonly [A: number, n: number, C: number];

export interface Reaction {
  /** Such as "O2 + X = 2 O + X", where X is any molecule. */
  readonly equation: string;
  readonly forward: Arrhenius;
  readonly backward?: Arrhenius;
  /** How well each species serves as X, if not 1. */
  readonly efficiencies?: Readonly<Record<string, number>>;
}

/** Each species is named by its chemical formula. */
export interface Mechanism {
  readonly species: Readonly<Record<string, Species>>;
  readonly reactions: readonly Reaction[];
}

/** In J/(mol K). */
export const MOLAR_GAS_CONSTANT = 8.314462618;

/** In g/mol. */
const ATOMIC_MASSES: Readonly<Record<string, number>> = {
  H: 1.00794,
  He: 4.002602,
  C: 12.0107,
  N: 14.0067,
  O: 15.9994,
  F: 18.998403,
  Ne: 20.1797,
  Cl: 35.453,
  Ar: 39.948,
};

export function atomsIn(species: string, element: string): number {
  return Array.from(species.matchAll(/([A-Z][a-z]?)(\d*)/g)).reduce(
    (count, [, symbol, times]) => count + (symbol === element ? Number(times || 1) : 0),
    0,
  );
}

export function elementsOf(species: readonly string[]): string[] {
  return Object.keys(ATOMIC_MASSES).filter((element) => species.some((name) => atomsIn(name, element) > 0));
}

/** In kg/mol. */
export function molarMass(species: string): number {
  return Object.entries(ATOMIC_MASSES).reduce(
    (sum, [element, mass]) => sum + (mass * atomsIn(species, element)) / 1000,
    0,
  );
}

/** Each side's molecules, one entry to a molecule. */
function sidesOf(equation: string, species: readonly string[], key: string): [string[], string[]] {
  const sides = equation.split("=").map((side) =>
    side.split("+").flatMap((term) => {
      const [, count, name = term.trim()] = /^\s*([1-9]?)\s*(\w+)\s*$/.exec(term) ?? [];
      if (name !== "X" && !species.includes(name))
        throw new InputError(`"${name.slice(0, 40)}" is not a species. ${suggest(name, [...species, "X"])}`, key);
      return new Array<string>(Number(count || 1)).fill(name);
    }),
  );
  if (sides.length !== 2) throw new InputError('needs one =, as in "O2 + X = 2 O + X".', key);
  const unbalanced = [...elementsOf(species), "X"].find(
    (element) => new Set(sides.map((side) => side.reduce((sum, name) => sum + atomsIn(name, element), 0))).size > 1,
  );
  if (unbalanced) throw new InputError(`does not balance. Give both sides the same amount of ${unbalanced}.`, key);
  return [sides[0], sides[1]];
}

/**
 * Each species' production, as a formula in the concentrations and `temperature`, with the definitions that those
 * share. A bad mechanism throws an InputError under `key`.
 */
export function productionFormulas(
  { species, reactions }: Mechanism,
  key: string,
): Record<"production" | "definitions", Record<string, string>> {
  const names = Object.keys(species);
  const formula = new RegExp(`^((${Object.keys(ATOMIC_MASSES).join("|")})([1-9]\\d?)?){1,12}$`);
  const strange = names.find((name) => !formula.test(name));
  if (strange !== undefined)
    throw new InputError(
      `is not a chemical formula. Name a species by its atoms, as in H2O, from ${Object.keys(ATOMIC_MASSES).join(", ")}.`,
      `${key}.species.${strange}`,
    );
  const sides = reactions.map(({ equation }, j) => sidesOf(equation, names, `${key}.reactions.${j}.equation`));
  const rates = reactions.map(({ forward, backward, efficiencies = {} }, j) => {
    const unknown = Object.keys(efficiencies).find((name) => !names.includes(name));
    if (unknown !== undefined)
      throw new InputError(
        `is not a species. ${suggest(unknown, names)}`,
        `${key}.reactions.${j}.efficiencies.${unknown}`,
      );
    const partner = `(${names.map((name) => `${efficiencies[name] ?? 1}*${name}`).join(" + ")})`;
    const oneWay = ([A, n, C]: Arrhenius, side: readonly string[]): string =>
      [`${A}*temperature^(${n})*exp((${-C})/temperature)`, ...side.map((name) => (name === "X" ? partner : name))].join(
        "*",
      );
    return [`reaction${j}`, oneWay(forward, sides[j][0]) + (backward ? ` - ${oneWay(backward, sides[j][1])}` : "")];
  });
  const production = names.map((name) => {
    const gains = sides.map((both) => both.map((side) => side.filter((other) => other === name).length));
    const terms = gains.flatMap(([before, after], j) => (after === before ? [] : [`(${after - before})*reaction${j}`]));
    return [name, terms.join(" + ") || "0"];
  });
  return { production: Object.fromEntries(production), definitions: Object.fromEntries(rates) };
}
