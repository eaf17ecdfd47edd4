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

/** Runs a task in slices, between which it draws a bar, saves, and heeds Ctrl-C. Returns whether it finished. */
export async function runLongTask(task: LongTask): Promise<boolean> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  let isInterrupted = false;
  const interrupt = (): void => {
    isInterrupted = true;
  };
  for (const signal of signals) process.once(signal, interrupt);
  const start = performance.now();
  let [isRunning, hasBar, nextSave] = [true, false, start + 1000];
  try {
    while (isRunning && !isInterrupted) {
      const sliceEnd = performance.now() + SLICE_MILLISECONDS;
      do isRunning = task.step();
      while (isRunning && performance.now() < sliceEnd);
      const now = performance.now();
      if (isRunning && now > nextSave) {
        task.save();
        nextSave = now + Math.max(1000, 20 * (performance.now() - now));
      }
      hasBar = process.stderr.isTTY && now - start > QUIET_MILLISECONDS;
      if (hasBar) drawBar(task.progress().fraction, task.progress().label);
      await setImmediate();
    }
    if (isRunning) task.save();
    return !isRunning;
  } finally {
    for (const signal of signals) process.off(signal, interrupt);
    if (hasBar) process.stderr.write("\r\x1b[K");
  }
}
