// AssemblyScript, compiled to WebAssembly by the build. Matrices are row-major; pointers and strides are in bytes.
// A build without ASC_FEATURE_SIMD is translated to JavaScript, for where WebAssembly can have no memory.
import { gemm } from "./gemm";
import * as lu from "./lu";

export { scratchBytes } from "./gemm";
export { select } from "./lu";
export { smallProduct, stripProduct } from "./unpacked";

export function packedProduct(
  rows: usize,
  inner: usize,
  columns: usize,
  a: usize,
  b: usize,
  c: usize,
  scratch: usize,
): void {
  memory.fill(c, 0, rows * columns * 8);
  gemm<f64>(rows, columns, inner, 1, a, inner * 8, b, columns * 8, c, columns * 8, scratch);
}

export function factor(isSingle: bool): bool {
  return isSingle ? lu.factor<f32>() : lu.factor<f64>();
}

export function solve(isSingle: bool, b: usize): void {
  if (isSingle) lu.solve<f32>(b);
  else lu.solve<f64>(b);
}

export function solveTransposed(isSingle: bool, b: usize): void {
  if (isSingle) lu.solveTransposed<f32>(b);
  else lu.solveTransposed<f64>(b);
}
