// AssemblyScript, compiled to WebAssembly by the build. Matrices are row-major; pointers and strides are in bytes.
// A build without ASC_FEATURE_SIMD is translated to JavaScript, for where WebAssembly can have no memory.
import * as band from "./band";
import * as frontal from "./frontal";
import { gemm } from "./gemm";
import * as lu from "./lu";
// biome-ignore lint/style/useImportType: AssemblyScript has no `import type`.
import { Complex, Real } from "./numbers";

export { selectFrontal } from "./frontal";
export { scratchBytes } from "./gemm";
export { select } from "./lu";
export { combineRows, selectRows } from "./sparse-product";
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

export function factorBand(
  parts: usize,
  n: usize,
  below: usize,
  above: usize,
  matrix: usize,
  lower: usize,
  lists: usize,
): usize {
  return parts === 1
    ? band.factorBand<Real>(n, below, above, matrix, lower, lists)
    : band.factorBand<Complex>(n, below, above, matrix, lower, lists);
}

export function solveBand(
  parts: usize,
  n: usize,
  below: usize,
  lower: usize,
  upper: usize,
  lists: usize,
  b: usize,
): void {
  if (parts === 1) band.solveBand<Real>(n, below, lower, upper, lists, b);
  else band.solveBand<Complex>(n, below, lower, upper, lists, b);
}

export function solveBandTransposed(
  parts: usize,
  n: usize,
  below: usize,
  lower: usize,
  upper: usize,
  lists: usize,
  b: usize,
): void {
  if (parts === 1) band.solveBandTransposed<Real>(n, below, lower, upper, lists, b);
  else band.solveBandTransposed<Complex>(n, below, lower, upper, lists, b);
}

export function extendAdd(parts: usize, size: usize, block: usize, places: usize): void {
  if (parts === 1) frontal.extendAdd<Real>(size, block, places);
  else frontal.extendAdd<Complex>(size, block, places);
}

export function eliminateFrontal(parts: usize, summed: usize, panel: usize, work: usize, scratch: usize): usize {
  return parts === 1
    ? frontal.eliminateFrontal<Real>(summed, panel, work, scratch)
    : frontal.eliminateFrontal<Complex>(summed, panel, work, scratch);
}

export function storeFrontal(
  parts: usize,
  pivots: usize,
  lower: usize,
  diagonal: usize,
  upper: usize,
  block: usize,
): void {
  if (parts === 1) frontal.storeFrontal<Real>(pivots, lower, diagonal, upper, block);
  else frontal.storeFrontal<Complex>(pivots, lower, diagonal, upper, block);
}

export function solveFrontals(
  parts: usize,
  count: usize,
  shapes: usize,
  names: usize,
  side: usize,
  lower: usize,
  diagonal: usize,
  upper: usize,
  b: usize,
  y: usize,
  work: usize,
): void {
  if (parts === 1) frontal.solveFrontals<Real>(count, shapes, names, side, lower, diagonal, upper, b, y, work);
  else frontal.solveFrontals<Complex>(count, shapes, names, side, lower, diagonal, upper, b, y, work);
}
