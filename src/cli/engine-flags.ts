import { setFlagsFromString } from "node:v8";

/**
 * Flags of V8, whose names hold for one version only. Relaxed SIMD, which later versions have anyway, makes the LU half
 * again as fast. The budget keeps the optimiser off lukewarm code, which takes a third of a short sweep to compile.
 */
export const ENGINE_FLAGS: readonly string[] = process.versions.node.startsWith("20.")
  ? ["--experimental-wasm-relaxed-simd", "--interrupt-budget=600000"]
  : [];

export function setEngineFlags(): void {
  for (const flag of ENGINE_FLAGS) setFlagsFromString(flag);
}
