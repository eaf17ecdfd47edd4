// A collocation Jacobian is dense along its grid lines. But with smooth coefficients it is nearly banded in the right
// bases of polynomials (Olver and Townsend, 2013), and that band, factored, is close to its inverse.
import { type Factors, factorDense } from "./lu.js";
import { matrixFrom, multiplyVector, transpose } from "./matrix.js";
import { modalBand } from "./modal-band.js";
import type { ModalBasis } from "./sites.js";
import { multiplySparse, multiplySparseTransposed, type SparseMatrix } from "./sparse.js";
import { addScaled, dot, unitVector } from "./vector.js";

/** Consecutive unknowns that are the values of one variable along a grid line. All lines are equally long. */
export interface SpectralLine {
  readonly start: number;
  readonly modes: ModalBasis;
}

/** An approximate inverse that couples each mode to the `reach` modes on either side. Undefined if it is singular. */
export function modalPreconditioner(
  a: SparseMatrix,
  lines: readonly SpectralLine[],
  reach: number,
): Factors | undefined {
  const lineOf = new Int32Array(a.size).fill(-1);
  lines.forEach(({ start, modes }, line) => void lineOf.fill(line, start, start + modes.trial.rows));
  const band = modalBand(a, lines, lineOf, reach);
  if (!band.factor()) return undefined;
  const transposes = new Map(lines.map(({ modes }) => [modes, modes]));
  for (const modes of transposes.keys())
    transposes.set(modes, { trial: transpose(modes.test), test: transpose(modes.trial) });
  const flipped = lines.map(({ start, modes }) => ({ start, modes: transposes.get(modes) as ModalBasis }));
  const onLines: Factors = {
    solve: (b) => inModes(b, lines, (modal) => band.solve(modal)),
    solveTransposed: (b) => inModes(b, flipped, (modal) => band.solveTransposed(modal)),
  };
  const border = Array.from(lineOf.keys()).filter((i) => lineOf[i] < 0);
  return border.length === 0 ? onLines : withBorder(a, onLines, border);
}

/** Solves for the unknowns on the lines, and sets the others to zero. */
function inModes(b: Float64Array, lines: readonly SpectralLine[], solve: (modal: Float64Array) => void): void {
  const nodes = lines[0].modes.trial.rows;
  const modal = new Float64Array(nodes * lines.length);
  lines.forEach(({ start, modes }, line) => {
    const coefficients = multiplyVector(modes.test, b.subarray(start));
    for (let mode = 0; mode < nodes; mode++) modal[mode * lines.length + line] = coefficients[mode];
  });
  solve(modal);
  b.fill(0);
  const coefficients = new Float64Array(nodes);
  lines.forEach(({ start, modes }, line) => {
    for (let mode = 0; mode < nodes; mode++) coefficients[mode] = modal[mode * lines.length + line];
    b.set(multiplyVector(modes.trial, coefficients), start);
  });
}

/** Takes in the few unknowns that lie on no line, through their Schur complement. */
function withBorder(a: SparseMatrix, inner: Factors, border: readonly number[]): Factors | undefined {
  const unit = (index: number): Float64Array => unitVector(a.size, index);
  const rows = border.map((index) => multiplySparseTransposed(a, unit(index)));
  // How all the unknowns move with one on the border, while the equations on the lines stay satisfied.
  const responses = border.map((index) => {
    const response = multiplySparse(a, unit(index)).map((entry) => -entry);
    inner.solve(response);
    return response.fill(1, index, index + 1);
  });
  const complement = factorDense(matrixFrom(border.length, border.length, (i, j) => dot(rows[i], responses[j])));
  if (!complement) return undefined;
  return {
    solve(b) {
      const given = border.map((index) => b[index]);
      inner.solve(b);
      const onBorder = Float64Array.from(rows, (row, i) => given[i] - dot(row, b));
      complement.solve(onBorder);
      responses.forEach((response, i) => void addScaled(b, onBorder[i], response));
    },
    solveTransposed(b) {
      const onBorder = Float64Array.from(responses, (response) => dot(response, b));
      complement.solveTransposed(onBorder);
      rows.forEach((row, i) => void addScaled(b, -onBorder[i], row));
      inner.solveTransposed(b);
      border.forEach((index, i) => void b.fill(onBorder[i], index, index + 1));
    },
  };
}
