/** A square matrix. Row i has the entries from starts[i] up to ends[i], in any order; repeated columns add up. */
export interface SparseMatrix {
  readonly size: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly columns: Int32Array;
  readonly entries: Float64Array;
}

export function multiplySparse({ size, starts, ends, columns, entries }: SparseMatrix, x: Float64Array): Float64Array {
  const result = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let k = starts[i], end = ends[i]; k < end; k++) sum += entries[k] * x[columns[k]];
    result[i] = sum;
  }
  return result;
}

export function multiplySparseTransposed(
  { size, starts, ends, columns, entries }: SparseMatrix,
  x: Float64Array,
): Float64Array {
  const result = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let k = starts[i], end = ends[i]; k < end; k++) result[columns[k]] += entries[k] * x[i];
  }
  return result;
}

/** Adds the matrix to a row-major dense one. */
export function addToDense(
  { size, starts, ends, columns, entries }: SparseMatrix,
  dense: Float64Array | Float32Array,
): void {
  for (let i = 0; i < size; i++) {
    for (let k = starts[i], end = ends[i]; k < end; k++) dense[i * size + columns[k]] += entries[k];
  }
}

/** σI − S⁻¹ A S, where S is the diagonal matrix of `scale`. */
export function shiftAndScale(
  { size, starts, ends, columns, entries }: SparseMatrix,
  shift: number,
  scale: Float64Array,
): SparseMatrix {
  const count = starts.reduce((sum, start, i) => sum + ends[i] - start, size);
  const offsets = new Int32Array(size + 1);
  const result = {
    size,
    starts: offsets.subarray(0, size),
    ends: offsets.subarray(1),
    columns: new Int32Array(count),
    entries: new Float64Array(count),
  };
  for (let i = 0, to = 0; i < size; i++) {
    const factor = -1 / scale[i];
    for (let k = starts[i], end = ends[i]; k < end; k++, to++) {
      result.columns[to] = columns[k];
      result.entries[to] = factor * entries[k] * scale[columns[k]];
    }
    result.columns[to] = i;
    result.entries[to++] = shift;
    offsets[i + 1] = to;
  }
  return result;
}

/** Σⱼ |aᵢⱼ| for each row. */
export function rowSums({ starts, ends, entries }: SparseMatrix): Float64Array {
  return Float64Array.from(starts, (start, i) => {
    let sum = 0;
    for (let k = start; k < ends[i]; k++) sum += Math.abs(entries[k]);
    return sum;
  });
}
