import { sortedByKey } from "../linalg/graph.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { InputError } from "./input-error.js";
import { MOST_ENTRIES } from "./system.js";

/**
 * The variables that each rate reads, by index from 0: a list for each, a function from its index to that list, or a
 * band, in which rate i reads those from i − `lower` to i + `upper`. A rate's own variable is always counted.
 */
export type PatternDefinition =
  | readonly ArrayLike<number>[]
  | ((row: number) => ArrayLike<number>)
  | { readonly lower: number; readonly upper: number };

/** Where a Jacobian may have entries. */
export interface ColouredPattern extends Omit<SparseMatrix, "entries"> {
  /** Columns of one colour share no row, so one difference gives them all (Curtis, Powell and Reid, 1974). */
  readonly colours: readonly Int32Array[];
  /** The row of each entry. */
  readonly rows: Int32Array;
  /** The entries of column j are the `indices` from offsets[j] up to offsets[j + 1]. */
  readonly byColumn: ReturnType<typeof sortedByKey>;
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

export function patternFrom(definition: PatternDefinition, size: number): ColouredPattern {
  const readBy = readerOf(definition, size);
  const [offsets, lastRowOf, listed] = [new Int32Array(size + 1), new Int32Array(size).fill(-1), [] as number[]];
  for (let row = 0; row < size; row++) {
    const read = readBy(row);
    if (!isList(read)) throw new InputError("needs a list of the indices that this rate reads.", `pattern.${row}`);
    for (const column of [row, ...Array.from(read)]) {
      if (!(typeof column === "number" && Number.isInteger(column) && column >= 0 && column < size)) {
        const got = typeof column === "string" ? `"${column}"` : String(column);
        throw new InputError(`got ${got}. Give indices of variables, from 0 to ${size - 1}.`, `pattern.${row}`);
      }
      if (lastRowOf[column] !== row) listed.push(column);
      lastRowOf[column] = row;
    }
    offsets[row + 1] = listed.length;
    if (listed.length > MOST_ENTRIES)
      throw new InputError(
        `has over ${MOST_ENTRIES / 1e6} million entries. List only what each rate reads.`,
        "pattern",
      );
  }
  const [columns, rows] = [new Int32Array(listed), new Int32Array(listed.length)];
  for (let row = 0; row < size; row++) rows.fill(row, offsets[row], offsets[row + 1]);
  const [starts, ends] = [offsets.subarray(0, size), offsets.subarray(1)];
  const pattern = { size, starts, ends, columns, rows, byColumn: sortedByKey(columns, size) };
  return { ...pattern, colours: coloursOf(pattern) };
}

function readerOf(definition: PatternDefinition, size: number): (row: number) => unknown {
  if (typeof definition === "function") return definition;
  if (isList(definition)) {
    if (definition.length === size) return (row) => definition[row];
    throw new InputError(`needs ${size} lists, one for each rate, but has ${definition.length}.`, "pattern");
  }
  if (
    typeof definition !== "object" ||
    Object.keys(definition ?? {})
      .sort()
      .join() !== "lower,upper"
  )
    throw new InputError(
      "needs a list of indices for each rate, a function (i) => indices, or a band such as { lower: 1, upper: 1 }.",
      "pattern",
    );
  const { lower, upper } = definition;
  for (const [key, width] of Object.entries({ lower, upper })) {
    if (!(Number.isInteger(width) && width >= 0))
      throw new InputError(`got ${width}. Give a whole number of diagonals, zero or more.`, `pattern.${key}`);
  }
  return (row) => {
    const first = Math.max(0, row - lower);
    return Array.from({ length: Math.min(size - 1, row + upper) - first + 1 }, (_, k) => first + k);
  };
}

/** Each column takes the first colour that none of its rows has yet. For a band that is the fewest possible. */
function coloursOf({ size, starts, ends, columns, rows, byColumn }: Omit<ColouredPattern, "colours">): Int32Array[] {
  const [colourOf, barredTo] = [new Int32Array(size), new Int32Array(size).fill(-1)];
  let count = 0;
  for (let column = 0; column < size; column++) {
    for (let e = byColumn.offsets[column]; e < byColumn.offsets[column + 1]; e++) {
      const row = rows[byColumn.indices[e]];
      for (let k = starts[row]; k < ends[row]; k++) if (columns[k] < column) barredTo[colourOf[columns[k]]] = column;
    }
    while (barredTo[colourOf[column]] === column) colourOf[column]++;
    count = Math.max(count, colourOf[column] + 1);
  }
  const { offsets, indices } = sortedByKey(colourOf, count);
  return Array.from({ length: count }, (_, colour) => indices.subarray(offsets[colour], offsets[colour + 1]));
}
