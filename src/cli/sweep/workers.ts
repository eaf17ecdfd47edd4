// Each thread works through a run of neighbouring rows. One that runs out takes the far half of the longest run left.
import { setMaxListeners } from "node:events";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { type RowResult, RowSolver, type RowTask, unsolved } from "../../tasks/sweep/row-solver.js";
import { shareAddresses, threadsThatFit } from "../address-space.js";

/** The argument by which the command knows that it is a worker thread. */
export const WORKER = "--serve-rows";

/** What a worker thread does in place of a command. */
export function serveRows(): void {
  shareAddresses((workerData as { threads: number }).threads);
  const solver = new RowSolver();
  parentPort?.on("message", (task: RowTask) => parentPort?.postMessage(solver.solve(task)));
}

/** Rows sent ahead, so that a thread never waits for the main one. */
const AHEAD = 2;
/** V8's young generation. Unlimited, it grows to several times this over a long sweep, which is no faster. */
const YOUNG_MEGABYTES = 12;
/** V8's code range, as in the main thread. By default a worker reserves four times as much. */
const CODE_MEGABYTES = 128;

export interface RowQueue {
  /** Indices of rows, each near the last. */
  readonly rows: readonly number[];
  readonly threads: number;
  readonly signal: AbortSignal;
  /** A result in place of a task, if the row is known to fail. */
  taskFor(row: number): RowTask | RowResult;
  onRow(row: number, outcome: RowResult): void;
}

/** Resolves once all the rows are solved, or as soon as the signal is given. */
export async function solveRows({ rows, threads, signal, taskFor, onRow }: RowQueue): Promise<void> {
  const count = Math.min(threadsThatFit(threads), rows.length);
  const runs = Array.from({ length: count }, (_, k) => ({
    next: Math.floor((k * rows.length) / count),
    end: Math.floor(((k + 1) * rows.length) / count),
  }));
  const take = (run: (typeof runs)[number], isIdle: boolean): number | undefined => {
    if (run.next === run.end && isIdle) {
      const [longest] = runs.toSorted((a, b) => b.end - b.next - (a.end - a.next));
      const [middle, end] = [Math.floor((longest.next + longest.end) / 2), longest.end];
      [longest.end, run.next, run.end] = [middle, middle, end];
    }
    return run.next < run.end ? rows[run.next++] : undefined;
  };

  const workers = new Set<Worker>();
  const work = (run: (typeof runs)[number], sent: number[]): Promise<void> =>
    new Promise((resolve, reject) => {
      const worker = new Worker(__filename, {
        argv: [WORKER],
        workerData: { threads: count },
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES, codeRangeSizeMb: CODE_MEGABYTES },
      });
      workers.add(worker);
      const guarded = (action: () => void): void => {
        try {
          if (!signal.aborted) action();
        } catch (error) {
          reject(error);
        }
      };
      const feed = (): void => {
        while (sent.length < AHEAD) {
          const row = take(run, sent.length === 0);
          if (row === undefined) break;
          const task = taskFor(row);
          if ("status" in task) onRow(row, task);
          else {
            sent.push(row);
            worker.postMessage(task);
          }
        }
        if (sent.length === 0) resolve();
      };
      worker.on("message", (outcome: RowResult) =>
        guarded(() => {
          onRow(sent.shift() as number, outcome);
          feed();
        }),
      );
      // A thread that dies takes only its row with it.
      worker.on("error", (error: Error) =>
        guarded(() => {
          if (sent.length === 0) return;
          onRow(sent[0], unsolved("failed", `internal error: ${error.message}`));
          resolve(work(run, sent.slice(1)));
        }),
      );
      signal.addEventListener("abort", () => resolve());
      guarded(() => {
        for (const row of sent) worker.postMessage(taskFor(row));
        feed();
      });
    });
  setMaxListeners(0, signal);
  try {
    await Promise.all(runs.map((run) => work(run, [])));
  } finally {
    for (const worker of workers) worker.removeAllListeners("message");
    await Promise.all([...workers].map((worker) => worker.terminate()));
  }
}
