import { type Case, gradient, solve } from "shockfit";
import { duration, type Figure, fastest, fastestOfEach } from "./measure.js";
import { PARABOLOID, toleranceForNineDigits } from "./steady.js";

function benchGradient(): Figure {
  let runs = 0;
  const flared = (): Case => ({
    problem: "blunt-body",
    mach: 6 + 1e-12 * runs++,
    body: { shape: "sphere-cone", radius: 1, halfAngle: 10, length: 4 },
    afterbody: [
      { to: 6, angle: 0 },
      { to: 8, angle: 12 },
      { to: 9, angle: 5 },
    ],
    tolerance: 1e-5,
  });
  const wrt = ["mach", "body", "afterbody"];
  const [once, all] = fastestOfEach(6, [() => solve(flared()), () => gradient(flared(), { of: "drag", wrt })]);
  return {
    name: "A flared body's gradient by ten inputs, in solves",
    detail: `${duration(all)}, ${duration(once)}`,
    value: all / once,
    atMost: 3,
  };
}

export function benchMarching(): Figure[] {
  const tolerance = toleranceForNineDigits();
  // A nose is remembered, so each run has a Mach number of its own.
  let runs = 0;
  const march = (length: number) => (): unknown =>
    solve({
      problem: "blunt-body",
      mach: 2.97 + 1e-12 * runs++,
      body: { shape: "sphere-cone", halfAngle: 10, length },
      tolerance: 1e-4,
    });
  const [short, long] = fastestOfEach(4, [march(100), march(1000)]);
  const paraboloid = fastest(40, () => solve({ ...PARABOLOID, tolerance }));
  return [
    {
      name: "The blunted cone to 100 radii, in paraboloids to 1e-9",
      detail: `${duration(short)}, ${duration(paraboloid)}`,
      value: short / paraboloid,
      atMost: 10,
    },
    { name: "and to 1000 radii, over that", detail: duration(long), value: long / short, atMost: 10 },
    benchGradient(),
  ];
}
