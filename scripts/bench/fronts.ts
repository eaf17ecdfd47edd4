import { type CaseOf, solve } from "shockfit";
import { findRoot } from "../../src/linalg/root.js";
import { finiteVolumes, type Primitive } from "./finite-volume.js";
import { shipped } from "./flows-in-time.js";
import { duration, type Figure, fastest } from "./measure.js";

const [SHOCK, END, GOAL] = [-0.02218700071, 7e-6, 1e-6];
const DOMAIN = [-0.03, 0.02] as const;
const AHEAD = 0.6377;

/** Wu and Zhu's case A: still gas, and Sedov's blast wave, their eq. (8). */
function blast(x: number, t: number): Primitive {
  if (x < 0) return [AHEAD, 0, 0, 5];
  const radius = 0.1 * (1 + t / 2.1718193e-5) ** (2 / 3);
  const [W, R] = [(2 * radius) / (3 * (t + 2.1718193e-5)), (0.1 - x) / radius];
  const V = findRoot(
    (v) => (1.8 * v) ** (-2 / 3) * (12.6 * v - 6) ** (2 / 9) * (3 - 3.6 * v) ** (-5 / 9) - R,
    0.4762,
    0.56,
  );
  const [a, b, d] = [12.6 * V - 6, 3 - 3.6 * V, 6 - 9 * V];
  const pressure = ((1.29 * W ** 2) / 1.2) * (1.8 * V) ** (2 / 3) * d ** (-7 / 3) * b ** (5 / 3);
  return [6 * 1.29 * a ** (5 / 9) * d ** (-10 / 3) * b ** (25 / 9), -1.5 * W * R * V, pressure, 2.5];
}

/** Where the density is midway between its values on the two sides of a strong shock. */
function capturedShock(cells: number): number {
  const w = finiteVolumes(cells, DOMAIN, END, blast);
  const i = Array.from({ length: cells }, (_, cell) => w[4 * cell]).findIndex((density) => density > 6 * AHEAD);
  return DOMAIN[0] + ((i + 0.5 - (w[4 * i] - 6 * AHEAD) / (w[4 * i] - w[4 * i - 4])) * (DOMAIN[1] - DOMAIN[0])) / cells;
}

function timed(position: () => number, repeats: number): { seconds: number; error: number } {
  let error = 0;
  const seconds = fastest(repeats, () => {
    error = Math.abs(position() / SHOCK - 1);
  });
  return { seconds, error };
}

export function benchFronts(): Figure[] {
  const input = shipped("blast-on-light-gas") as CaseOf<"shock-tube">;
  const fitted = [1e-3, 1e-5, 1e-7].map((tolerance) =>
    timed(() => solve({ ...input, tolerance }).results.fronts[0].position, 3),
  );
  // The error swings with the shock's place in its cell, so one mesh can be right by luck. Each is the worst of three.
  const captured = [500, 1000, 2000, 4000].map((cells) => {
    const runs = [0, 5, 10].map((more) => timed(() => capturedShock(cells + more), 1));
    return { seconds: Math.min(...runs.map((run) => run.seconds)), error: Math.max(...runs.map((run) => run.error)) };
  });
  // Beyond the finest grid the error is taken to fall as the spacing, or faster if it was seen to, and the time to grow as its inverse square.
  const [coarser, , finest] = captured.slice(-3);
  const order = Math.max(1, Math.log(coarser.error / finest.error) / Math.log(4));
  const needed = finest.seconds * Math.max(1, finest.error / GOAL) ** (2 / order);
  const ours = Math.min(...fitted.filter(({ error }) => error <= GOAL).map(({ seconds }) => seconds));
  const list = (runs: typeof fitted): string =>
    runs.map(({ seconds, error }) => `${error.toExponential(0)} in ${duration(seconds)}`).join(", ");
  const detail = `fitted: ${list(fitted)}. Finite volumes: ${list(captured)}; at order ${order.toFixed(1)}, 1e-6 in ${duration(needed)}`;
  return [
    {
      name: "The blast wave's shock to 1e-6: times sooner than finite volumes",
      detail,
      value: needed / ours,
      atLeast: 100,
    },
  ];
}
