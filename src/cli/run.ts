import type { Command } from "commander";
import { solveChecked } from "../tasks/solve.js";
import { type CaseOptions, caseCommand, withCase } from "./case-argument.js";
import { report } from "./report.js";

export function addRunCommand(program: Command): void {
  caseCommand(program, "run", "solve a case", [
    "run paraboloid --set mach=5 --set tolerance=1e-10",
    "run nose.yaml --json",
  ]).action((name: string, options: CaseOptions) =>
    withCase(name, options, (checked) => report(checked, solveChecked(checked), options)),
  );
}
