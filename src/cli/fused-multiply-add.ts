import { setFlagsFromString } from "node:v8";

/** Makes the LU about half again as fast. Later versions of Node have relaxed SIMD without the flag. */
export function enableFusedMultiplyAdd(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--experimental-wasm-relaxed-simd");
}
