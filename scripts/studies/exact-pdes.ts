// Solves seeded random PDEs whose solutions are known, and holds each error bar against the true error.
// Usage: npx tsx scripts/studies/exact-pdes.ts [COUNT] [SEED]. Some cases ask more of a basis than it can give.
import { randomPdes } from "./random-pdes.js";
import { runStudy } from "./trials.js";

const [count = 300, seed = 1] = process.argv.slice(2).map(Number);
process.exitCode = runStudy(randomPdes(count, seed), 0.85) ? 0 : 1;
