// The heat equation on a rod, typed node by node. LSODA is given the same rates as three operations on NumPy arrays.
import { defineSystem, integrate, type System } from "shockfit";
import { duration, type Figure, runPython } from "./measure.js";

const [NODES, END] = [1000, 0.1];
/** Each solver is timed at the loosest tolerance that gets every node this close. */
const ERROR = 1e-7;

const atNodes = (n: number, value: (x: number) => number): number[] =>
  Array.from({ length: n }, (_, i) => value((i + 1) / (n + 1)));

/** Two modes, each of which decays at its own exact rate. */
function exactAt(time: number, n = NODES): number[] {
  const mode = (m: number, x: number): number =>
    Math.sin(m * Math.PI * x) * Math.exp(-4 * (n + 1) ** 2 * time * Math.sin((m * Math.PI) / (2 * n + 2)) ** 2);
  return atNodes(n, (x) => mode(1, x) + mode(5, x));
}

let rods = 0;

/** Each has a parameter of a new name, so that nothing parsed or compiled for an earlier one is used again. */
function rodOfFormulas(n = NODES): System {
  const [k, u] = [`k${rods++}`, (i: number): string => (i < 0 || i >= n ? "0" : `u${i}`)];
  const rates = Array.from({ length: n }, (_, i) => [u(i), `${k}*(${u(i - 1)} - 2*${u(i)} + ${u(i + 1)})`]);
  return defineSystem({ equations: Object.fromEntries(rates), parameters: { [k]: (n + 1) ** 2 } });
}

function rodOfFunction(): System {
  const [k, last, rates] = [(NODES + 1) ** 2, NODES - 1, new Float64Array(NODES)];
  const rate = (_: number, u: Float64Array): Float64Array => {
    for (let i = 0; i <= last; i++) rates[i] = k * ((i > 0 ? u[i - 1] : 0) - 2 * u[i] + (i < last ? u[i + 1] : 0));
    return rates;
  };
  return defineSystem({ variables: NODES, rate, pattern: { lower: 1, upper: 1 } });
}

/** The least processor time of several runs, in seconds, with that of the compiler's and the collector's threads. */
function leastTime(repeats: number, task: () => unknown): number {
  const times = Array.from({ length: repeats }, () => {
    const before = process.cpuUsage();
    task();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
  return Math.min(...times);
}

function secondsFor(systemOf: () => System): number {
  const [initial, exact] = [exactAt(0), exactAt(END)];
  for (let digits = 3; digits < 12; digits += 0.5) {
    const rtol = 10 ** -digits;
    const run = (): Float64Array => integrate(systemOf(), { initial, span: [0, END], rtol, atol: rtol / 10 }).state;
    if (run().every((value, i) => Math.abs(value - exact[i]) <= ERROR)) return leastTime(30, run);
  }
  throw new Error(`The rod never reached ${ERROR}`);
}

/** From the text to the first Jacobian. */
function setUp(n: number): number {
  const state = Float64Array.from(exactAt(0, n));
  return leastTime(3, () => rodOfFormulas(n).linearise(0, state).jacobian());
}

export function benchFormulas(): Figure[] {
  const [ofFormulas, ofFunction] = [rodOfFormulas(), rodOfFunction()];
  const [whole, solving, stated] = [rodOfFormulas, () => ofFormulas, () => ofFunction].map(secondsFor);
  const { plain, banded } = runPython<Record<string, number>>("rod.py", ...[NODES, END, ERROR].map(String));
  const against = (name: string, ours: number, theirs: number, atLeast?: number): Figure => ({
    name: `heat on 1,000 nodes to 1e-7, ${name}`,
    detail: `${duration(ours)} against ${duration(theirs)}`,
    value: theirs / ours,
    atLeast,
  });
  const [few, many] = [setUp(1e4), setUp(1e5)];
  return [
    against("formulas with defineSystem: times faster than LSODA", whole, plain, 1),
    against("formulas once defined: times faster than LSODA", solving, plain, 1),
    against("formulas with defineSystem: times faster than LSODA given the band", whole, banded),
    against("formulas once defined: times faster than LSODA given the band", solving, banded),
    against("a function with a pattern: times faster than LSODA given the band", stated, banded),
    {
      name: "setting up 100,000 formulas: time over that of 10,000",
      detail: `${duration(many)} against ${duration(few)}`,
      value: many / few,
      atMost: 20,
    },
  ];
}
