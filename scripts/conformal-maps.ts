// The cases of Chakravarthy and Anderson (1979), §6, each against its exact conformal radius. It takes about a second.
import { type ConformalMapOptions, conformalMap } from "shockfit";

type Curve = (t: number) => [number, number];

const TURN = 2 * Math.PI;

const ellipse =
  (a: number, b: number): Curve =>
  (t) => [a * Math.cos(TURN * t), b * Math.sin(TURN * t)];

// Their rock is drawn freehand. The image of the circle under w + 0.15w² + 0.05iw³ stands in for it.
const rock: Curve = (t) => [
  Math.cos(TURN * t) + 0.15 * Math.cos(2 * TURN * t) - 0.05 * Math.sin(3 * TURN * t),
  Math.sin(TURN * t) + 0.15 * Math.sin(2 * TURN * t) + 0.05 * Math.cos(3 * TURN * t),
];

// One lobe of Bernoulli's |z² − 1| = 1, with its right angle at t = ½. Its map is √(1 + w).
const lemniscate: Curve = (t) => {
  const angle = Math.PI * (t < 0.5 ? t : t - 1);
  const x = (Math.SQRT2 * Math.cos(angle)) / (1 + Math.sin(angle) ** 2);
  return [x, x * Math.sin(angle)];
};

// The ellipse with foci ±1 has the radius π/(2K√k), or 1/(θ₂θ₃) in Jacobi's functions of its nome, 1/16.
const theta = (shift: number): number =>
  Array.from({ length: 11 }, (_, n) => 16 ** -((n - 5 + shift) ** 2)).reduce((sum, term) => sum + term);

const cases: [name: string, curve: Curve, options: ConformalMapOptions, radius: number][] = [
  ["disk, Fig. 4", ellipse(1, 1), { centre: [0.2, 0.335] }, 1 - 0.2 ** 2 - 0.335 ** 2],
  ["disk, Fig. 5", ellipse(1, 1), { centre: [0, 0.2] }, 1 - 0.2 ** 2],
  ["ellipse, Fig. 6", ellipse(1.25, 0.75), { centre: [0, 0] }, 1 / (theta(0.5) * theta(0))],
  ["rock, Fig. 7", rock, { centre: [0, 0] }, 1],
  ["lemniscate, Fig. 8", lemniscate, { centre: [1, 0], corners: [0.5] }, 0.5],
];

for (const [name, curve, options, exact] of cases) {
  const { status, nodes, error, radius } = conformalMap(curve, { ...options, tolerance: 1e-8 });
  const [found, wanted] = [radius, exact].map((value) => value.toFixed(12));
  console.log(`${name}: ${status} to ${error.toExponential(0)} on ${nodes} points; radius ${found}, exactly ${wanted}`);
}
