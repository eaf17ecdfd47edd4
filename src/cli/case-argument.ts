import { existsSync, statSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import { type CheckedCase, checkCase } from "../flows/registry.js";
import { type CaseFile, readCaseFile, withPlace } from "../io/case-file.js";
import { examplePaths } from "../io/examples.js";
import { type FolderOptions, OutputFolder } from "../io/output/folder.js";
import { InputError, suggest } from "../model/input-error.js";

export interface CaseOptions {
  readonly set?: string[];
  readonly json?: boolean;
  readonly out?: string;
}

/** A case, and where its answer is to go. */
export interface Job extends CheckedCase {
  /** As the user gave it, with any settings applied. */
  readonly input: unknown;
  readonly folder: OutputFolder | undefined;
  readonly isJson: boolean;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds a command, with the option and the help that every one has. */
export function addCommand(program: Command, name: string, description: string, examples: readonly string[]): Command {
  return program
    .command(name)
    .description(description)
    .option("--json", "print one JSON object and nothing else")
    .addHelpText("after", helpExamples(examples));
}

/** Adds a command that takes a case. */
export function caseCommand(program: Command, name: string, description: string, examples: readonly string[]): Command {
  return addCommand(program, name, description, examples)
    .argument("<case>", "a YAML or JSON file, or the name of a shipped case")
    .option("--set <key=value>", "override a key of the case; null removes it (repeatable)", collect)
    .option("--out <folder>", "write the result, its tables, fields and figures, and report.html there");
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

export function openCase(name: string, options: CaseOptions): CaseFile {
  return readCaseFile(pathOf(name), options.set, name);
}

/** The folder that `--out` names, if it is given, in which nothing that the command reads will be written over. */
export function openFolder(
  out: string | undefined,
  { path, isResult, tables }: CaseFile,
  { inputs = [], isShared }: FolderOptions = {},
): OutputFolder | undefined {
  if (out === undefined) return undefined;
  const own = isResult ? { inputs: [...tables, ...inputs], rerun: path } : { inputs: [path, ...tables, ...inputs] };
  return new OutputFolder(out, { ...own, isShared });
}

/**
 * Reads a case and runs a task on it. An error in a key is traced to the line or the setting that gave it.
 * `inputs` are any other files that the task reads.
 */
export async function withCase(
  name: string,
  options: CaseOptions,
  task: (job: Job) => void | Promise<void>,
  inputs: readonly string[] = [],
): Promise<void> {
  const file = openCase(name, options);
  try {
    const checked = checkCase(file.data);
    const folder = openFolder(options.out, file, { inputs });
    await task({ ...checked, input: file.data, folder, isJson: options.json === true });
  } catch (error) {
    throw withPlace(error, file.locate);
  }
}
