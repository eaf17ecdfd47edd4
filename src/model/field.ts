import { recordOf } from "./records.js";

/**
 * An array of quantities in a model, as their slots on its tape. Slicing, joining and repeating a field only
 * rearranges slots, so it costs nothing when the model runs.
 */
export type Field = Int32Array;

/** Fields by name. */
export type Fields<Name extends string = string> = Readonly<Record<Name, Field>>;

/** A part of the state, and its rate of change. */
export type Rate = readonly [state: Field, rate: Field];

export function mapValues<Name extends string, From, To>(
  group: Readonly<Record<Name, From>>,
  change: (value: From, name: Name) => To,
): Record<Name, To> {
  return recordOf(Object.keys(group) as Name[], (name) => change(group[name], name));
}

export function slotRange(start: number, length: number): Field {
  const field = new Int32Array(length);
  for (let i = 0; i < length; i++) field[i] = start + i;
  return field;
}

export function join(...fields: readonly Field[]): Field {
  return joinAll(fields);
}

/** For a list that may be too long to spread into arguments. */
export function joinAll(fields: readonly Field[]): Field {
  const joined = new Int32Array(fields.reduce((length, field) => length + field.length, 0));
  let end = 0;
  for (const field of fields) {
    joined.set(field, end);
    end += field.length;
  }
  return joined;
}

/** The entries of a field at some places. */
export function pick(field: Field, places: ArrayLike<number>): Field {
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

/** A field with the entries at some places replaced. */
export function replaced(field: Field, places: Int32Array, others: Field): Field {
  const changed = field.slice();
  for (let i = 0; i < places.length; i++) changed[places[i]] = others[i % others.length];
  return changed;
}

/** A field cut into equal parts. */
export function parted(field: Field, count: number): Field[] {
  return Array.from({ length: count }, (_, v) =>
    field.subarray((v * field.length) / count, ((v + 1) * field.length) / count),
  );
}

/** A field cut into parts as long as some others. It undoes `join`. */
export function split(field: Field, like: readonly Field[]): Field[] {
  let end = 0;
  return like.map(({ length }) => {
    end += length;
    return field.subarray(end - length, end);
  });
}
