import { type CaseOf, gradient, optimize, reduce, solve } from "shockfit";
import type { Discretisation } from "../../src/accuracy/discretisation.js";
import { GridSequence } from "../../src/accuracy/grid-sequence.js";
import { checkCase, steadyOf } from "../../src/flows/registry.js";
import { duration, type Figure, fastestOfEach } from "./measure.js";
import { PARABOLOID } from "./steady.js";

function benchGradient(): Figure {
  const weights = Array.from({ length: 20 }, (_, k) => 0.6 + 0.02 * k);
  const nose: CaseOf<"blunt-body"> = { ...PARABOLOID, body: { shape: "free-form", weights } };
  const [alone, both] = fastestOfEach(20, [
    () => solve(nose),
    () => gradient(nose, { of: "drag", wrt: ["body.weights"] }),
  ]);
  const detail = `${duration(both)} with it, ${duration(alone)} without`;
  return { name: "Gradient by 20 weights: added cost, in solves", detail, value: both / alone - 1, atMost: 0.5 };
}

/** Six modes are as accurate as their 17×9 snapshots, so the full solve is on that grid. */
function benchReduced(): Figure[] {
  const grid: [number, number] = [17, 9];
  const model = reduce({ ...PARABOLOID, grid }, { vary: { mach: [3, 4] }, modes: 6 });
  const machs = Array.from({ length: 200 }, (_, k) => 3 + k / 199);
  const sequenceAt = (mach: number): GridSequence<Discretisation> => {
    return new GridSequence(steadyOf(checkCase({ ...PARABOLOID, mach })));
  };
  const neighbour = sequenceAt(3.33).solve(grid);
  const [many, cold, warm] = fastestOfEach(15, [
    () => machs.map((mach) => model.evaluate({ mach })),
    () => solve({ ...PARABOLOID, mach: 3.37, grid }),
    () => sequenceAt(3.37).solve(grid, neighbour),
  ]);
  const ours = many / machs.length;
  return [
    {
      name: "KL evaluation: times faster than a cold solve",
      detail: `${duration(ours)} against ${duration(cold)}`,
      value: cold / ours,
      atLeast: 50,
    },
    {
      name: "KL evaluation: times faster than a warm-started solve",
      detail: `against ${duration(warm)}`,
      value: warm / ours,
    },
  ];
}

function benchOptimum(): Figure[] {
  const exponents = [0.5, 0.34959];
  const [search, ...colds] = fastestOfEach(8, [
    () => optimize(PARABOLOID, { minimize: "drag", vary: { "body.exponent": [0.3, 0.5] } }),
    ...exponents.map((exponent) => () => solve({ ...PARABOLOID, body: { shape: "power-law", exponent } })),
  ]);
  return exponents.map((exponent, k) => {
    const cold = colds[k];
    const detail = `${duration(search)} against ${duration(cold)}`;
    return {
      name: `Least-drag exponent: cost in cold solves of exponent ${exponent}`,
      detail,
      value: search / cold,
      atMost: 10,
    };
  });
}

export function benchDesign(): Figure[] {
  return [benchGradient(), ...benchReduced(), ...benchOptimum()];
}
