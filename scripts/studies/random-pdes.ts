import type { CaseOf } from "shockfit";
import { type ExactPde, linesInTime, planes, steadyLines } from "./pde-families.js";
import { type Draw, drawsFrom, mapValues, type Trial } from "./trials.js";

const families = Object.entries({ ...linesInTime, ...steadyLines, ...planes });
const SIDES = { x: ["left", "right"], y: ["bottom", "top"] };

/** By side. A Robin condition has the sign that loses heat. Slopes alone would leave a steady state a free constant. */
function conditionsOf({ ends, periodic = [], isPlane, end }: ExactPde, { oneOf }: Draw): Record<string, string[]> {
  if (ends) return { left: [...ends[0]], right: [...ends[1]] };
  const directions = (["x", "y"] as const).filter((d) => !periodic.includes(d) && (isPlane || d === "x"));
  const entries = directions.flatMap((d) =>
    SIDES[d].map((side, k) => {
      const robin = `d${d}(u) ${"-+"[k]} 2*u = d${d}(w) ${"-+"[k]} 2*w`;
      return [side, [oneOf(["u = w", robin, ...(end || k ? [`d${d}(u) = d${d}(w)`] : [])])]];
    }),
  );
  return Object.fromEntries(entries);
}

/** The problem on a domain of any place and size, with each variable and time in a unit of its own. */
function inUnits(pde: ExactPde, draw: Draw): Omit<Trial, "family"> {
  const { between, spread } = draw;
  const variables = { ...pde.equations, ...pde.constraints };
  const units = mapValues({ ...variables, x: "", y: "", t: "" }, () => spread(1e-9, 1e9));
  const starts = { x: between(-3, 3) * units.x, y: between(-3, 3) * units.y };
  const rescaled = (formula: string): string =>
    formula
      .replace(/\b[uv]\b/g, (name) => `(${name}/${units[name]})`)
      .replace(/\bd([xy])\(/g, (call, d: string) => `${units[d]}*${call}`);
  const directions = pde.isPlane ? (["x", "y"] as const) : (["x"] as const);
  const points = [0, 1, 2].map(() => [between(0.01, 1), between(0.01, 1)]);
  const placed = (point: number[]): number[] => directions.map((d, k) => starts[d] + point[k] * units[d]);
  const interval = (d: "x" | "y"): [number, number] => [starts[d], starts[d] + units[d]];
  const input = {
    problem: "pde",
    domain: { x: interval("x"), y: pde.isPlane && interval("y") },
    periodic: pde.periodic,
    definitions: {
      ...Object.fromEntries(directions.map((d) => [d.toUpperCase(), `(${d} - ${starts[d]})/${units[d]}`])),
      ...{ s: pde.end ? `t/${units.t}` : "0", w: pde.formula },
    },
    equations: mapValues(pde.equations, (formula, name) => `${units[name] / units.t}*(${rescaled(formula)})`),
    constraints: pde.constraints && mapValues(pde.constraints, rescaled),
    // A value is written as the variable alone, and now and then as any other condition is.
    boundaries: mapValues(conditionsOf(pde, draw), (texts) =>
      texts.map((text) => {
        const [, name, value] = /^([uv]) = (.*)$/.exec(text) ?? [];
        return name && between(0, 1) < 0.8 ? `${name} = ${units[name]}*(${value})` : rescaled(text);
      }),
    ),
    initial: pde.end && mapValues({ u: "w", ...pde.initial }, (formula, name) => `${units[name]}*(${formula})`),
    span: pde.end && [0, pde.end * units.t],
    outputs: Object.fromEntries(points.map((point, k) => [`u${k}`, `at(u, ${placed(point)})`])),
  };
  const exact = Object.fromEntries(points.map(([x, y], k) => [`u${k}`, units.u * pde.exact(x, y)]));
  return { input: input as CaseOf<"pde">, exact };
}

/** Cases of every family in turn, on each basis, to various tolerances or on a grid of their own. */
export function randomPdes(count: number, seed: number): Trial[] {
  const draw = drawsFrom(seed);
  const { between, oneOf } = draw;
  return Array.from({ length: count }, (_, index) => {
    const [family, make] = families[index % families.length];
    const pde = make(draw);
    const { input, exact } = inUnits(pde, draw);
    const order = oneOf([undefined, undefined, 2, 4]);
    const least = (pde.isPlane ? 12 : 24) * (order ? 2 : 1);
    const grid = (pde.isPlane ? [0, 1] : [0]).map(() => Math.round(least * between(1, pde.isPlane ? 2 : 4)));
    const loose = [{ tolerance: 1e-2 }, { grid }];
    const tight = order === 2 ? [] : [{}, order ? {} : { tolerance: 1e-8 }];
    const accuracy = oneOf(pde.hasJump ? loose : [...loose, { tolerance: 1e-4 }, ...tight]);
    const basis = order && { basis: "finite-difference", order };
    return { family, exact, input: { ...input, ...basis, ...accuracy } as CaseOf<"pde"> };
  });
}
