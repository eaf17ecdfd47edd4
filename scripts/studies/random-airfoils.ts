// Cold starts of random four-digit sections, and how their error bars fare against a finer mesh.
// Usage: random-airfoils.ts [COUNT] [FIRST] [EVERY]. Every so many cases, by default 10, are solved again more finely.
import { type CaseOf, solve } from "shockfit";
import { drawsFrom } from "./trials.js";

const [count = 100, first = 0, every = 10] = process.argv.slice(2).map(Number);
const LEAST_CONVERGED = 0.95;

const { between } = drawsFrom(1);

function drawCase(): CaseOf<"airfoil"> {
  const whole = (low: number, high: number): number => Math.floor(between(low, high + 1));
  const [mach, incidence] = [between(0.3, 0.82), between(0, 2)].map((value) => Number(value.toFixed(3)));
  const [camber, position, thickness] = [whole(0, 5), whole(2, 6), whole(6, 18)];
  const digits = `${camber}${camber > 0 ? position : 0}${String(thickness).padStart(2, "0")}`;
  return { problem: "airfoil", mach, incidence, body: { shape: "naca", digits } };
}

const bars: number[] = [];
const outcomes = Array.from({ length: first + count }, drawCase)
  .slice(first)
  .map((input, k) => {
    const { status, message = "", results, errors, work } = solve(input);
    const shocks = [results.upperShock, results.lowerShock].filter((place) => typeof place === "number").length;
    const finer =
      status === "converged" && k % every === every - 1 ? solve({ ...input, grid: Number(work.grid) + 1 }) : undefined;
    const [before, after]: Readonly<Record<string, number | null>>[] = [results, finer?.results ?? {}];
    const own = Object.keys(errors).flatMap((name) =>
      typeof after[name] === "number" ? Math.abs(after[name] - Number(before[name])) / errors[name] : [],
    );
    bars.push(...own);
    const out = own.length > 0 ? `, ${Math.max(...own).toFixed(2)} bars from the finer` : "";
    console.log(
      `${first + k}: ${JSON.stringify(input.body)} at Mach ${input.mach} and ${input.incidence}°: ${status}, ${shocks} shocks, ${work.seconds.toFixed(1)} s${out}. ${message}`,
    );
    return { isConverged: status === "converged", shocks };
  });

const converged = outcomes.filter(({ isConverged }) => isConverged);
const withShocks = [0, 1, 2].map((number) => converged.filter(({ shocks }) => shocks === number).length);
console.log(`${converged.length} of ${count} converged: ${withShocks.join(", ")} with none, one and two shocks`);
if (bars.length > 0)
  console.log(
    `${bars.filter((out) => out <= 1).length} of ${bars.length} results are within their bars of a finer mesh's; worst ${Math.max(...bars).toPrecision(2)}`,
  );
if (converged.length < LEAST_CONVERGED * count) process.exitCode = 1;
