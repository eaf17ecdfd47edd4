import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { InputError } from "../model/input-error.js";
import { RESULT_FORMAT_VERSION } from "../tasks/result.js";
import { shareAddresses } from "./address-space.js";
import { helpExamples } from "./case-argument.js";
import { addExamplesCommand } from "./examples.js";
import { addGradientCommand } from "./gradient.js";
import { addOptimizeCommand } from "./optimize.js";
import { print, printJson } from "./print.js";
import { WriteFailure } from "./report.js";
import { addRunCommand } from "./run.js";
import { addStabilityCommand } from "./stability.js";
import { addMergeCommand } from "./sweep/merge.js";
import { addSweepCommand } from "./sweep/sweep.js";
import { serveRows, WORKER } from "./sweep/workers.js";
import { addValidateCommand } from "./validate.js";

/** Bad input exits with 2, and anything else that goes wrong with 1. Neither shows a stack trace. */
function reportError(thrown: unknown): void {
  const [error, result] = thrown instanceof WriteFailure ? [thrown.cause, thrown.result] : [thrown];
  if (error instanceof CommanderError && error.exitCode === 0) return;
  const isBadInput = error instanceof InputError || error instanceof CommanderError;
  const detail = error instanceof Error ? error.message : String(error);
  const message = isBadInput ? detail : `internal error: ${detail}. Please report it, with the case.`;
  if (!(error instanceof CommanderError)) console.error(`shockfit: ${message}`);
  if (process.argv.includes("--json")) {
    const key = error instanceof InputError ? error.key : undefined;
    const status = isBadInput ? "bad-input" : "failed";
    // Only one object may be printed, so it holds the answer too.
    const whole = result ? `${message} The answer here is ${result.status}. ${result.message ?? ""}`.trim() : message;
    printJson({ formatVersion: RESULT_FORMAT_VERSION, ...result, status, message: whole, key });
  }
  process.exitCode = isBadInput ? 2 : 1;
}

function runCommand(): void {
  shareAddresses(1);
  const program = new Command("shockfit")
    .description("Supersonic flow with fitted shocks, and other systems dx/dτ = q(x)")
    .version(version)
    .configureOutput({ writeOut: print })
    .exitOverride()
    .showHelpAfterError("Add --help to see the options and some examples.")
    .addHelpText("after", helpExamples(["run paraboloid", "examples"]));
  addRunCommand(program);
  addGradientCommand(program);
  addOptimizeCommand(program);
  addStabilityCommand(program);
  addSweepCommand(program);
  addMergeCommand(program);
  addExamplesCommand(program);
  addValidateCommand(program);
  program.parseAsync().catch(reportError);
}

if (process.argv[2] === WORKER) serveRows();
else runCommand();
