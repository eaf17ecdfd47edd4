import { balance, irreducibleBlocks } from "../linalg/balance.js";
import { type ComplexVector, eigenvector } from "../linalg/eigenvector.js";
import { type Matrix, matrixFrom } from "../linalg/matrix.js";
import { addToDense, fromDense, scaledNorm } from "../linalg/sparse.js";
import { addScaled } from "../linalg/vector.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { InputError, warnOfUnknownKeys } from "../model/input-error.js";
import { type StateLike, toState } from "../model/state.js";
import type { System } from "../model/system.js";
import { velocitySlopes } from "./constraints.js";
import { allEigenvalues } from "./eigenvalue-errors.js";
import { residualOf, rightmostEigenpairs } from "./subspace-iteration.js";

/** A small disturbance that evolves as the real part of shape · exp((real + i · imaginary) t). */
export interface Mode {
  /** The eigenvalue. Of a conjugate pair, only the one with a positive imaginary part is listed. */
  readonly real: number;
  readonly imaginary: number;
  /** How far it may lie from the Jacobian's true eigenvalue, given its condition. */
  readonly error: number;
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
const MOST_CHECKED_UNKNOWNS = 500;
/** Up to this size all the eigenvalues are found at once. Tuned. */
const SMALL = 150;
/** Vectors carried beyond those wanted, to part them from their neighbours. */
const SPARE_VECTORS = 24;
/** The relative error of a Jacobian's entries. */
export const ENTRY_ERRORS = { autodiff: 8 * Number.EPSILON, "finite-difference": 1e-7 };

/** The derivative of dx/dτ by x, in units of the system's scale. */
export function denseJacobian(system: System, time: number, state: Float64Array): Matrix {
  const { size, scale, mass } = system;
  const [jacobian, entries] = [system.linearise(time, state).jacobian(), new Float64Array(size * size)];
  addToDense(jacobian, entries);
  const inUnits = (data: Float64Array): Matrix =>
    matrixFrom(size, size, (i, j) => data[i * size + j] * (scale[j] / scale[i]));
  if (!mass) return inUnits(entries);
  // Each constraint's residual is made to decay faster than any mode, so that its eigenvalue comes last (Baumgarte, 1972).
  const [motion, restoring] = velocitySlopes(system, mass, jacobian).map(inUnits);
  if (!motion.data.every(Number.isFinite)) return motion;
  const decay =
    2 *
      scaledNorm(
        fromDense(size, balance(motion).matrix.data),
        scale.map(() => 1),
      ) || 1;
  addScaled(motion.data, decay, restoring.data);
  return motion;
}

/** The modes of ∂q/∂x with the largest real parts, the least stable first. */
export function spectrum(system: System, at: StateLike, options: SpectrumOptions = {}): Mode[] {
  warnOfUnknownKeys("spectrum", options, ["count", "time"]);
  const { count: wanted = 6, time = 0 } = options;
  const { size, scale, mass } = system;
  if (!(Number.isInteger(wanted) && wanted > 0))
    throw new InputError(`got ${wanted}. Give a positive whole number.`, "count");
  const count = Math.min(wanted, size - (mass?.constraintCount ?? 0));
  if (count === 0) return [];
  if (size > MOST_SPECTRUM_UNKNOWNS) {
    throw new InputError(
      `a spectrum takes at most ${MOST_SPECTRUM_UNKNOWNS} unknowns, and this system has ${size}. Use a coarser grid.`,
    );
  }
  const jacobian = denseJacobian(system, time, toState(system, at, "state"));
  if (!jacobian.data.every(Number.isFinite))
    throw new InputError("the Jacobian is not finite there, so it has no spectrum.", "state");
  const { matrix, exponents } = balance(jacobian);
  const [width, entryError] = [2 * count + SPARE_VECTORS, ENTRY_ERRORS[system.derivatives]];
  const found = irreducibleBlocks(matrix).every(({ length }) => length <= Math.max(SMALL, 2 * width))
    ? allEigenvalues(jacobian, entryError)
        .slice(0, count)
        .map((value, k) => ({ ...value, vector: eigenvector(matrix, value, k) }))
    : rightmostEigenpairs(matrix, count, width, entryError).sort((a, b) => b.real - a.real);
  // A conjugate pair is listed once, and stands for two of the modes that the constraints leave.
  let left = size - (mass?.constraintCount ?? 0);
  const pairs = found.filter(({ imaginary }) => {
    const isMode = left > 0;
    left -= imaginary > 0 ? 2 : 1;
    return isMode;
  });
  return pairs.map(({ vector, ...value }) => {
    const shape = normalised(vector, exponents);
    const unscaled = (part: Float64Array): Float64Array => part.map((entry, i) => entry * scale[i]);
    return {
      ...value,
      shape: { real: unscaled(shape.real), imaginary: unscaled(shape.imaginary) },
      residual: residualOf(jacobian, value, shape),
    };
  });
}

/** The rate at which disturbances of a state surely grow. Undefined if none does, or the system is too large to say cheaply. */
export function growthRateOf(system: System, state: Float64Array, time: number): number | undefined {
  if (system.size > MOST_CHECKED_UNKNOWNS || !denseJacobian(system, time, state).data.every(Number.isFinite))
    return undefined;
  const modes = attempt(() => spectrum(system, state, { count: 1, time }));
  return !(modes instanceof SolveFailure) && modes[0]?.real > modes[0]?.error ? modes[0].real : undefined;
}

/** A vector of the balanced matrix as one of the original, with its largest component 1. */
function normalised({ real, imaginary }: ComplexVector, exponents: Float64Array): ComplexVector {
  const logSizes = exponents.map((exponent, i) => exponent + Math.log2(Math.hypot(real[i], imaginary[i])));
  const peak = logSizes.indexOf(logSizes.reduce((most, value) => Math.max(most, value)));
  const size = Math.hypot(real[peak], imaginary[peak]);
  const [cos, sin] = [real[peak] / size, imaginary[peak] / size];
  const scaled = (entry: number, i: number): number => entry && (entry / size) * 2 ** (exponents[i] - exponents[peak]);
  return {
    real: real.map((entry, i) => scaled(cos * entry + sin * imaginary[i], i)),
    imaginary: imaginary.map((entry, i) => scaled(cos * entry - sin * real[i], i)),
  };
}
