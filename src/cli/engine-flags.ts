import { setFlagsFromString } from "node:v8";

/** The names of V8's flags change between versions. */
const onNode20 = (flag: string): string[] => (process.versions.node.startsWith("20.") ? [flag] : []);

/** Makes the LU about half again as fast. Later versions of Node have relaxed SIMD without the flag. */
export const FUSED_MULTIPLY_ADD: readonly string[] = onNode20("--experimental-wasm-relaxed-simd");

/** A command is short-lived, and optimising code that seldom runs would take a third of a sweep's time. */
export const COMMAND_FLAGS: readonly string[] = [...FUSED_MULTIPLY_ADD, ...onNode20("--interrupt-budget=600000")];

export function setEngineFlags(flags: readonly string[]): void {
  for (const flag of flags) setFlagsFromString(flag);
}
