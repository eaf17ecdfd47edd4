// Solves seeded random ODEs whose solutions are known, and holds each error bar against the true error.
// Usage: npx tsx scripts/studies/exact-odes.ts [COUNT] [SEED]. The default 2000 cases take about a minute.
import { randomOdes } from "./random-odes.js";
import { runStudy } from "./trials.js";

const [count = 2000, seed = 1] = process.argv.slice(2).map(Number);
process.exitCode = runStudy(randomOdes(count, seed), 0.99) ? 0 : 1;
