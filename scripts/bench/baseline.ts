// This build against another, on the shipped cases that both have.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as ours from "shockfit";
import { readCase } from "shockfit/files";
import { duration, type Figure, fastest, fastestOfEach, MissingPeer } from "./measure.js";

/** Each case is repeated for about this many seconds. */
const BUDGET = 3;

export async function benchBaseline(): Promise<Figure[]> {
  const folder = process.env.BASELINE;
  if (!folder) throw new MissingPeer("it needs BASELINE, the folder of another built checkout");
  const theirs: typeof ours = await import(pathToFileURL(resolve(folder, "dist/index.js")).href);
  return readdirSync(join(folder, "problems"))
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => {
      const input = readCase(join(folder, "problems", file));
      const tasks = [ours, theirs].map((library) => () => library.solve(input));
      const first = tasks.reduce((sum, task) => sum + fastest(1, task), 0);
      const [now, before] = fastestOfEach(Math.max(2, Math.min(100, Math.round(BUDGET / first))), tasks);
      const detail = `${duration(now)} against ${duration(before)}`;
      return { name: `${file}: time over the baseline's`, detail, value: now / before, atMost: 1.15 };
    });
}
