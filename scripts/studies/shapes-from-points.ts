// Solves seeded nozzles and blunt bodies from tables of points, and holds every result that is printed against the true shape's.
// Usage: npx tsx scripts/studies/shapes-from-points.ts [CONTOURS] [PROFILES] [SEED]. The default 500 contours take
// ten seconds, and the 200 profiles about ten minutes.
import { FUSED_MULTIPLY_ADD, setEngineFlags } from "../../src/cli/engine-flags.js";
import { randomContour } from "./random-contours.js";
import { randomProfile } from "./random-profiles.js";
import { judge, type Outcome, type Trial, trialsOf } from "./shape-trials.js";

type Judged = Outcome & Pick<Trial, "points" | "quality">;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)}%`;

function printRow(label: string, group: readonly Judged[], headline: string): void {
  const results = group.flatMap((trial) => trial.results).filter(({ name }) => name === headline);
  if (results.length === 0) return;
  const converged = group.filter(({ status }) => status === "converged").length;
  const [share, bars] = [median(results.map((each) => each.share)), median(results.map((each) => each.bars))];
  console.log(
    `| ${label} | ${group.length} | ${converged} | ${share.toExponential(0)} | ${(1 / bars).toPrecision(2)} |`,
  );
}

/** Prints the figures of one kind of shape, and returns whether its bars hold. */
function study(kind: string, headline: string, trials: Iterable<Trial & { seed: number }>): boolean {
  const all: Judged[] = [];
  for (const { seed, ...trial } of trials) {
    const outcome = judge(trial);
    const label = `${kind} ${seed}, ${trial.points} points, ${trial.quality}`;
    if (outcome.results.length === 0) console.log(`${label}: ${outcome.status}. ${outcome.message}`);
    for (const { name, bars } of outcome.results)
      if (!(bars <= 1)) console.log(`${label}: ${name} is ${bars.toFixed(2)} bars out`);
    all.push({ ...outcome, points: trial.points, quality: trial.quality });
  }
  if (all.length === 0) return true;
  console.log(
    `\n| ${kind}s | count | converged | median bar of ${headline}, relative | over its true error |\n|---|---|---|---|---|`,
  );
  for (const quality of ["exact", "rounded", "scattered"])
    for (const [fewest, most] of [
      [3, 9],
      [10, 99],
      [100, 1000],
    ]) {
      const group = all.filter((trial) => trial.quality === quality && trial.points >= fewest && trial.points <= most);
      printRow(`${quality}, ${fewest} to ${most} points`, group, headline);
    }
  const bars = all.flatMap(({ results }) => results.map((result) => result.bars));
  const [within, worst] = [bars.filter((value) => value <= 1).length, Math.max(...bars)];
  const answered = all.filter(({ results }) => results.length > 0);
  const clean = answered.filter(({ results }) => results.every((result) => result.bars <= 1));
  console.log(`\n${answered.length} of ${all.length} answered, ${clean.length} with every result within its bar.`);
  console.log(
    `${percent(within, bars.length)} of ${bars.length} results within their bars; the worst is ${worst.toFixed(2)} bars out.`,
  );
  const misled = all.filter(({ falseFronts }) => falseFronts > 0);
  if (misled.length > 0) {
    const converged = misled.filter(({ status }) => status === "converged").length;
    console.log(`${misled.length} list a front that the true shape does not, ${converged} of them converged.`);
  }
  console.log(`The median bar is ${(1 / median(bars)).toPrecision(3)} times the true error.\n`);
  return within >= 0.99 * bars.length && worst <= 3;
}

setEngineFlags(FUSED_MULTIPLY_ADD);
const [contours = 500, profiles = 200, seed = 0] = process.argv.slice(2).map(Number);
const verdicts = [
  study("contour", "massFlow", trialsOf(randomContour, contours, seed)),
  study("profile", "drag", trialsOf(randomProfile, profiles, seed)),
];
process.exitCode = verdicts.every(Boolean) ? 0 : 1;
