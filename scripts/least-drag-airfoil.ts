// Reshapes NACA 0012 at Mach 0.8 and 1.25° for the least wave drag, at the same lift and area. It takes about half a minute.
import { type AirfoilResult, type CaseOf, type OptimizeResult, optimize, solve } from "shockfit";

const weights = [0, 0, 0];
const start: CaseOf<"airfoil"> = {
  problem: "airfoil",
  mach: 0.8,
  incidence: 1.25,
  body: { shape: "naca", digits: "0012", upper: weights, lower: weights },
  grid: 4,
};

function show(title: string, { status, results, errors }: AirfoilResult | OptimizeResult): void {
  const [drag, lift] = (["drag", "lift"] as const).map(
    (name) => `${name} ${results[name].toFixed(5)} ± ${errors[name].toExponential(0)}`,
  );
  console.log(`${title}\n  ${status}: ${drag}, ${lift}, area ${results.area.toFixed(5)}`);
}

const before = solve(start);
show("NACA 0012", before);
const after = optimize(start, {
  minimize: "drag",
  vary: { "body.upper": [-0.06, 0.06], "body.lower": [-0.06, 0.06], incidence: [0, 3] },
  constraints: [`lift = ${before.results.lift}`, `area = ${before.results.area}`],
});
const design = Object.entries(after.optimum ?? {}).map(([key, value]) => `${key} = ${value.toFixed(4)}`);
show(`Reshaped (${design.join(", ")})`, after);
console.log(`The drag is ${((100 * after.results.drag) / before.results.drag).toFixed(1)}% of what it was.`);
