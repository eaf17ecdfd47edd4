// AssemblyScript, compiled to WebAssembly by the build. Matrices are row-major; pointers and strides are in bytes.
export { gemm, scratchBytes } from "./gemm";
export { factor, solve, solveTransposed } from "./lu";
