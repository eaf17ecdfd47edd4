import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Command } from "commander";
import { type CaseFile, readCaseFile } from "../io/case-file.js";
import { examplePaths } from "../io/examples.js";
import { InputError, suggest } from "../model/input-error.js";
import { formatTable } from "../report/summary.js";
import { RESULT_FORMAT_VERSION } from "../tasks/result.js";
import { addCommand } from "./case-argument.js";
import { print, printJson } from "./print.js";

function list(asJson: boolean): void {
  const examples = Array.from(examplePaths(), ([name, path]) => {
    const { problem, title } = readCaseFile(path).data as { problem: string; title: string };
    return { name, problem, title };
  });
  const rows = examples.map(({ name, title }) => [name, title]);
  if (asJson) printJson({ formatVersion: RESULT_FORMAT_VERSION, examples });
  else print(`${formatTable(rows, "").join("\n")}\n`);
}

/** A copy of the text may be saved anywhere, so it names each table by its whole path. */
function textOf({ path, tables }: CaseFile): string {
  return tables.reduce(
    (text, table) => text.replace(`file: ${basename(table)}`, () => `file: ${JSON.stringify(table)}`),
    readFileSync(path, "utf8"),
  );
}

function show(name: string, asJson: boolean): void {
  const paths = examplePaths();
  const path = paths.get(name);
  if (!path) throw new InputError(`no shipped case is named "${name}". ${suggest(name, [...paths.keys()])}`);
  const file = readCaseFile(path);
  if (asJson) printJson(file.data as object);
  else print(textOf(file));
}

export function addExamplesCommand(program: Command): void {
  const examples = ["examples", "examples paraboloid > nose.yaml"];
  addCommand(program, "examples", "list the shipped cases, or print one to start from", examples)
    .argument("[name]", "the case to print")
    .action((name: string | undefined, { json = false }: { json?: boolean }) => (name ? show(name, json) : list(json)));
}
