import { existsSync, statSync } from "node:fs";
import type { Command } from "commander";
import { type CheckedCase, checkCase } from "../flows/registry.js";
import { readCaseFile } from "../io/case-file.js";
import { examplePaths } from "../io/examples.js";
import { InputError, suggest } from "../model/input-error.js";

export interface CaseOptions {
  readonly set?: string[];
  readonly json?: boolean;
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds a command that takes a case, with the options that all such commands share. */
export function caseCommand(program: Command, name: string, description: string, examples: readonly string[]): Command {
  return program
    .command(name)
    .description(description)
    .argument("<case>", "a YAML or JSON file, or the name of a shipped case")
    .option("--set <key=value>", "override a key of the case; null removes it (repeatable)", collect)
    .option("--json", "print one JSON object and nothing else")
    .addHelpText("after", helpExamples(examples));
}

export function helpExamples(examples: readonly string[]): string {
  return `\nExamples:\n${examples.map((example) => `  shockfit ${example}`).join("\n")}`;
}

function pathOf(name: string): string {
  if (existsSync(name) && !statSync(name).isDirectory()) return name;
  const examples = examplePaths();
  const path = examples.get(name);
  if (path) return path;
  throw new InputError(`"${name}" is neither a file nor a shipped case. ${suggest(name, [...examples.keys()])}`);
}

/** Reads a case and runs a task on it. An error in a key is traced to the line or the setting that gave it. */
export function withCase<T>(name: string, options: CaseOptions, task: (checked: CheckedCase) => T): T {
  const file = readCaseFile(pathOf(name), options.set, name);
  try {
    return task(checkCase(file.data));
  } catch (error) {
    if (error instanceof InputError && error.key) error.message = `${file.locate(error.key)}: ${error.message}`;
    throw error;
  }
}
