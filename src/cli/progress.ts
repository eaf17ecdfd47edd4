import { setImmediate } from "node:timers/promises";

const WIDTH = 30;
const SLICE_MILLISECONDS = 100;
/** A run shorter than this shows no bar. */
const QUIET_MILLISECONDS = 700;

export interface LongTask {
  /** Does a little. Returns false once there is no more to do. */
  step(): boolean;
  progress(): { fraction: number; label: string };
  /** Stores what has been done. It is called every second or so, and less often if it is slow. */
  save(): void;
}

function drawBar(fraction: number, label: string): void {
  const filled = Math.round(WIDTH * Math.min(1, Math.max(0, fraction)));
  const line = `[${"#".repeat(filled)}${"-".repeat(WIDTH - filled)}] ${(100 * fraction).toFixed(0).padStart(3)}%  ${label}`;
  process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A bar on the terminal, and a signal that Ctrl-C or a kill gives. */
export class Progress {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private readonly start = performance.now();
  private hasBar = false;
  private readonly interrupt = (): void => this.controller.abort();

  constructor() {
    for (const signal of SIGNALS) process.once(signal, this.interrupt);
  }

  show(fraction: number, label: string): void {
    this.hasBar = process.stderr.isTTY && performance.now() - this.start > QUIET_MILLISECONDS;
    if (this.hasBar) drawBar(fraction, label);
  }

  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
    if (this.hasBar) process.stderr.write("\r\x1b[K");
  }
}

/** Runs a task in slices, between which it draws a bar, saves, and heeds Ctrl-C. Returns whether it finished. */
export async function runLongTask(task: LongTask): Promise<boolean> {
  const progress = new Progress();
  let [isRunning, nextSave] = [true, performance.now() + 1000];
  try {
    while (isRunning && !progress.signal.aborted) {
      const sliceEnd = performance.now() + SLICE_MILLISECONDS;
      do isRunning = task.step();
      while (isRunning && performance.now() < sliceEnd);
      const now = performance.now();
      if (isRunning && now > nextSave) {
        task.save();
        nextSave = now + Math.max(1000, 20 * (performance.now() - now));
      }
      progress.show(task.progress().fraction, task.progress().label);
      await setImmediate();
    }
    if (isRunning) task.save();
    return !isRunning;
  } finally {
    progress.close();
  }
}
