import { massOf } from "../../linalg/mass.js";
import { byRows, forRow, type Jacobian, type SparseMatrix, transposeSparse } from "../../linalg/sparse.js";
import { jacobianToSolve, type System } from "../../model/system.js";
import type { Interpolant } from "./stepper.js";

/** −Aᵀ, with empty rows and columns up to a size. */
function negatedTranspose(matrix: SparseMatrix, size: number): SparseMatrix {
  const { starts, ends, columns, entries } = transposeSparse(matrix);
  const padded = (offsets: Int32Array): Int32Array => new Int32Array(size).map((_, i) => offsets[i] ?? entries.length);
  return { size, starts: padded(starts), ends: padded(ends), columns, entries: entries.map((entry) => -entry) };
}

/** Mᵀ dλ/dτ = −Jᵀλ and dμ/dτ = −(∂q/∂p)ᵀλ along a solution, as one system. `scale` holds their typical magnitudes. */
export function adjointSystem(system: System, solution: Interpolant, scale?: Float64Array): System {
  const n = system.size;
  const size = n + Object.keys(system.parameters).length;
  const notOffered = (): never => {
    throw new Error("An adjoint cannot be differentiated again");
  };
  const negatedProduct = (times: (x: Float64Array) => Float64Array) => (x: Float64Array) => {
    const product = times(x.subarray(0, n));
    return x.map((_, i) => (i < n ? -product[i] : 0));
  };
  // μ acts on nothing, so the implicit method's iteration does without its rows.
  const structured = (time: number): Jacobian => {
    const jacobian = jacobianToSolve(system, time, solution(time));
    const { exact } = jacobian;
    return {
      ...negatedTranspose(jacobian, size),
      exact: exact && {
        times: negatedProduct(exact.timesTransposed),
        timesTransposed: negatedProduct(exact.times),
        matrix: () => negatedTranspose(exact.matrix(), size),
      },
    };
  };
  const transposed = system.mass && transposeSparse(system.mass.matrix);
  return {
    ...{ size, scale: scale ?? new Float64Array(size).fill(1), cost: system.cost && 3 * system.cost },
    ...{ parameters: {}, outputNames: [], derivatives: system.derivatives, withParameters: notOffered },
    mass: transposed && massOf(byRows(size, (i, add) => (i < n ? forRow(transposed, i, add) : add(i, 1)))),
    nameOf: (i) => `the adjoint of ${i < n ? system.nameOf(i) : "a parameter"}`,
    rate(time, adjoint, out) {
      const rates = adjoint.subarray(0, n).map((weight) => -weight);
      const owed = system.linearise(time, solution(time)).backward({ rates });
      out.set(owed.state);
      out.set(owed.parameters, n);
    },
    fault: () => undefined,
    outputs: () => new Float64Array(0),
    linearise: (time) => ({
      structured: () => structured(time),
      jacobian: () => negatedTranspose(system.linearise(time, solution(time)).jacobian(), size),
      // Only the first step asks how the constraints drift, and it can do without.
      forward: () => ({ rates: new Float64Array(size), outputs: new Float64Array(0) }),
      backward: notOffered,
    }),
  };
}
