// Why shocks are fitted (Hou and LeFloch, Mathematics of Computation, 1994, §6, case 1).
//
// Burgers' equation from a step, 1.5 to 0.5, has a shock at x = t. An upwind scheme that is consistent but not in
// conservation form converges, as its grid is refined, to a shock at 1.00426 t. Our equations are not in conservation
// form either, but the jump condition sets the shock's speed, so the position is right. It takes about a second.
import { solve } from "shockfit";

const [HIGH, LOW, COURANT] = [1.5, 0.5, 0.2];

/** The shock's position at t = 1, from the area under the solution. `speed` is the scheme's wave speed between two cells. */
function capturedShock(spacing: number, speed: (left: number, right: number) => number): number {
  const behind = Math.round(0.1 / spacing);
  const u = new Float64Array(behind + Math.round(1.3 / spacing)).fill(LOW).fill(HIGH, 0, behind);
  for (let step = 0; step < Math.round(1 / (COURANT * spacing)); step++)
    for (let i = u.length - 1; i > 0; i--) u[i] -= COURANT * speed(u[i - 1], u[i]) * (u[i] - u[i - 1]);
  return (u.reduce((area, value) => area + (value - LOW) / (HIGH - LOW), 0) - behind) * spacing;
}

for (const spacing of [0.005, 0.0025, 0.00125, 0.000625]) {
  // Their (4.3), and the conservative scheme beside it.
  const wrong = capturedShock(spacing, (a, b) => ((2 / 3) * (a * a + a * b + b * b)) / (a + b));
  const control = capturedShock(spacing, (a, b) => (a + b) / 2);
  console.log(`spacing ${spacing}: non-conservative ${wrong.toFixed(5)}, conservative ${control.toFixed(5)}`);
}

const { results, errors } = solve({
  problem: "burgers",
  domain: [-0.1, 1.3],
  initial: [{ u: HIGH, to: 0 }, { u: LOW }],
  time: 1,
});
console.log(`fitted ${results.fronts[0].position.toFixed(9)} ± ${errors.fronts[0].position.toExponential(0)}`);
