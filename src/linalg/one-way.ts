// Some unknowns follow the others but barely act on them, as entropy does on a flow. Leaving that action out makes the
// matrix block triangular, and its two blocks cost far less to factor than the whole.
import type { Factors } from "./lu.js";
import { multiplySparse, multiplySparseTransposed, type SparseMatrix } from "./sparse.js";

/** Factors a diagonal block. `placeOf` gives each unknown's place in it, or −1. */
export type BlockFactoring = (block: SparseMatrix, placeOf: Int32Array) => Factors | undefined;

function placesOf(members: Int32Array, size: number): Int32Array {
  const places = new Int32Array(size).fill(-1);
  for (let k = 0; k < members.length; k++) places[members[k]] = k;
  return places;
}

/** Some rows of a matrix, with the columns that have a place. It is padded with empty rows to `size`. */
function restricted(a: SparseMatrix, rows: Int32Array, placeOf: Int32Array, size: number): SparseMatrix {
  const count = rows.reduce((sum, row) => sum + a.ends[row] - a.starts[row], 0);
  const [offsets, columns, entries] = [new Int32Array(size + 1), new Int32Array(count), new Float64Array(count)];
  let to = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let k = a.starts[rows[i]], end = a.ends[rows[i]]; k < end; k++) {
      const column = placeOf[a.columns[k]];
      if (column < 0) continue;
      columns[to] = column;
      entries[to++] = a.entries[k];
    }
    offsets[i + 1] = to;
  }
  offsets.fill(to, rows.length + 1);
  return { size, starts: offsets.subarray(0, size), ends: offsets.subarray(1), columns, entries };
}

/** An approximate inverse. Undefined if a block is singular. */
export function factorOneWay(a: SparseMatrix, passive: Int32Array, factor: BlockFactoring): Factors | undefined {
  const laterPlaces = placesOf(passive, a.size);
  const active = laterPlaces.map((_, i) => i).filter((i) => laterPlaces[i] < 0);
  const firstPlaces = placesOf(active, a.size);
  const first = factor(restricted(a, active, firstPlaces, active.length), firstPlaces);
  const later = first && factor(restricted(a, passive, laterPlaces, passive.length), laterPlaces);
  if (!first || !later) return undefined;
  const drive = restricted(a, passive, firstPlaces, Math.max(active.length, passive.length));
  const [x, y] = [new Float64Array(active.length), new Float64Array(passive.length)];
  const step = (
    factors: Factors,
    method: keyof Factors,
    b: Float64Array,
    members: Int32Array,
    own: Float64Array,
    less?: Float64Array,
  ): void => {
    for (let k = 0; k < members.length; k++) own[k] = b[members[k]] - (less ? less[k] : 0);
    factors[method](own);
    for (let k = 0; k < members.length; k++) b[members[k]] = own[k];
  };
  return {
    solve(b) {
      step(first, "solve", b, active, x);
      step(later, "solve", b, passive, y, multiplySparse(drive, x));
    },
    solveTransposed(b) {
      step(later, "solveTransposed", b, passive, y);
      step(first, "solveTransposed", b, active, x, multiplySparseTransposed(drive, y));
    },
  };
}
