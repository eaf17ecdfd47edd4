import { execFileSync } from "node:child_process";
import { duration, type Figure, fastestOfEach, REPORT_MEMORY } from "./measure.js";

export function benchCommand(): Figure[] {
  // Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, which would flatter the ratio.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")));
  const node = (...args: string[]): string => execFileSync(process.execPath, args, { env, encoding: "utf8" });
  const command = ["dist/cli.cjs", "run", "paraboloid"];
  const [empty, ours] = fastestOfEach(15, [() => node("-e", "0"), () => node(...command)]);
  const kilobytes = Number(
    node(...REPORT_MEMORY, ...command)
      .trim()
      .split("\n")
      .at(-1),
  );
  return [
    {
      name: "Whole command: times `node -e 0`",
      detail: `${duration(ours)} against ${duration(empty)}`,
      value: ours / empty,
      atMost: 12,
    },
    { name: "Whole command: peak memory in MB", detail: "resident", value: kilobytes / 1000, atMost: 300 },
  ];
}
