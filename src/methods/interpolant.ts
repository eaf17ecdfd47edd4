import { findRoot } from "../linalg/root.js";
import { type Field, join, parted } from "../model/field.js";
import type { Trace } from "../model/trace.js";
import { type ChebyshevGrid, chebyshevGrid } from "../spectral/chebyshev.js";

const grids = new Map<number, ChebyshevGrid>();

export function gridOf(count: number): ChebyshevGrid {
  if (!grids.has(count)) grids.set(count, chebyshevGrid(count));
  return grids.get(count) as ChebyshevGrid;
}

/** Each function at `each` places in turn. The places repeat if there are too few. */
function valuesAt(trace: Trace, functions: readonly Field[], places: Field, each: number): Field {
  const [{ length }, all] = [functions[0], join(...functions)];
  const [grid, values] = [gridOf(length), trace.read(all)];
  const { data } = grid.interpolation(trace.read(places));
  /** Visits each term of each result, with its factor. */
  const forTerms = (visit: (result: number, node: number, factor: number) => void): void => {
    for (let k = 0; k < functions.length * each; k++) {
      const [row, start] = [(k % places.length) * length, Math.floor(k / each) * length];
      for (let j = 0; j < length; j++) visit(k, start + j, data[row + j]);
    }
  };
  const results = new Float64Array(functions.length * each);
  forTerms((k, node, factor) => {
    results[k] += factor * values[node];
  });
  return trace.solved(join(all, places), results, (weights) => {
    const slopes = functions.flatMap((field) => [...grid.differentiate(trace.read(field))]);
    const adjoint = new Float64Array(all.length + places.length);
    forTerms((k, node, factor) => {
      adjoint[node] += weights[k] * factor;
      adjoint[all.length + (k % places.length)] += weights[k] * factor * slopes[node];
    });
    return adjoint;
  });
}

/** Every function at every place. */
export function interpolate(trace: Trace, functions: readonly Field[], places: Field): Field[] {
  return parted(valuesAt(trace, functions, places, places.length), functions.length);
}

/** Each function at a place of its own. The places repeat if there are fewer. */
export function interpolateEach(trace: Trace, functions: readonly Field[], places: Field): Field {
  return valuesAt(trace, functions, places, 1);
}

/** The zero of a rising function on [0, 1], or the nearer end if it has none. */
export function zeroWithin(rising: (place: number) => number): number {
  return rising(1) <= 0 ? 1 : rising(0) >= 0 ? 0 : findRoot(rising, 0, 1);
}

/** The zero of each of some rising functions. */
export function zerosOf(trace: Trace, functions: readonly Field[]): Field {
  const grid = gridOf(functions[0].length);
  const found = functions
    .map((own) => trace.read(own))
    .map((values) => zeroWithin((at) => grid.interpolate(values, at)));
  return trace.root(found, (places) => interpolateEach(trace, functions, places));
}
