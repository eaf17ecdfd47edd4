import type { Command } from "commander";
import { formatError, formatTable, formatValue } from "../report/summary.js";
import { type StabilityResult, stabilityOfChecked } from "../tasks/stability.js";
import { type CaseOptions, caseCommand, wholeNumber, withCase } from "./case-argument.js";
import { report } from "./report.js";

function describeModes({ stable, eigenvalues = [] }: StabilityResult): string[] {
  const rows = eigenvalues.map(({ real, imaginary, error }) => [
    formatValue(real, error),
    imaginary === 0 ? "" : `± ${formatValue(imaginary, error)} i`,
    `(to ${formatError(error)})`,
  ]);
  const isGrowing = eigenvalues.some(({ real, error }) => real > error);
  return [
    `${stable ? "Stable" : isGrowing ? "Unstable" : "Neutral, within the error"}. Leading eigenvalues:`,
    ...formatTable(rows),
  ];
}

export function addStabilityCommand(program: Command): void {
  caseCommand(program, "stability", "find the steady state, and its leading eigenvalues and modes", [
    "stability paraboloid --count 4 --out modes",
  ])
    .option("--count <number>", "how many eigenvalues to find", wholeNumber(1, 100), 6)
    .action((name: string, options: CaseOptions & { count: number }) =>
      withCase(name, options, (job) => {
        const result = stabilityOfChecked(job, options.count);
        report(job, result, describeModes(result));
      }),
    );
}
