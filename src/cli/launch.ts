// The command's entry. It runs the bundle from the bytecode that the build saved, which halves the time to start.
// Any other build of Node compiles the bundle as usual.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { COMMAND_FLAGS, setEngineFlags } from "./engine-flags.js";

/** Few commands use these, so each is loaded when it is first reached into. */
const SELDOM_USED = /^(node:)?(child_process|crypto|module|os|stream|timers\/promises|worker_threads)$/;

function load(id: string): unknown {
  return SELDOM_USED.test(id)
    ? new Proxy({}, { get: (_, name) => Reflect.get(require(id) as object, name) })
    : require(id);
}

/** V8 checks only its own version, which builds of Node share, and it crashes on the bytecode of another build. */
function buildOfNode(): string {
  const size = statSync(process.execPath, { throwIfNoEntry: false })?.size;
  return [process.version, process.versions.v8, process.platform, process.arch, size].join("-");
}

// Bytecode holds only for the flags that it was made with.
setEngineFlags(COMMAND_FLAGS);
const [bundle, bytecode] = ["command.cjs", `command-${buildOfNode()}.bin`].map((name) => join(__dirname, name));
const script = new Script(readFileSync(bundle, "latin1"), {
  filename: bundle,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
if (process.env.SHOCKFIT_SAVE_BYTECODE) process.on("exit", () => writeFileSync(bytecode, script.createCachedData()));
script.runInThisContext()(load, __filename, __dirname);
