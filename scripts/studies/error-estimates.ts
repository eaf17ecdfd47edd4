// Solves seeded random blunt bodies from a cold start, and holds each error estimate against a much finer solve.
// Usage: npx tsx scripts/studies/error-estimates.ts [COUNT] [SEED]. The default 200 cases take about ten minutes.
import { solve } from "shockfit";
import { FUSED_MULTIPLY_ADD, setEngineFlags } from "../../src/cli/engine-flags.js";
import { randomBluntBodies } from "./random-cases.js";

setEngineFlags(FUSED_MULTIPLY_ADD);
const [count = 200, seed = 1] = process.argv.slice(2).map(Number);
const ratios: number[] = [];
const seconds: number[] = [];

for (const input of randomBluntBodies(count, seed)) {
  const { status, message, results, errors, work } = solve(input);
  if (status !== "converged" || !work.grid) {
    console.log(`${status}: ${message}\n  ${JSON.stringify(input)}`);
    continue;
  }
  const [along, across] = work.grid.map((nodes) => Math.max(nodes + 12, Math.round(1.5 * nodes)));
  const finer = solve({ ...input, grid: [along, across] }).results;
  const ratio = Math.max(...Object.keys(results).map((name) => Math.abs(results[name] - finer[name]) / errors[name]));
  if (!(ratio <= 1)) console.log(`error ${ratio.toFixed(1)} times its estimate\n  ${JSON.stringify(input)}`);
  ratios.push(ratio);
  seconds.push(work.seconds);
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const within = ratios.filter((ratio) => ratio <= 1).length;
const worst = Math.max(...ratios);
console.log(
  `${ratios.length} of ${count} converged: median ${median(seconds).toFixed(2)} s, longest ${Math.max(...seconds).toFixed(2)} s`,
);
console.log(
  `${within} within the estimate; true error over estimate: median ${median(ratios).toFixed(2)}, worst ${worst.toFixed(2)}`,
);
process.exitCode = ratios.length === count && within >= 0.95 * count && worst < 10 ? 0 : 1;
