import { EigenvalueDecomposition, Matrix as MlMatrix } from "ml-matrix";
import { type Matrix, matrixFrom, multiply, orthonormalise, transpose } from "../linalg/matrix.js";
import { addToDense, multiplySparse, rowSums, type SparseMatrix, shiftAndScale } from "../linalg/sparse.js";
import { dot, maxNorm } from "../linalg/vector.js";
import { InputError } from "../model/input-error.js";
import { type StateLike, toState } from "../model/state.js";
import type { System } from "../model/system.js";

/** A small disturbance that evolves as the real part of shape · exp((real + i · imaginary) t). */
export interface Mode {
  /** The eigenvalue. Of a conjugate pair, only the one with a positive imaginary part is listed. */
  readonly real: number;
  readonly imaginary: number;
  /** The eigenvector. Its largest component, in units of the system's scale, is 1. */
  readonly shape: { readonly real: Float64Array; readonly imaginary: Float64Array };
  /** ‖Jv − λv‖/‖v‖: how nearly it is an eigenvector. */
  readonly residual: number;
}

/** Which modes `spectrum` finds. */
export interface SpectrumOptions {
  /** How many modes to return. Default 6. */
  readonly count?: number;
  /** The time at which to hold a system that depends on it. Default 0. */
  readonly time?: number;
}

const MOST_SPECTRUM_UNKNOWNS = 3000;
/** Up to this size all the eigenvalues are found at once. Tuned. */
const SMALL = 150;
/** Vectors carried beyond those wanted, to part them from their neighbours. */
const SPARE_VECTORS = 24;

/** The modes of ∂q/∂x with the largest real parts, the least stable first. */
export function spectrum(system: System, at: StateLike, { count = 6, time = 0 }: SpectrumOptions = {}): Mode[] {
  const { size, scale } = system;
  if (!(Number.isInteger(count) && count > 0))
    throw new InputError(`got ${count}. Give a positive whole number.`, "count");
  if (size > MOST_SPECTRUM_UNKNOWNS) {
    throw new InputError(
      `a spectrum takes at most ${MOST_SPECTRUM_UNKNOWNS} unknowns, and this system has ${size}. Use a coarser grid.`,
    );
  }
  const negated = shiftAndScale(system.linearise(time, toState(system, at, "state")).jacobian(), 0, scale);
  const jacobian = { ...negated, entries: negated.entries.map((entry) => -entry) };
  if (!jacobian.entries.every(Number.isFinite))
    throw new InputError("the Jacobian is not finite there, so it has no spectrum.", "state");
  const dense = matrixFrom(size, size, () => 0);
  addToDense(jacobian, dense.data);
  const width = 2 * count + SPARE_VECTORS;
  const modes =
    size <= Math.max(SMALL, 2 * width)
      ? eigenvectors(dense).map(({ shape }) => modeOf(jacobian, shape))
      : dominantModes(jacobian, dense, count, width);
  const unscaled = (vector: Float64Array): Float64Array => vector.map((value, i) => value * scale[i]);
  return modes
    .sort((a, b) => b.real - a.real)
    .slice(0, count)
    .map((mode) => ({
      ...mode,
      shape: { real: unscaled(mode.shape.real), imaginary: unscaled(mode.shape.imaginary) },
    }));
}

/** One of each conjugate pair, with the modulus of its eigenvalue. */
function eigenvectors({ rows, data }: Matrix): { modulus: number; shape: Mode["shape"] }[] {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    MlMatrix.from1DArray(rows, rows, data),
  );
  const column = (k: number): Float64Array => Float64Array.from(eigenvectorMatrix.getColumn(k));
  return imaginaryEigenvalues.flatMap((imaginary, k) => {
    if (imaginary < 0) return [];
    const shape = { real: column(k), imaginary: imaginary > 0 ? column(k + 1) : new Float64Array(rows) };
    return [{ modulus: Math.hypot(realEigenvalues[k], imaginary), shape }];
  });
}

/** The Rayleigh quotient of a complex vector, with the vector normalised. */
function modeOf(jacobian: SparseMatrix, vector: Mode["shape"]): Mode {
  const sizes = vector.real.map((value, i) => Math.hypot(value, vector.imaginary[i]));
  const peak = sizes.indexOf(maxNorm(sizes));
  const [cos, sin] = [vector.real[peak] / sizes[peak] ** 2, vector.imaginary[peak] / sizes[peak] ** 2];
  const u = vector.real.map((value, i) => cos * value + sin * vector.imaginary[i]);
  const v = vector.imaginary.map((value, i) => cos * value - sin * vector.real[i]);
  const [ju, jv] = [multiplySparse(jacobian, u), multiplySparse(jacobian, v)];
  const squared = dot(u, u) + dot(v, v);
  const real = (dot(u, ju) + dot(v, jv)) / squared;
  const imaginary = (dot(u, jv) - dot(v, ju)) / squared;
  const miss = u.map((_, i) =>
    Math.hypot(ju[i] - real * u[i] + imaginary * v[i], jv[i] - real * v[i] - imaginary * u[i]),
  );
  const shape = { real: u, imaginary: imaginary < 0 ? v.map((value) => -value) : v };
  return { real, imaginary: Math.abs(imaginary), shape, residual: Math.sqrt(dot(miss, miss) / squared) };
}

/**
 * Subspace iteration on exp(JT), whose largest eigenvalues are J's rightmost whatever their frequency; shift-and-invert
 * would miss a fast instability. T doubles, by squaring, for as long as the wanted modes stay clear of round-off.
 * Vectors are rows, so the transpose of the exponential is what is kept.
 */
function dominantModes(jacobian: SparseMatrix, dense: Matrix, count: number, width: number): Mode[] {
  const { size } = jacobian;
  const norm = maxNorm(rowSums(jacobian)) || 1;
  const step = matrixFrom(size, size, (i, j) => dense.data[j * size + i] / (2 * norm));
  let propagator = [4, 3, 2, 1].reduce((sum, k) => {
    const { data } = k === 4 ? step : multiply(step, sum);
    return matrixFrom(size, size, (i, j) => data[i * size + j] / k + Number(i === j));
  }, step);
  let basis = matrixFrom(width, size, (i, j) => Math.sin((i + 1) * (j + 1) ** 1.5));
  let modes: Mode[] = [];
  for (let round = 0; round < 100; round++) {
    let lengths: number[] = [];
    for (let pass = 0; pass < 4; pass++) {
      basis = multiply(basis, propagator);
      lengths = orthonormalise(basis);
    }
    modes = eigenvectors(multiply(basis, transpose(multiply(basis, propagator))))
      .sort((a, b) => b.modulus - a.modulus)
      .slice(0, count)
      .map(({ shape }) => {
        const expand = (data: Float64Array): Float64Array => multiply({ rows: 1, columns: width, data }, basis).data;
        return modeOf(jacobian, { real: expand(shape.real), imaginary: expand(shape.imaginary) });
      });
    if (modes.every((mode) => mode.residual <= 1e-8 * Math.hypot(mode.real, mode.imaginary) + 1e-11 * norm)) break;
    if (lengths[2 * count] < 1e-2 * lengths[0]) continue;
    const { data } = multiply(propagator, propagator);
    const largest = maxNorm(data);
    propagator = { ...propagator, data: data.map((entry) => entry / largest) };
  }
  return modes;
}
