import { type CaseOf, solve } from "shockfit";
import { duration, type Figure, fastest, runPython } from "./measure.js";

export const PARABOLOID: CaseOf<"blunt-body"> = {
  problem: "blunt-body",
  mach: 3.5,
  body: { shape: "power-law", exponent: 0.5 },
};
const DRAG = 0.742666292865;
/** The smallest grid on which the drag is within 1e-9. The peer is told it; we have to find our own. */
const NEWTON_GRID = ["16", "13"];
/** A march nears its answer slowly, and needs a little more room. */
const MARCH_GRID = ["17", "13"];

interface Peer {
  readonly method: string;
  readonly seconds: number;
}

/** The loosest power of ten at which the paraboloid's drag is in fact within 1e-9. */
export function toleranceForNineDigits(): number {
  return (
    [1e-6, 1e-7, 1e-8].find(
      (tolerance) => Math.abs(solve({ ...PARABOLOID, tolerance }).results.drag / DRAG - 1) <= 1e-9,
    ) ?? 1e-9
  );
}

function quickestOf(script: string, grid: readonly string[] = []): Peer {
  const times = runPython<Record<string, number>>(script, ...grid);
  const [[method, seconds]] = Object.entries(times).sort((a, b) => a[1] - b[1]);
  return { method, seconds };
}

function against(seconds: number, peer: Peer): Pick<Figure, "detail" | "value"> {
  return {
    detail: `${duration(seconds)} against ${duration(peer.seconds)} by ${peer.method}`,
    value: peer.seconds / seconds,
  };
}

export function benchSteady(): Figure[] {
  const tolerance = toleranceForNineDigits();
  // The peers take a minute, in which the machine's speed may drift, so ours is timed on both sides of them.
  const ours = (): number[] => [
    fastest(100, () => solve({ ...PARABOLOID, tolerance })),
    fastest(30, () => solve({ ...PARABOLOID, tolerance: 1e-9 })),
  ];
  const before = ours();
  const [newton, settled] = [quickestOf("newton.py", NEWTON_GRID), quickestOf("newton.py")];
  const march = quickestOf("paraboloid.py", MARCH_GRID);
  const [seconds, certified] = ours().map((after, k) => Math.min(after, before[k]));
  return [
    {
      name: `Paraboloid to 1e-9 in drag, at tolerance ${tolerance}: times faster than the best peer in SciPy`,
      ...against(seconds, newton.seconds < march.seconds ? newton : march),
    },
    { name: "The same with an error bar under 1e-9, on both sides", ...against(certified, settled) },
    { name: "The first against a march to rest", ...against(seconds, march), atLeast: 40 },
  ];
}
