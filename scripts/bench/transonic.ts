import { type Aim, cheapestRun, coldRun, describeRun } from "./cheapest-run.js";
import { secondsOfOpenBlas } from "./lu.js";
import { duration, type Figure } from "./measure.js";

const NACA_0012 = { problem: "airfoil", body: { shape: "naca", digits: "0012" } };

// The airfoil's references are Vassberg and Jameson's (2010), extrapolated to zero spacing.
export const SUBSONIC: Aim = {
  name: "NACA 0012 at Mach 0.5 to 1e-4 in lift",
  keys: { ...NACA_0012, mach: 0.5, incidence: 1.25 },
  result: "lift",
  reference: 0.180346,
  goal: 1e-4,
};

const TRANSONIC: Aim = {
  name: "NACA 0012 at Mach 0.8 to 2e-5 in drag",
  keys: { ...NACA_0012, mach: 0.8 },
  result: "drag",
  reference: 0.008342,
  goal: 2e-5,
};

export const BUMP: Aim = {
  name: "The GAMM bump to 1e-3 in the shock's foot",
  keys: {
    problem: "channel",
    domain: [-2, 3],
    lower: { shape: "bump", thickness: 0.042 },
    upper: 2.073,
    inlet: { totalPressure: 1, totalDensity: 1 },
    outlet: { pressure: 0.623512 },
  },
  result: "shockPosition",
  reference: 0.8622,
  goal: 1e-3,
};

function figuresOf(aim: Aim, atMost: number): Figure[] {
  const before = secondsOfOpenBlas();
  const [set, plain] = [cheapestRun(aim), coldRun(aim)];
  const run = plain.error <= aim.goal && plain.seconds < set.seconds ? plain : set;
  const unit = Math.min(before, secondsOfOpenBlas());
  return [
    {
      name: `${aim.name}: in OpenBLAS LUs`,
      detail: `${describeRun(run)}; an LU in ${duration(unit)}`,
      value: run.error <= aim.goal ? run.seconds / unit : Infinity,
      atMost,
    },
    { name: "its peak memory in MB", detail: "resident", value: run.megabytes, atMost: 1500 },
    { name: "the same case with no settings, in LUs", detail: describeRun(plain), value: plain.seconds / unit },
    { name: "and its peak memory in MB", detail: "resident", value: plain.megabytes, atMost: 1500 },
  ];
}

export function benchTransonic(): Figure[] {
  return [...figuresOf(SUBSONIC, 100), ...figuresOf(BUMP, 200), ...figuresOf(TRANSONIC, 500)];
}
