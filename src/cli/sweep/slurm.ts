import { join } from "node:path";
import type { OutputFolder } from "../../io/output/folder.js";
import { RESULT_FORMAT_VERSION } from "../../tasks/result.js";
import { print, printJson } from "../print.js";

const SCRIPT = "sweep.sbatch";

/** As one word to a POSIX shell, whatever it holds. */
export function quoted(word: string): string {
  return /^[\w./:=+,@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Writes a job array that runs `shockfit` with these arguments once for each shard. */
export function writeJobArray(folder: OutputFolder, shards: number, words: readonly string[], isJson: boolean): void {
  const command = [process.execPath, __filename, ...words].map(quoted).join(" ");
  folder.writeText(
    SCRIPT,
    `#!/bin/sh
#SBATCH --job-name=shockfit-sweep
#SBATCH --array=1-${shards}
#SBATCH --cpus-per-task=1
# Give your site's partition, account and time here or to sbatch. A shard that is cut short resumes when it is run again.
cd ${quoted(process.cwd())} || exit 2
exec ${command} --shard "$SLURM_ARRAY_TASK_ID/${shards}" --jobs "\${SLURM_CPUS_PER_TASK:-1}"
`,
  );
  const script = join(folder.path, SCRIPT);
  if (isJson) printJson({ formatVersion: RESULT_FORMAT_VERSION, status: "written", script, shards });
  else
    print(
      `Wrote a job array of ${shards} shards. Run it, and then join them:\n\n  sbatch ${quoted(script)}\n  shockfit merge ${quoted(folder.path)}\n`,
    );
}
