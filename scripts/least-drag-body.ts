// The pointed body of least drag at Mach 3, three diameters long. Run: npx tsx scripts/least-drag-body.ts
import { type CaseOf, optimize, solve } from "shockfit";

const size = { length: 3, radius: 0.5 };
const flight = { problem: "pointed-body", mach: 3, tolerance: 1e-4 } as const;
const cone: CaseOf<"pointed-body"> = { ...flight, body: { shape: "free-form", weights: [1, 1], ...size } };

const designs = {
  cone: solve(cone),
  ogive: solve({ ...flight, body: { shape: "ogive", ...size } }),
  optimum: optimize(cone, { minimize: "drag", vary: { "body.weights": [1, 2] } }),
};

for (const [name, { status, results, errors }] of Object.entries(designs))
  console.log(`${name}, ${status}: drag ${results.drag.toFixed(6)} ± ${errors.drag.toExponential(0)}`);
console.log(designs.optimum.optimum);
