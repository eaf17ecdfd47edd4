// What is done to a matrix before its eigenvalues are sought, so that the units and order of its variables do not matter.
import { factorDense } from "./lu.js";
import { type Matrix, matrixFrom } from "./matrix.js";
import { dot } from "./vector.js";

const MOST_SWEEPS = 50;

/** D⁻¹AD, where D is diagonal and holds 2 to the `exponents`. It has A's eigenvalues, and no entry is rounded. */
export interface Balanced {
  readonly matrix: Matrix;
  readonly exponents: Float64Array;
}

/**
 * Makes each row about as large as its column (Parlett and Reinsch, 1969). That iteration stalls on a chain whose
 * units change at every link, so it starts from a scaling that is independent of the units, if that gives a smaller norm.
 */
export function balance(original: Matrix): Balanced {
  const n = original.rows;
  const even = evenExponents(original);
  const evened = matrixFrom(
    n,
    n,
    (i, j) => original.data[i * n + j] && original.data[i * n + j] * 2 ** (even[j] - even[i]),
  );
  const isBetter = dot(evened.data, evened.data) < dot(original.data, original.data);
  const [data, exponents] = isBetter ? [evened.data, even] : [original.data.slice(), new Float64Array(n)];
  for (let sweep = 0, hasChanged = true; hasChanged && sweep < MOST_SWEEPS; sweep++) {
    hasChanged = false;
    for (let i = 0; i < n; i++) {
      // With the diagonal counted, a nearly triangular matrix is not scaled without end (James, Langou and Lowery, 2014).
      let [row, column] = [0, 0];
      for (let j = 0; j < n; j++) {
        row += Math.abs(data[i * n + j]);
        column += Math.abs(data[j * n + i]);
      }
      const exponent = Math.trunc(0.5 * Math.log2(row / column));
      if (exponent === 0 || !Number.isFinite(exponent)) continue;
      for (let j = 0; j < n; j++) {
        data[i * n + j] /= 2 ** exponent;
        data[j * n + i] *= 2 ** exponent;
      }
      exponents[i] += exponent;
      hasChanged = true;
    }
  }
  return { matrix: { ...original, data }, exponents };
}

/** The exponents that bring the logarithms of the entries nearest to one level, by least squares (Ward, 1981). */
function evenExponents({ rows: n, data }: Matrix): Float64Array {
  // The unknowns are the n exponents and then the level. The small diagonal fixes those that are free.
  const width = n + 1;
  const normal = matrixFrom(width, width, (i, j) => (i === j ? 1e-12 : 0));
  const solution = new Float64Array(width);
  const signs = [1, -1, 1];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      if (data[i * n + j] === 0) continue;
      const [unknowns, size] = [[i, j, n], Math.log2(Math.abs(data[i * n + j]))];
      for (let a = 0; a < 3; a++) {
        solution[unknowns[a]] += signs[a] * size;
        for (let b = 0; b < 3; b++) normal.data[unknowns[a] * width + unknowns[b]] += signs[a] * signs[b];
      }
    }
  }
  const factors = factorDense(normal);
  factors?.solve(solution);
  return solution.slice(0, n).map((exponent) => (factors ? Math.round(exponent) : 0));
}

/**
 * The diagonal blocks of the matrix's block-triangular form, whose eigenvalues together are its own. They are the
 * strongly connected components of its graph (Tarjan, 1972).
 */
export function irreducibleBlocks({ rows: n, data }: Matrix): number[][] {
  const blocks: number[][] = [];
  const stack: number[] = [];
  /** Each variable's place on the stack: −1 before it is met, and n once it is in a block. */
  const places = new Int32Array(n).fill(-1);
  const visit = (i: number): number => {
    const place = stack.push(i) - 1;
    let lowest = place;
    places[i] = place;
    for (let j = 0; j < n; j++)
      if (data[i * n + j] !== 0) lowest = Math.min(lowest, places[j] < 0 ? visit(j) : places[j]);
    if (lowest < place) return lowest;
    blocks.push(stack.splice(place));
    for (const member of blocks[blocks.length - 1]) places[member] = n;
    return n;
  };
  for (let i = 0; i < n; i++) if (places[i] < 0) visit(i);
  return blocks;
}
