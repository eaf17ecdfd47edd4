// Where the unknowns of a system lie on its grids. A linear solver reads all else from the Jacobian.
import type { Matrix } from "./matrix.js";

/** The polynomials in which derivatives along a grid line are banded. */
export interface ModalBasis {
  /** From the coefficients of an unknown to its values at the nodes. */
  readonly trial: Matrix;
  /** From the residuals of its equations at the nodes to their coefficients. */
  readonly test: Matrix;
}

/** Where one unknown lies. */
export interface Site {
  /** The same name in every block. */
  readonly variable: string;
  /** Blocks are numbered from 0, and may touch in any pattern. An unknown on no grid has `NO_BLOCK`. */
  readonly block: number;
  /** Its index in each direction of the block. */
  readonly node: readonly number[];
  /** For each direction that has one, the basis for the variable's unknowns on a grid line, in the order of their nodes. */
  readonly modes?: readonly (ModalBasis | undefined)[];
}

export const NO_BLOCK = -1;
