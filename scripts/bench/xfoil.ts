import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Aim, cheapestRun, describeRun } from "./cheapest-run.js";
import { duration, type Figure, inScratchFolder, MissingPeer, processorTimeOfChildren } from "./measure.js";
import { SUBSONIC } from "./transonic.js";

/** Here a panel method is as good as exact. The reference is the conformal map's lift, with Prandtl and Glauert's factor. */
const INCOMPRESSIBLE: Aim = {
  ...SUBSONIC,
  name: "NACA 0012 at Mach 0.01 to 1e-4 in lift",
  keys: { ...SUBSONIC.keys, mach: 0.01 },
  reference: 0.152146,
};
const [TAIL, POINTS, PANELS] = [1.0089304113651427, 300, 160];
/** One run is about as short as a tick of the processor's clock. */
const REPEATS = 50;

/** The NACA 0012, continued to its sharp tail. XFOIL does not rescale it, so its lift too is on a chord of 1. */
function sectionFile(): string {
  const rows = Array.from({ length: POINTS + 1 }, (_, k) => {
    const root = Math.sqrt(TAIL) * Math.cos((Math.PI * k) / POINTS);
    const x = root ** 2;
    const y = 0.6 * (0.2969 * root + Math.sign(root) * x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1015 * x))));
    return `${x.toFixed(10)} ${y.toFixed(10)}\n`;
  });
  return `NACA 0012\n${rows.join("")}`;
}

function panelled({ keys, reference }: Aim, display: string): { error: number; seconds: number } {
  return inScratchFolder((folder) => {
    writeFileSync(join(folder, "section"), sectionFile());
    const panel = `LOAD section\nPPAR\nN ${PANELS}\n\n\n`;
    const input = `${panel}OPER\nMACH ${keys.mach}\nPACC\npolar\n\nALFA ${keys.incidence}\n\nQUIT\n`;
    const polar = join(folder, "polar");
    const seconds = processorTimeOfChildren(() => {
      for (let run = 0; run < REPEATS; run++) {
        rmSync(polar, { force: true });
        execFileSync("xfoil", { cwd: folder, input, env: { ...process.env, DISPLAY: display } });
      }
    });
    const [, lift] = readFileSync(polar, "utf8").trim().split("\n").at(-1)?.trim().split(/\s+/) ?? [];
    return { error: Math.abs(Number(lift) - reference), seconds: seconds / REPEATS };
  });
}

function figureOf(aim: Aim, display: string): Figure {
  const [peer, ours] = [panelled(aim, display), cheapestRun(aim)];
  return {
    name: `${aim.name}: time over XFOIL's${peer.error <= aim.goal ? "" : ", which misses that"}`,
    detail: `${describeRun(ours)}; XFOIL ${peer.error.toExponential(1)} in ${duration(peer.seconds)}`,
    value: ours.seconds / peer.seconds,
  };
}

export async function benchXfoil(): Promise<Figure[]> {
  if (spawnSync("which", ["xfoil", "Xvfb"]).status !== 0)
    throw new MissingPeer("it needs Debian's xfoil, xvfb and xfonts-base");
  // Debian's XFOIL stops on a floating-point exception if its plots are turned off, so it is given a screen.
  const screen = spawn("Xvfb", ["-displayfd", "1", "-noreset"], { stdio: ["ignore", "pipe", "ignore"] });
  try {
    const [number] = await once(screen.stdout, "data", { signal: AbortSignal.timeout(30_000) });
    return [INCOMPRESSIBLE, SUBSONIC].map((aim) => figureOf(aim, `:${Number(String(number))}`));
  } finally {
    screen.kill();
  }
}
