// Families of PDEs whose solutions are known, in units of order one. X and Y run from 0 to 1, and time is s.
import type { Draw } from "./trials.js";

export interface ExactPde {
  readonly equations: Record<string, string>;
  readonly constraints?: Record<string, string>;
  /** The first variable's solution. It gives the conditions on that variable, and its first values unless `initial` does. */
  readonly formula: string;
  readonly initial?: Record<string, string>;
  /** On the left and the right, in place of conditions drawn at random. */
  readonly ends?: readonly [readonly string[], readonly string[]];
  readonly periodic?: ("x" | "y")[];
  readonly isPlane?: true;
  /** If so it converges only at first order, and is given no tight tolerance. */
  readonly hasJump?: true;
  /** Steady without one. */
  readonly end?: number;
  /** The first variable where the run ends. */
  exact(x: number, y: number): number;
}

type Families = Record<string, (draw: Draw) => ExactPde>;

const { abs, ceil, cos, cosh, exp, expm1, log, max, PI, sin, tanh } = Math;
const HELD = [["u = 0"], ["u = 0"]] as const;

/** The sum over the wavenumbers nπ. */
function series(term: (k: number) => number): number {
  return Array.from({ length: 200 }, (_, n) => term(PI * (200 - n))).reduce((sum, value) => sum + value);
}

/** An operator, less what it makes of the solution w, plus the rate that w has. */
function manufactured(operator: string, rate = "0"): Record<string, string> {
  return { u: `${operator} - (${operator.replace(/\bu\b/g, "w")}) + ${rate}` };
}

export const linesInTime: Families = {
  heat({ between, spread }) {
    const [k, phase] = [spread(1, 25), between(0, 3)];
    const end = spread(0.1, 6) / k ** 2;
    return {
      ...{ equations: { u: "dx(dx(u))" }, formula: `exp(-${k * k}*s)*sin(${k}*X + ${phase})`, end },
      exact: (x) => exp(-k * k * end) * sin(k * x + phase),
    };
  },
  "heat from a jump"({ between, spread }) {
    const [edge, end] = [between(0.1, 0.9), spread(0.005, 0.2)];
    return {
      ...{ equations: { u: "dx(dx(u))" }, formula: `X < ${edge}`, hasJump: true, ends: HELD, end },
      exact: (x) => series((k) => (2 / k) * (1 - cos(k * edge)) * sin(k * x) * exp(-k * k * end)),
    };
  },
  "a wall that is heated suddenly"({ between, spread }) {
    const [start, age] = [max(0, between(-0.1, 0.1)), spread(0.003, 0.3)];
    return {
      ...{ equations: { u: "dx(dx(u))" }, formula: "0", ends: [[`u = (s >= ${start})`], ["u = 0"]], end: start + age },
      exact: (x) => 1 - x - series((k) => (2 / k) * sin(k * x) * exp(-k * k * age)),
    };
  },
  "a sphere that cools"({ spread }) {
    const end = spread(0.01, 0.3);
    return {
      ...{ equations: { u: "dx(X^2*dx(u))/X^2" }, formula: "1", ends: [["dx(u) = 0"], ["u = 0"]], end },
      exact: (x) => series((k) => (-2 * cos(k) * sin(k * x) * exp(-k * k * end)) / (k * x)),
    };
  },
  "Burgers' front"({ between, spread }) {
    const [nu, end] = [spread(0.01, 0.2), between(0.1, 0.5)];
    return {
      ...{ equations: { u: `${nu}*dx(dx(u)) - dx(u^2/2)` }, formula: `1 - tanh((X - 0.2 - s)/${2 * nu})`, end },
      exact: (x) => 1 - tanh((x - 0.2 - end) / (2 * nu)),
    };
  },
  "nonlinear conduction"({ between }) {
    const [k, w, end] = [between(1, 8), between(1, 20), between(0.1, 1)];
    return {
      equations: manufactured("dx((1 + u^2)*dx(u))", `${w}*cos(${k}*X + ${w}*s)`),
      ...{ formula: `sin(${k}*X + ${w}*s)`, end, exact: (x) => sin(k * x + w * end) },
    };
  },
  "a wave on a ring"({ between, spread }) {
    const [k, nu, beta, end] = [2 * PI * ceil(between(0, 9)), spread(1e-6, 1e-3), spread(1e-6, 1e-3), between(0.1, 1)];
    return {
      equations: { u: `-dx(u) + ${nu}*dx(dx(u)) + ${beta}*dx(dx(dx(u)))` },
      ...{ formula: `sin(${k}*X)`, periodic: ["x"], end },
      exact: (x) => exp(-nu * k * k * end) * sin(k * (x - end) - beta * k ** 3 * end),
    };
  },
  "a string"({ between }) {
    const [k, end] = [PI * ceil(between(0, 4)), between(0.2, 4)];
    return {
      ...{ equations: { u: "v", v: "dx(dx(u))" }, formula: `sin(${k}*X)`, initial: { v: "0" }, ends: HELD, end },
      exact: (x) => sin(k * x) * cos(k * end),
    };
  },
  "growth from a seed"({ between, spread }) {
    const seed = spread(1e-14, 1e-2);
    const end = -log(seed) * between(0.5, 1.1);
    return {
      ...{ equations: { u: "0.01*dx(dx(u)) + u*(1 - u)" }, formula: `${seed}`, periodic: ["x"], end },
      exact: () => 1 / (1 + (1 / seed - 1) * exp(-end)),
    };
  },
  "an instability of a uniform state"({ between, spread }) {
    const [seed, rate] = [spread(1e-7, 1e-2), 1 - 0.01 * PI ** 2];
    const end = (-log(seed) * between(0.5, 1)) / rate;
    return {
      ...{ equations: { u: "0.01*dx(dx(u)) + u - 1" }, formula: `1 + ${seed}*cos(pi*X)`, end },
      ends: [["dx(u) = 0"], ["dx(u) = 0"]],
      exact: (x) => 1 + seed * cos(PI * x) * exp(rate * end),
    };
  },
  "decay and regrowth"({ between }) {
    const rate = between(5, 80);
    return {
      ...{ equations: { u: `dx(dx(u)) + (pi^2 + ${rate}*(s - 1))*u` }, formula: "sin(pi*X)", ends: HELD, end: 2 },
      exact: (x) => sin(PI * x),
    };
  },
  "an elliptic constraint"({ between }) {
    const [k, end] = [PI * ceil(between(0, 4)), between(1, 20)];
    const held = ["v = 0"];
    return {
      ...{
        equations: { u: "-v" },
        constraints: { v: "dx(dx(v)) + u" },
        formula: `sin(${k}*X)`,
        ends: [held, held],
        end,
      },
      exact: (x) => sin(k * x) * exp(-end / k ** 2),
    };
  },
};

export const steadyLines: Families = {
  Bratu({ between }) {
    const theta = between(0.5, 4.5);
    const lambda = theta ** 2 / (2 * cosh(theta / 4) ** 2);
    return {
      ...{ equations: { u: `dx(dx(u)) + ${lambda}*exp(u)` }, formula: "0", ends: HELD },
      exact: (x) => 2 * log(cosh(theta / 4) / cosh((theta * (x - 0.5)) / 2)),
    };
  },
  "a boundary layer"({ spread }) {
    const width = spread(2e-3, 0.3);
    return {
      ...{ equations: { u: `${width}*dx(dx(u)) - dx(u) + 1` }, formula: "0", ends: HELD },
      exact: (x) => x - (exp((x - 1) / width) * expm1(-x / width)) / expm1(-1 / width),
    };
  },
  Helmholtz({ between, spread }) {
    const [k, phase] = [spread(1, 40), between(0, 3)];
    return {
      ...{ equations: { u: `dx(dx(u)) + ${k * k}*u` }, formula: `sin(${k}*X + ${phase})` },
      exact: (x) => sin(k * x + phase),
    };
  },
  "a source with a kink"({ between }) {
    const edge = between(0.1, 0.9);
    return {
      ...{ equations: { u: `dx(dx(u)) - 6*abs(X - ${edge})` }, formula: `abs(X - ${edge})^3` },
      exact: (x) => abs(x - edge) ** 3,
    };
  },
  "a clamped beam"({ between }) {
    const [k, clamped] = [between(1, 9), ["u = w", "dx(u) = dx(w)"]];
    return {
      ...{ equations: manufactured("-dx(dx(dx(dx(u)))) - u^3"), formula: `cos(${k}*X)`, ends: [clamped, clamped] },
      exact: (x) => cos(k * x),
    };
  },
};

export const planes: Families = {
  "heat on a plane"({ between }) {
    const [k, l] = [between(1, 5), between(1, 5)];
    const end = between(0.2, 2) / (k * k + l * l);
    return {
      ...{ equations: { u: "dx(dx(u)) + dy(dy(u))" }, isPlane: true, end },
      formula: `exp(-${k * k + l * l}*s)*sin(${k}*X + 1)*cos(${l}*Y)`,
      exact: (x, y) => exp(-(k * k + l * l) * end) * sin(k * x + 1) * cos(l * y),
    };
  },
  "a steady nonlinear plane"({ between }) {
    const [k, l] = [between(1, 5), between(0.2, 1)];
    return {
      equations: manufactured("dx((1 + X*Y)*dx(u)) + dy(dy(u)) + dx(dy(u))/2 - u - u^3"),
      ...{ formula: `sin(${k}*X + Y)*exp(-${l}*Y)`, isPlane: true, exact: (x, y) => sin(k * x + y) * exp(-l * y) },
    };
  },
  "Laplace on a cylinder"({ between }) {
    const [k, l] = [2 * PI * ceil(between(0, 3)), between(0.1, 1)];
    return {
      ...{ equations: { u: `dx(dx(u)) + ${l * l}*dy(dy(u))` }, isPlane: true, periodic: ["y"] },
      formula: `exp(-${k * l}*X)*sin(${k}*Y + 1)`,
      exact: (x, y) => exp(-k * l * x) * sin(k * y + 1),
    };
  },
};
