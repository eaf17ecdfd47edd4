import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { OutputFolder } from "../../io/output/folder.js";
import type { SweepRequest } from "../../io/output/sweep-request.js";
import { InputError } from "../../model/input-error.js";
import { RESULT_FORMAT_VERSION } from "../../tasks/result.js";
import { SMALL_MEMORIES } from "../address-space.js";
import { print, printJson } from "../print.js";

export const SCRIPT = "sweep.sbatch";
/** The variable by which a task knows which script it came from. */
const STAMP = "SHOCKFIT_JOB_ARRAY";
/** Slurm's default. The highest index of an array is one less. */
const MAX_ARRAY_SIZE = 1001;

/** As one word to a POSIX shell, whatever it holds. */
export function quoted(word: string): string {
  return /^[\w./:=+,@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function scriptOf({ signature, shards }: SweepRequest, words: readonly string[]): string {
  const command = [process.execPath, __filename, ...words].map(quoted).join(" ");
  const underLimit = `[ "$(ulimit -v)" = unlimited ] || export NODE_OPTIONS="$NODE_OPTIONS ${SMALL_MEMORIES}"\n`;
  return `#!/bin/sh
#SBATCH --job-name=shockfit-sweep
#SBATCH --array=1-${shards}
#SBATCH --cpus-per-task=1
# Give your site's partition, account and time here or to sbatch. A shard that is cut short resumes when it is run again.
cd ${quoted(process.cwd())} || exit 2
export ${STAMP}=${signature}/${shards}/
${process.allowedNodeEnvironmentFlags.has(SMALL_MEMORIES) ? underLimit : ""}exec ${command} --shard "$SLURM_ARRAY_TASK_ID/${shards}" --jobs "\${SLURM_CPUS_PER_TASK:-1}"
`;
}

/** Writes a job array that runs `shockfit` with these arguments once for each shard. `notes` are about its rows. */
export function writeJobArray(
  folder: OutputFolder,
  request: SweepRequest,
  words: readonly string[],
  { notes, isJson }: { readonly notes: readonly string[]; readonly isJson: boolean },
): void {
  const { shards } = request;
  folder.writeText(SCRIPT, scriptOf(request, words));
  const script = join(folder.path, SCRIPT);
  const tooMany = `Slurm's default MaxArraySize of ${MAX_ARRAY_SIZE} allows ${MAX_ARRAY_SIZE - 1} shards, and sbatch refuses more. See your site's with "scontrol show config", or give --slurm ${MAX_ARRAY_SIZE - 1}.`;
  const warnings = [...notes, ...(shards >= MAX_ARRAY_SIZE ? [tooMany] : [])];
  const steps = `  sbatch ${quoted(script)}\n  shockfit merge ${quoted(folder.path)}\n`;
  if (isJson) printJson({ formatVersion: RESULT_FORMAT_VERSION, status: "written", script, shards, warnings });
  else
    print(
      `Wrote a job array of ${shards} shards. Run it, and then join them:\n\n${steps}${warnings.map((warning) => `\nWarning: ${warning}\n`).join("")}`,
    );
}

/** Slurm keeps a copy of a script, so a task may start after another sweep has taken its folder. */
export function refuseReplacedTask(folder: OutputFolder): void {
  const [stamp, script] = [process.env[STAMP], join(folder.path, SCRIPT)];
  if (stamp && existsSync(script) && !readFileSync(script, "utf8").includes(stamp))
    throw new InputError(`${script} has been written again for another sweep. Give each sweep its own --out.`);
}
