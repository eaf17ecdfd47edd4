import { type Case, gradient, solve } from "shockfit";
import { duration, type Figure, fastestOfEach } from "./measure.js";

const indices = Array.from({ length: 100 }, (_, i) => i);
const named = <Value>(letter: string, value: (i: number) => Value): Record<string, Value> =>
  Object.fromEntries(indices.map((i) => [letter + i, value(i)]));

/** Each species turns into the next by a reaction of the first or second order. The rates span seven decades. */
const flux = (i: number): string => `k${i}*x${i}${i % 3 === 0 ? `*(0.1 + x${(i + 7) % 100})` : ""}`;
const ring: Case = {
  problem: "ode",
  equations: named("x", (i) => `${flux((i + 99) % 100)} - ${flux(i)}`),
  parameters: named("k", (i) => 10 ** (7 * ((0.618 * i) % 1))),
  initial: named("x", () => 1),
  span: [0, 5],
};

/** The Brusselator, fed unevenly. */
const fed: Case = {
  problem: "pde",
  domain: { x: [0, 1] },
  definitions: { feed: indices.map((i) => `a${i}*x^${i % 10}*(1 - x)^${Math.floor(i / 10)}`).join(" + ") },
  equations: { u: "1 + feed + u^2*v - 4*u + 0.02*u_xx", v: "3*u - u^2*v + 0.02*v_xx" },
  parameters: named("a", () => 0.01),
  boundaries: { left: ["u = 1", "v = 3"], right: ["u = 1", "v = 3"] },
  initial: { u: "1 + sin(2*pi*x)", v: 3 },
  span: [0, 10],
  outputs: { x0: "at(u, 0.5)" },
};

export function benchAdjoint(): Figure[] {
  return Object.entries({ "100 reactions": ring, "the Brusselator": fed }).map(([name, input]) => {
    const differentiate = (): void => {
      const { status, message } = gradient(input, { of: "x0", wrt: ["parameters"] });
      if (status !== "converged") throw new Error(message);
    };
    const [alone, both] = fastestOfEach(3, [() => solve(input), differentiate]);
    const detail = `${duration(both)} against ${duration(alone)}`;
    return { name: `Stiff gradient of ${name} by 100 parameters, in runs`, detail, value: both / alone, atMost: 10 };
  });
}
