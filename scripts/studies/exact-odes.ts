// Solves seeded random ODEs whose solutions are known, and holds each error bar against the true error.
// Usage: npx tsx scripts/studies/exact-odes.ts [COUNT] [SEED]. The default 2000 cases take about a minute.
import { randomOdes, runTrial } from "./random-odes.js";

const [count = 2000, seed = 1] = process.argv.slice(2).map(Number);
const outcomes = randomOdes(count, seed).map((trial) => {
  const outcome = runTrial(trial);
  const { status, message, bars } = outcome;
  if (status !== "converged" || !(bars <= 1))
    console.log(
      `${trial.family}: ${status}, ${bars.toPrecision(2)} bars out. ${message ?? ""}\n  ${JSON.stringify(trial.input)}`,
    );
  return outcome;
});

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const bars = outcomes.flatMap((outcome) => (outcome.status === "converged" ? [outcome.bars] : []));
const seconds = outcomes.map((outcome) => outcome.seconds);
const [within, worst] = [bars.filter((out) => out <= 1).length, Math.max(...bars)];
console.log(
  `${bars.length} of ${count} converged: median ${(1000 * median(seconds)).toFixed(0)} ms, longest ${Math.max(...seconds).toFixed(2)} s`,
);
console.log(
  `${within} within their bars; true error over bar: median ${median(bars).toPrecision(2)}, worst ${worst.toPrecision(2)}`,
);
process.exitCode = bars.length >= 0.99 * count && within >= 0.99 * bars.length && worst <= 3 ? 0 : 1;
