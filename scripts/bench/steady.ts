import { type CaseOf, solve } from "shockfit";
import { duration, type Figure, fastest, runPython } from "./measure.js";

export const PARABOLOID: CaseOf<"blunt-body"> = {
  problem: "blunt-body",
  mach: 3.5,
  body: { shape: "power-law", exponent: 0.5 },
};
const DRAG = 0.742666292865;
/** The smallest grid on which the drag is within 1e-9. The baseline is told it; we have to find our own. */
const BASELINE_GRID = ["17", "13"];

/** The loosest power of ten at which the paraboloid's drag is in fact within 1e-9. */
export function toleranceForNineDigits(): number {
  return (
    [1e-6, 1e-7, 1e-8].find(
      (tolerance) => Math.abs(solve({ ...PARABOLOID, tolerance }).results.drag / DRAG - 1) <= 1e-9,
    ) ?? 1e-9
  );
}

export function benchSteady(): Figure[] {
  const tolerance = toleranceForNineDigits();
  // The peer takes a minute, in which the machine's speed may drift, so ours is timed on both sides of it.
  const ours = (): number => fastest(100, () => solve({ ...PARABOLOID, tolerance }));
  const before = ours();
  const [[method, peer]] = Object.entries(runPython<Record<string, number>>("paraboloid.py", ...BASELINE_GRID)).sort(
    (a, b) => a[1] - b[1],
  );
  const seconds = Math.min(before, ours());
  const certified = fastest(10, () => solve({ ...PARABOLOID, tolerance: 1e-9 }));
  return [
    {
      name: "Paraboloid to 1e-9 in drag: times faster than SciPy",
      detail: `${duration(seconds)} at tolerance ${tolerance} against ${duration(peer)} by ${method}`,
      value: peer / seconds,
      atLeast: 40,
    },
    { name: "The same with an error bar under 1e-9", detail: duration(certified), value: peer / certified },
  ];
}
