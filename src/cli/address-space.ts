// Clusters often limit a process's addresses with `ulimit -v`. V8 aborts if they run out as a thread starts or a heap grows.
import { readFileSync } from "node:fs";
import { forgoWebAssembly } from "../linalg/simd.js";

/** For a thread's code, stack and heap. */
const THREAD_BYTES = 1e9;
/** With room for its memories of WebAssembly too, at 10 GB each. */
const THREAD_WITH_WEBASSEMBLY_BYTES = 6e10;

/** With this, from Node 20.15 on, a memory of WebAssembly reserves only its own size. */
export const SMALL_MEMORIES = "--disable-wasm-trap-handler";

/** In bytes. Only Linux says, and only Linux enforces it. */
function spareAddresses(): number {
  const numberIn = (file: string, pattern: RegExp): number =>
    Number(pattern.exec(readFileSync(`/proc/self/${file}`, "latin1"))?.[1]);
  try {
    const limit = numberIn("limits", /address space +(\d+)/);
    return limit ? limit - 1024 * numberIn("status", /VmSize:\s+(\d+)/) : Infinity;
  } catch {
    return Infinity;
  }
}

/** How many of the threads that are wanted there is room for. */
export function threadsThatFit(wanted: number): number {
  return Math.max(1, Math.min(wanted, Math.floor(spareAddresses() / THREAD_BYTES)));
}

/** Keeps this thread, one of so many, from reserving the addresses that their heaps will need. */
export function shareAddresses(threads: number): void {
  const areMemoriesSmall = `${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(SMALL_MEMORIES);
  if (!areMemoriesSmall && spareAddresses() < threads * THREAD_WITH_WEBASSEMBLY_BYTES) forgoWebAssembly();
}
