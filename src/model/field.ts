/**
 * An array of quantities in a model, as their slots on its tape. Slicing, joining and repeating a field only
 * rearranges slots, so it costs nothing when the model runs.
 */
export type Field = Int32Array;

export function slotRange(start: number, length: number): Field {
  const field = new Int32Array(length);
  for (let i = 0; i < length; i++) field[i] = start + i;
  return field;
}

export function join(...fields: readonly Field[]): Field {
  const joined = new Int32Array(fields.reduce((length, field) => length + field.length, 0));
  let end = 0;
  for (const field of fields) {
    joined.set(field, end);
    end += field.length;
  }
  return joined;
}

/** The entries of a field at some places. */
export function pick(field: Field, places: Int32Array): Field {
  const picked = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) picked[i] = field[places[i]];
  return picked;
}

/** a b c → a a b b c c. */
export function repeatEach(field: Field, times: number): Field {
  const repeated = new Int32Array(field.length * times);
  for (let i = 0, to = 0; i < field.length; i++) for (let k = 0; k < times; k++) repeated[to++] = field[i];
  return repeated;
}

/** Transposes a field that is laid out as `rows` equal rows. */
export function transposeField(field: Field, rows: number): Field {
  const columns = field.length / rows;
  const transposed = new Int32Array(field.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) transposed[j * rows + i] = field[i * columns + j];
  return transposed;
}

export function first(field: Field): Field {
  return field.subarray(0, 1);
}

export function last(field: Field): Field {
  return field.subarray(-1);
}

/** Some columns of a field whose rows are `width` long. */
export function columnsOf(field: Field, width: number, columns: ArrayLike<number>): Field {
  const chosen = new Int32Array((field.length / width) * columns.length);
  for (let row = 0, to = 0; row < field.length; row += width)
    for (let k = 0; k < columns.length; k++) chosen[to++] = field[row + columns[k]];
  return chosen;
}

/** A field with some of its columns replaced. */
export function withColumns(field: Field, width: number, columns: readonly number[], others: Field): Field {
  const changed = field.slice();
  for (const [i, slot] of others.entries())
    changed[Math.floor(i / columns.length) * width + columns[i % columns.length]] = slot;
  return changed;
}

/** Fields of the same number of rows, side by side. */
export function joinColumns(rows: number, ...fields: readonly Field[]): Field {
  const columns = join(...fields.map((field) => transposeField(field, rows)));
  return transposeField(columns, columns.length / rows);
}

/** A field cut into equal parts. */
export function parted(field: Field, count: number): Field[] {
  return Array.from({ length: count }, (_, v) =>
    field.subarray((v * field.length) / count, ((v + 1) * field.length) / count),
  );
}
