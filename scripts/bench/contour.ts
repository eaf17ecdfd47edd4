import { type CaseOf, solve } from "shockfit";
import { duration, type Figure, fastestOfEach } from "./measure.js";

const ROWS = 1000;
const [CLOSING, OPENING] = [Math.PI / 6, Math.PI / 12];

interface Piece {
  readonly to: number;
  readonly formula: string;
  radius(x: number): number;
}

/** A chamber, a 30° cone, arcs that meet at a throat of the given radius, and a 15° cone. */
function nozzle(throat: number): Piece[] {
  const arc = (bend: number, to: number): Piece => ({
    to,
    formula: `${throat + bend} - sqrt(${bend ** 2} - x^2)`,
    radius: (x) => throat + bend - Math.sqrt(bend ** 2 - x ** 2),
  });
  const line = (x0: number, r0: number, slope: number, to: number): Piece => ({
    to,
    formula: `${r0} + (${slope})*(x - (${x0}))`,
    radius: (x) => r0 + slope * (x - x0),
  });
  const [before, after] = [-15 * Math.sin(CLOSING), 4 * Math.sin(OPENING)];
  const [upstream, downstream] = [arc(15, 0), arc(4, after)];
  return [
    line(0, 3 * throat, 0, before - (3 * throat - upstream.radius(before)) / Math.tan(CLOSING)),
    line(before, upstream.radius(before), -Math.tan(CLOSING), before),
    upstream,
    downstream,
    line(after, downstream.radius(after), Math.tan(OPENING), 60),
  ];
}

/** The same nozzle as formulas and as a table. */
function casesOf(throat: number, outlet: { pressure?: number }): CaseOf<"duct">[] {
  const pieces = nozzle(throat);
  const points = Array.from({ length: ROWS }, (_, i): [number, number] => {
    const x = -60 + (120 * i) / (ROWS - 1);
    return [x, (pieces.find(({ to }) => x <= to) as Piece).radius(x)];
  });
  const common = { problem: "duct", inlet: { totalPressure: 1, totalDensity: 1 }, outlet } as const;
  return [
    { ...common, domain: [-60, 60], area: pieces.map(({ formula, to }) => ({ area: `pi*(${formula})^2`, to })) },
    { ...common, area: { points, quantity: "radius" } },
  ];
}

export function benchContour(): Figure[] {
  const repeats = 40;
  return Object.entries({ "no shock": {}, "a shock": { pressure: 0.6 } }).map(([regime, outlet], k) => {
    // Each run has a nozzle of its own, so that neither a fit nor a compiled formula is remembered.
    const cases = Array.from({ length: repeats }, (_, run) => casesOf(10 + 0.001 * (run + k * repeats), outlet));
    const [formula, table] = fastestOfEach(
      repeats,
      [0, 1].map((side) => {
        let run = 0;
        return () => solve(cases[run++][side]);
      }),
    );
    return {
      name: `A contour of ${ROWS} full-precision rows, with ${regime}: cost in solves of its formulas`,
      detail: `${duration(table)} against ${duration(formula)}`,
      value: table / formula,
      atMost: 3,
    };
  });
}
