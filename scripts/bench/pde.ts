import { writeFileSync } from "node:fs";
import { type CaseOf, integrate } from "shockfit";
import type { TimeProblem } from "../../src/cases/flow.js";
import type { PdeOnGrid } from "../../src/flows/pde/discretisation.js";
import { checkCase } from "../../src/flows/registry.js";
import { peakMegabytes } from "./command.js";
import { shipped } from "./flows-in-time.js";
import { duration, type Figure, leastProcessorTime, runPython } from "./measure.js";

type Pde = CaseOf<"pde">;

interface Peers {
  readonly exact: number[];
  readonly runs: { method: string; seconds: number }[];
}

/** Each solver is timed at the loosest tolerance, by half decades, that gets every unknown this close at the end. */
const ERROR = 1e-6;
const TOLERANCES = Array.from({ length: 15 }, (_, k) => 10 ** (-3 - k / 2));

const BRUSSELATOR = {
  ...(shipped("brusselator") as Pde),
  basis: "finite-difference",
  reference: undefined,
} satisfies Pde;
const HEAT: Pde = {
  problem: "pde",
  basis: "finite-difference",
  domain: { x: [0, 1], y: [0, 1] },
  equations: { u: "(1 + u^2)*(u_xx + u_yy)" },
  boundaries: { left: "u = 0", right: "u = 0", bottom: "u = 0", top: "u = 0" },
  initial: { u: "2*sin(pi*x)*sin(pi*y)" },
  span: [0, 0.1],
  outputs: { total: "integral(u)" },
};

/** The final state at a tolerance, on one grid. */
function runner(input: Pde, grid: number[]): (tolerance: number) => Float64Array {
  const { flow, spec } = checkCase({ ...input, grid });
  const problem = flow.inTime?.(spec) as TimeProblem<PdeOnGrid>;
  const [{ span }, onGrid] = [problem, problem.discretise(grid)];
  const initial = onGrid.firstGuess();
  return (tolerance) => {
    const { status, state } = integrate(onGrid.system, { initial, span, rtol: tolerance, atol: tolerance });
    if (status !== "reached") throw new Error(`The run on ${grid} nodes ended as ${status}`);
    return state;
  };
}

function race(name: string, input: Pde, grid: number[]): Peers & { tolerance: number; seconds: number } {
  const run = runner(input, grid);
  const peers = runPython<Peers>("pde.py", name, String(grid[0] - 2), String(ERROR));
  const tolerance = TOLERANCES.find((each) => run(each).every((value, i) => Math.abs(value - peers.exact[i]) <= ERROR));
  if (!tolerance) throw new Error(`${name} never came within ${ERROR} of SciPy's solution`);
  return { ...peers, tolerance, seconds: leastProcessorTime(6, () => run(tolerance)) };
}

function against({ runs, seconds }: ReturnType<typeof race>, methods: string[]): Pick<Figure, "detail" | "value"> {
  const [best] = runs.filter(({ method }) => methods.includes(method)).sort((a, b) => a.seconds - b.seconds);
  return {
    value: best.seconds / seconds,
    detail: `${duration(seconds)} against ${duration(best.seconds)} by ${best.method}`,
  };
}

/** Two variables on a torus fill their factors more than one on a square does. */
function memoryInTwoDimensions(): Figure {
  const input: Pde = {
    ...BRUSSELATOR,
    domain: { x: [0, 1], y: [0, 1] },
    periodic: ["x", "y"],
    boundaries: undefined,
    equations: { u: "1 + u^2*v - 4*u + d*(u_xx + u_yy)", v: "3*u - u^2*v + d*(v_xx + v_yy)" },
    initial: { u: "1 + sin(2*pi*x)*cos(2*pi*y)/2", v: 3 },
    outputs: { total: "integral(u)" },
    ...{ span: [0, 1], grid: [224, 224], tolerance: 1e-3 },
  };
  writeFileSync(".generated/torus.json", JSON.stringify(input));
  const start = performance.now();
  const megabytes = peakMegabytes("run", ".generated/torus.json");
  return {
    name: "The Brusselator on 224², 100,352 unknowns: peak memory of `run`, in GB",
    detail: duration((performance.now() - start) / 1000),
    value: megabytes / 1000,
    atMost: 2,
  };
}

export function benchPde(): Figure[] {
  const [line, square] = [race("brusselator", BRUSSELATOR, [10002]), race("heat", HEAT, [128, 128])];
  const runLonger = runner(BRUSSELATOR, [100002]);
  const longer = leastProcessorTime(2, () => runLonger(line.tolerance));
  const name = "The Brusselator on 20,000 unknowns, to 1e-6";
  return [
    { name: `${name}: times faster than SciPy's sparse methods`, ...against(line, ["BDF", "Radau"]), atLeast: 2 },
    { name: `${name}: times faster than banded LSODA`, ...against(line, ["odeint"]) },
    { name: "The time of ten times the nodes", value: longer / line.seconds, detail: duration(longer), atMost: 15 },
    {
      name: "Nonlinear heat on 128², to 1e-6: times faster than SciPy",
      ...against(square, ["BDF", "Radau"]),
      atLeast: 1,
    },
    memoryInTwoDimensions(),
  ];
}
