// Everything that goes to standard output goes through here.
import { fstatSync, writeFileSync } from "node:fs";
import { reasonFor } from "../io/text-file.js";

const STDOUT = 1;
let hasFailed = false;

function fail(error: NodeJS.ErrnoException): void {
  if (hasFailed) return;
  hasFailed = true;
  // A reader that closes the pipe early, as `head` does, is no error.
  if (error.code === "EPIPE") return;
  console.error(`shockfit: cannot write the output: ${reasonFor(error)}.`);
  process.once("exit", () => {
    process.exitCode ||= 1;
  });
}

export function print(text: string): void {
  if (hasFailed) return;
  try {
    // Node's own stream takes a write to a file that was cut short for a whole one.
    if (fstatSync(STDOUT).isFile()) writeFileSync(STDOUT, text);
    else process.stdout.off("error", fail).on("error", fail).write(text);
  } catch (error) {
    fail(error as NodeJS.ErrnoException);
  }
}

export function printJson(value: object): void {
  print(`${JSON.stringify(value, null, 2)}\n`);
}
