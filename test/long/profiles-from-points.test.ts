import { solve } from "shockfit";
import { expect, test } from "vitest";
import { randomProfile } from "../../scripts/studies/random-profiles.js";
import { judge } from "../../scripts/studies/shape-trials.js";
import { expectWithinBars, pairs, RADIANS, spread } from "../flows/point-tables.js";

const blunt = (mach, body, more = {}) => solve({ problem: "blunt-body", mach, body, tolerance: 1e-3, ...more });
const profile = (points) => ({ shape: "profile", points });
const onArc = (angles, radius = 1) => angles.map((t) => [radius * (1 - Math.cos(t)), radius * Math.sin(t)]);
const rounded = (points, digits) => points.map((point) => point.map((value) => Number(value.toFixed(digits))));
const flowOf = ({ results: { standoff, drag } }) => ({ standoff, drag });

test("a profile with ten points on a nose and ten on a cone 40 times as long is marched", () => {
  const cap = onArc(spread(0, 75 * RADIANS, 10));
  const [z, r] = cap[9];
  const cone = spread(z, 40, 11).map((x) => [x, r + (x - z) * Math.tan(15 * RADIANS)]);
  const answer = blunt(3, profile(rounded([...cap, ...cone.slice(1)], 5)));
  expect([answer.status, answer.fit.joints]).toEqual(["converged", [[expect.closeTo(z, 3), expect.closeTo(r, 3)]]]);
  expectWithinBars(
    answer,
    flowOf(blunt(3, { shape: "sphere-cone", halfAngle: 15, length: 40 }, { tolerance: 1e-5 })),
    1e-3,
  );
});

test("a profile of a slender ogive with a small round tip has the stand-off of that tip, and its own volume", () => {
  // A tangent ogive of radius 1 and 6 long, whose arc has its centre at r = 1 − 18.5.
  const [tip, arc] = [0.15, 18.5];
  const lean = Math.acos((arc - 1) / (arc - tip));
  const base = tip + (arc - tip) * Math.sin(lean);
  const flank = (count) => spread(lean, 0, count).map((t) => [base - arc * Math.sin(t), 1 - arc * (1 - Math.cos(t))]);
  const points = [...onArc(spread(0, Math.PI / 2 - lean, 12), tip), ...flank(20).slice(1)];
  const fine = [...onArc(spread(0, Math.PI / 2 - lean, 4000), tip), ...flank(40000)];
  const volume = fine
    .slice(1)
    .reduce((sum, [z, r], i) => sum + (Math.PI / 2) * (r ** 2 + fine[i][1] ** 2) * (z - fine[i][0]), 0);
  const { standoff } = blunt(4, { shape: "sphere", radius: tip }, { tolerance: 1e-8 }).results;
  expectWithinBars(blunt(4, profile(rounded(points, 6))), { standoff, volume, smallestRadius: tip }, 1e-2);
});

test("a profile that was traced round both halves of a sphere is not taken for pointed", () => {
  const points = pairs(`0.732,-0.956 0.612,-0.911 0.495,-0.861 0.390,-0.787 0.255,-0.682 0.188,-0.576 0.099,-0.460
      0.057,-0.323 0.018,-0.199 0.003,-0.080 0.004,0.086 0.028,0.196 0.058,0.343 0.113,0.468 0.187,0.585 0.271,0.691
      0.392,0.787 0.489,0.857 0.621,0.921 0.744,0.954`);
  const exact = blunt(3.55, { shape: "sphere", angle: 75 }, { tolerance: 1e-8 });
  expectWithinBars(blunt(3.55, profile(points)), flowOf(exact), 0.1);
});

test("a profile with a sharp shoulder allows for its rounding", () => {
  const face = spread(0, 1, 15).map((r) => [0, r]);
  const answer = blunt(6, profile([...face, ...spread(0.1, 0.6, 6).map((z) => [z, 1])]));
  expect(answer.warnings.join()).toMatch(/corner near \(.*, 1\) is rounded/);
  const tighter = blunt(6, { shape: "flat-face", shoulderRadius: 0.005 }, { tolerance: 3e-3 });
  expectWithinBars(answer, flowOf(tighter), 0.05);
});

test.each([
  ["a cone", spread(0, 3, 30).map((z) => [z, z * Math.tan(20 * RADIANS)]), /pointed nose, of half-angle 20°/],
  [
    "a saw",
    spread(0, 1, 60).map((z, i) => [z, Math.sqrt(z) * (i % 4 < 2 ? 1 : 0.5)]),
    /not the outline of a blunt nose/,
  ],
])("a profile of %s is refused", (_, points, message) => expect(() => blunt(5, profile(points))).toThrow(message));

test("a profile of a power law, whose nose is flat on the axis, is given no sliver there", () => {
  const points = spread(0, 1, 100).map((r) => [r ** (1 / 0.35), r]);
  const exact = blunt(4, { shape: "power-law", exponent: 0.35 }, { tolerance: 1e-6 });
  expectWithinBars(blunt(4, profile(points)), flowOf(exact), 1e-3);
});

test.each([
  ["two corners that one smooth piece could pass over", 99],
  ["a shoulder that its scatter blurs", 103],
  ["a front at which the flow is nearly along the axis", 196],
  ["points to spare on its flare alone", 10114],
  ["three lines and arcs that one smooth piece nearly fits", 10132],
  ["a flat face that hides its scatter", 10166],
  ["both halves of a flat face", 10145],
])("a profile with %s has every result within two bars", (_, seed) => {
  const { results } = judge(randomProfile(seed));
  expect(results.length).toBeGreaterThan(4);
  expect(results.filter(({ bars }) => !(bars < 2))).toEqual([]);
});

test.each([8.6742, 86742, 8e9])("a radius of %d among those of a unit sphere is refused, and named", (wild) => {
  const points = Array.from({ length: 25 }, (_, k) => [1 - Math.cos(k / 17), k === 18 ? wild : Math.sin(k / 17)]);
  expect(() => blunt(5, profile(points))).toThrow(
    new RegExp(`^body.points: the point .*, ${wild}\\) lies far outside`),
  );
});

test("a last radius so large that the body is a flat disc is refused", () => {
  const points = Array.from({ length: 25 }, (_, k) => [1 - Math.cos(k / 17), k === 24 ? 86742 : Math.sin(k / 17)]);
  expect(() => blunt(5, profile(points))).toThrow(/^body.points: is a flat disc/);
});
