import { Matrix as MlMatrix, SingularValueDecomposition } from "ml-matrix";
import { type Matrix, matrixFrom, orthonormalise } from "../../linalg/matrix.js";
import { addScaled, dot } from "../../linalg/vector.js";
import { Restriction } from "../../model/restriction.js";
import type { TapeSystem } from "../../model/tape-system.js";

/**
 * The Karhunen-Loève modes of some snapshots, as rows, and the eigenvalues of their kernel (1/K) Σ XₖXₖ. An SVD
 * resolves these down to 1e-30 of the first, where the correlation matrix of the method of snapshots stalls at 1e-15.
 */
export function karhunenLoeve(snapshots: readonly Float64Array[]): { modes: Matrix; eigenvalues: number[] } {
  const columns = new MlMatrix(snapshots.map((snapshot) => [...snapshot])).transpose();
  const { leftSingularVectors, diagonal } = new SingularValueDecomposition(columns, {
    computeRightSingularVectors: false,
    autoTranspose: true,
  });
  const count = Math.min(snapshots.length, columns.rows);
  return {
    modes: matrixFrom(count, columns.rows, (mode, i) => leftSingularVectors.get(i, mode)),
    eigenvalues: diagonal.slice(0, count).map((value) => value ** 2 / snapshots.length),
  };
}

/**
 * The equations at which to evaluate the residual: for each of some steady states, as many as there are modes, chosen
 * to tell the modes apart (the pivoted QR of Drmač and Gugercin, 2016). Equations that depend on much more of the grid
 * than most do, as those along a shock, are passed over.
 */
export function sampleEquations(
  steadyStates: readonly { system: TapeSystem; state: Float64Array }[],
  basis: Matrix,
): number[] {
  const [{ system: first }] = steadyStates;
  const { size, scale, tape } = first;
  const restriction = new Restriction(first);
  const costOf = (row: number): number => {
    const stages = restriction.pointsUnder(tape.layout.rates.subarray(row, row + 1));
    return [...stages.values()].reduce((sum, points) => sum + points.size, 0);
  };
  const costs = Array.from({ length: 15 }, (_, k) => costOf(Math.floor(((k + 0.5) * size) / 15)));
  const typical = costs.sort((a, b) => a - b)[7];
  const [chosen, passedOver]: number[][] = [[], []];
  for (const { system, state } of steadyStates) {
    const linear = system.linearise(0, state);
    const responses = Array.from(
      { length: basis.rows },
      (_, k) => linear.forward({ state: basis.data.subarray(k * size, (k + 1) * size) }).rates,
    );
    const span = matrixFrom(basis.rows, size, (k, i) => responses[k][i] / scale[i]);
    orthonormalise(span);
    const rows = Array.from({ length: size }, (_, i) =>
      Float64Array.from(responses, (__, k) => span.data[k * size + i]),
    );
    for (const row of [...chosen, ...passedOver]) rows[row].fill(0);
    for (let picked = 0; picked < basis.rows; ) {
      const lengths = rows.map((row) => dot(row, row));
      const best = lengths.indexOf(lengths.reduce((most, length) => Math.max(most, length)));
      if (!(lengths[best] > 1e-20)) break;
      const pivot = rows[best].slice();
      rows[best].fill(0);
      if (costOf(best) > 2.5 * typical) passedOver.push(best);
      else {
        chosen.push(best);
        picked++;
        for (const row of rows) addScaled(row, -dot(row, pivot) / lengths[best], pivot);
      }
    }
  }
  return chosen;
}
