import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MissingPeer } from "./measure.js";

const INSTALLED = "/usr/share/openfoam";
const CASES = "scripts/bench/peers/openfoam";
const WITH_BLANKS = ["constant/thermophysicalProperties", "system/blockMeshDict", "system/controlDict"];

export function requireOpenFoam(): void {
  if (!existsSync(INSTALLED)) throw new MissingPeer("it needs Debian's openfoam");
}

/** A working copy of a case in peers/openfoam, with its blanks filled in. */
export class FoamCase {
  constructor(
    name: string,
    readonly folder: string,
    blanks: Readonly<Record<string, number | string>>,
  ) {
    cpSync(join(CASES, name), folder, { recursive: true });
    cpSync(join(CASES, "constant"), join(folder, "constant"), { recursive: true });
    for (const file of WITH_BLANKS) {
      const filled = this.read(file).replace(/\b[A-Z]+\b/g, (word) => String(blanks[word] ?? word));
      writeFileSync(join(folder, file), filled);
    }
  }

  /** Runs one of OpenFOAM's programs, and returns its log. */
  run(program: string, ...args: string[]): string {
    const env = { ...process.env, WM_PROJECT_DIR: INSTALLED, PWD: this.folder };
    return execFileSync(program, args, { cwd: this.folder, env, encoding: "utf8", stdio: "pipe", maxBuffer: 1e8 });
  }

  /** The pressure in each cell, at a time that was written. */
  pressures(time: number): number[] {
    const [, list] = /internalField[^(]*\(([^)]*)\)/.exec(this.read(`${time}/p`)) ?? [];
    return list.trim().split(/\s+/).map(Number);
  }

  /** The x of each point of the mesh. */
  abscissae(): number[] {
    return Array.from(this.read("constant/polyMesh/points").matchAll(/\((\S+) \S+ \S+\)/g), ([, x]) => Number(x));
  }

  private read(file: string): string {
    return readFileSync(join(this.folder, file), "utf8");
  }
}

/** The first run from which all meet a goal. If even the last misses it, that one: its time is less than is needed. */
export function firstToHold<Run extends { readonly error: number }>(runs: readonly Run[], goal: number): Run {
  return runs[Math.min(runs.length - 1, runs.findLastIndex((run) => !(run.error <= goal)) + 1)];
}
