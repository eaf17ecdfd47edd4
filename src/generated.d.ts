// Modules that scripts/build/generate.ts writes into .generated/.

declare module "#simd" {
  /** src/linalg/assembly as WebAssembly, in base 64: with fused multiply-add, and without. */
  export const builds: readonly [string, string];
  /** The same as the body of a function that takes an ArrayBuffer named `buffer`, and returns the kernels. */
  export const inJavaScript: string;
}

declare module "#tfjs" {
  /** Starts a new copy of tfjs-core, with its gradients registered and an engine of its own. */
  export function loadTfjs(): typeof import("@tensorflow/tfjs-core");
}
