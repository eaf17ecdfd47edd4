// Rough factors of a collocation matrix, whose blocks are dense.
import { eliminateBlocks } from "./block-elimination.js";
import type { Factors, Precision } from "./lu.js";
import { modalLines, modalPreconditioner } from "./modal-preconditioner.js";
import { factorOneWay, oneWayGroups } from "./one-way.js";
import { blocksOf, type Site } from "./sites.js";
import { type ShiftedMatrix, type SparseMatrix, shiftAndScale } from "./sparse.js";

/** Factors that can take another matrix of the same pattern in their own memory. False if it is singular. */
export type Reusable = Factors & { refactor?(matrix: ShiftedMatrix): boolean };

/** One way to factor. Undefined if the matrix is singular, or lacks the structure that this way needs. */
export type Factoring = (matrix: ShiftedMatrix) => Reusable | undefined;

// Tuned on the blunt body.
const LEAST_SIZE_FOR_BLOCKS = 900;
/** A band pays only if its lines have this many times more nodes than it reaches. */
const NODES_PER_REACH = 5;
const REACHES = [8, 12, 18];

/** Factors a matrix that is already shifted and scaled, or the diagonal block of it that has these sites. */
type BlockFactoring = (a: SparseMatrix, sites: readonly Site[]) => Factors | undefined;

/** For a real α, from the cheapest to the most exact. */
export function preconditionersFor(size: number, sites: readonly Site[] = []): Factoring[] {
  const eliminated =
    (precision: Precision): BlockFactoring =>
    (a, own) =>
      eliminateBlocks(a, blocksOf(a.size, size >= LEAST_SIZE_FOR_BLOCKS ? own : []), precision);
  const banded =
    (reach: number): BlockFactoring =>
    (a, own) => {
      const lines = modalLines(own, NODES_PER_REACH * reach);
      return lines.length > 0 ? modalPreconditioner(a, lines, reach) : eliminated("single")(a, own);
    };
  const reaches = REACHES.filter((reach) => modalLines(sites, NODES_PER_REACH * reach).length > 0);
  const single = [...reaches.map(banded), eliminated("single")];
  // A diagonal block may be singular though the whole is not.
  const exact: BlockFactoring = (a, own) => eliminated("double")(a, own) ?? eliminated("double")(a, []);
  let groups: Int32Array[] | undefined;
  const oneWay: Factoring = (matrix) => {
    const found = groups ?? oneWayGroups(matrix.jacobian, matrix.scale, sites);
    groups = found;
    if (found.length < 2) return undefined;
    const ofGroup = (block: SparseMatrix, members: Int32Array): Factors | undefined =>
      single[0](
        block,
        Array.from(members, (i) => sites[i]),
      );
    return unscaled(factorOneWay(shiftAndScale(matrix), found, ofGroup), matrix.scale);
  };
  const whole = [...single, exact].map(
    (factor): Factoring =>
      (matrix) =>
        unscaled(factor(shiftAndScale(matrix), sites), matrix.scale),
  );
  return sites.length > 0 ? [oneWay, ...whole] : whole;
}

/** The factors of A, from those of S⁻¹AS. */
function unscaled(factors: Factors | undefined, scale: Float64Array): Factors | undefined {
  return (
    factors && {
      solve(b) {
        for (let i = 0; i < b.length; i++) b[i] /= scale[i];
        factors.solve(b);
        for (let i = 0; i < b.length; i++) b[i] *= scale[i];
      },
      solveTransposed(b) {
        for (let i = 0; i < b.length; i++) b[i] *= scale[i];
        factors.solveTransposed(b);
        for (let i = 0; i < b.length; i++) b[i] /= scale[i];
      },
    }
  );
}
