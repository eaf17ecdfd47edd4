import { execFileSync } from "node:child_process";
import { duration, type Figure, fastestOfEach, REPORT_MEMORY } from "./measure.js";

/** Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, which would distort a ratio. */
export const PLAIN_ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")),
);

export function runNode(...args: string[]): string {
  return execFileSync(process.execPath, args, { env: PLAIN_ENVIRONMENT, encoding: "utf8" });
}

/** Runs the command, for what it prints and its peak memory. */
export function runCommand(...args: string[]): { output: string; megabytes: number } {
  const lines = runNode(...REPORT_MEMORY, "dist/cli.cjs", ...args)
    .trim()
    .split("\n");
  return { output: lines.slice(0, -1).join("\n"), megabytes: Number(lines.at(-1)) / 1000 };
}

export function peakMegabytes(...args: string[]): number {
  return runCommand(...args).megabytes;
}

export function benchCommand(): Figure[] {
  const [empty, ours] = fastestOfEach(25, [
    () => runNode("-e", "0"),
    () => runNode("dist/cli.cjs", "run", "paraboloid"),
  ]);
  return [
    {
      name: "Whole command: times `node -e 0`",
      detail: `${duration(ours)} against ${duration(empty)}`,
      value: ours / empty,
      atMost: 6,
    },
    {
      name: "Whole command: peak memory in MB",
      detail: "resident",
      value: peakMegabytes("run", "paraboloid"),
      atMost: 300,
    },
  ];
}
