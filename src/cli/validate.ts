import type { Command } from "commander";
import { located } from "../io/case-file.js";
import { examplePaths } from "../io/examples.js";
import { formatTable } from "../report/summary.js";
import { RESULT_FORMAT_VERSION } from "../tasks/result.js";
import { type Validation, validate } from "../tasks/validate.js";
import { addCommand, openCase } from "./case-argument.js";
import { print, printJson } from "./print.js";

function describe(name: string, { source, comparisons, result, isMet }: Validation): string {
  const rows = comparisons.map(({ result, reference, value, difference, within, isMet: isClose }) => [
    result,
    String(reference),
    String(value === null ? "none" : Number(value.toPrecision(13))),
    difference?.toExponential(1) ?? "",
    String(within),
    isClose ? "" : "MISSED",
  ]);
  const table = formatTable([["result", "reference", "value", "difference", "allowed", ""], ...rows]);
  const failure = result.status === "converged" ? [] : [`  ${result.message}`];
  return [`${name}: ${isMet ? "met" : "MISSED"}. ${source}`, ...table, ...failure, ""].join("\n");
}

function validateAll(given: readonly string[], { json = false }: { json?: boolean }): void {
  const names = given.length > 0 ? given : [...examplePaths().keys()];
  const files = names.map((name) => openCase(given.length > 0 ? name : (examplePaths().get(name) as string), {}));
  const cases = files.map((file, k) => {
    const validation = located(file.locate, () => validate(file.data));
    if (!json) print(`${describe(names[k], validation)}\n`);
    const { source, comparisons, isMet, result } = validation;
    return { name: names[k], isMet, source, status: result.status, message: result.message, comparisons };
  });
  const missed = cases.filter(({ isMet }) => !isMet).map(({ name }) => name);
  const message = `${cases.length - missed.length} of ${cases.length} cases meet their references.${missed.length > 0 ? ` Missed: ${missed.join(", ")}.` : ""}`;
  const status = missed.length > 0 ? "failed" : "converged";
  if (json) printJson({ formatVersion: RESULT_FORMAT_VERSION, status, message, cases });
  else print(`${message}\n`);
  process.exitCode = Number(missed.length > 0);
}

export function addValidateCommand(program: Command): void {
  const examples = ["validate", "validate paraboloid sod --json"];
  addCommand(program, "validate", "solve the shipped cases, and compare each with its reference", examples)
    .argument("[cases...]", "only these: shipped cases, or files that have a reference")
    .action(validateAll);
}
