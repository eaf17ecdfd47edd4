import type { CaseOf } from "shockfit";
import { type ExactOde, eventFamilies, smoothFamilies, stiffFamilies, switchedFamilies } from "./ode-families.js";
import { drawsFrom, mapValues, type Trial } from "./trials.js";

const families = Object.entries({ ...smoothFamilies, ...stiffFamilies, ...switchedFamilies, ...eventFamilies });

/** The same problem with each variable, time and each event's condition in a unit of its own. */
export function inUnits(ode: ExactOde, unit: () => number): Omit<Trial, "family"> {
  const units: Record<string, number> = { ...mapValues(ode.equations, unit), time: unit() };
  const rescaled = (formula: string): string =>
    formula.replace(/\b[a-z]\w*\b/g, (name) => {
      if (name === "s") return `(t/${units.time})`;
      return Object.hasOwn(ode.equations, name) ? `(${name}/${units[name]})` : name;
    });
  const input = {
    problem: "ode" as const,
    definitions: mapValues(ode.definitions ?? {}, rescaled),
    equations: mapValues(ode.equations, (formula, name) => `${units[name] / units.time}*(${rescaled(formula)})`),
    initial: mapValues(ode.initial, (value, name) => value * units[name]),
    span: [0, ode.end * units.time] as [number, number],
    events: ode.events?.map(({ when, set, ...rest }) => ({
      ...rest,
      when: `${unit()}*(${rescaled(when)})`,
      set: set && mapValues(set, (formula, name) => `${units[name]}*(${rescaled(formula)})`),
    })),
  };
  return { input, exact: mapValues(ode.exact, (value, name) => value * units[name]) };
}

/** Cases of every family in turn, in units from 1e-20 to 1e20, by various methods and to various tolerances. */
export function randomOdes(count: number, seed: number): Trial[] {
  const draw = drawsFrom(seed);
  const { oneOf } = draw;
  return Array.from({ length: count }, (_, index) => {
    const [family, make] = families[index % families.length];
    const ode = make(draw);
    const { input, exact } = inUnits(ode, () => draw.spread(1e-20, 1e20));
    const method = oneOf([
      "auto",
      "auto",
      "auto",
      "implicit",
      ...(ode.isStiff ? [] : ["explicit", "extrapolation"]),
    ] as const);
    const accuracy = oneOf([{}, {}, {}, { tolerance: 1e-3 }, { tolerance: 1e-9 }, { rtol: draw.spread(1e-10, 1e-6) }]);
    return { family, exact, input: { ...input, ...accuracy, method } as CaseOf<"ode"> };
  });
}
