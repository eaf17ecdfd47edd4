import type { Command } from "commander";
import { formatError, formatTable, formatValue } from "../report/summary.js";
import { type GradientOptions, type GradientResult, gradientOfChecked } from "../tasks/gradient.js";
import { type CaseOptions, caseCommand, withCase } from "./case-argument.js";
import { report } from "./report.js";

function describeGradients(of: string, result: GradientResult): string[] {
  const { gradients = {}, gradientErrors = {}, differences, derivatives } = result;
  const rows = Object.entries(gradients).map(([key, slope]) => {
    const row = [key, formatValue(slope, gradientErrors[key]), `± ${formatError(gradientErrors[key])}`];
    const check = differences?.[key];
    if (check === undefined) return row;
    if (check === null) return [...row, "no difference could be taken"];
    return [...row, `by differences ${check.toPrecision(9)} (off by ${formatError(Math.abs(check - slope))})`];
  });
  const kind = derivatives === "autodiff" ? "by autodiff" : "partly by finite differences";
  return [`Derivatives of ${of}, ${kind}:`, ...formatTable(rows)];
}

export function addGradientCommand(program: Command): void {
  const examples = [
    "gradient paraboloid --of drag --wrt mach gas.gamma body --check",
    "gradient bouncing-ball --of height --wrt parameters initial.v",
  ];
  caseCommand(program, "gradient", "solve a case and differentiate one result", examples)
    .requiredOption("--of <result>", "the result to differentiate")
    .requiredOption("--wrt <keys...>", "dotted keys of the case; a group stands for all its numbers")
    .option("--check", "print finite differences beside the derivatives")
    .action((name: string, options: CaseOptions & GradientOptions) =>
      withCase(name, options, (job) => {
        const result = gradientOfChecked(job, options);
        report(job, result, describeGradients(options.of, result));
      }),
    );
}
