// The chain rule across the cuts of a graph. Within each shape, the derivatives are those of tfjs.
import { type CompiledPartials, guardedPartials, type Loop } from "./compile.js";
import { InputError } from "./input-error.js";
import { PieceSweep } from "./piece-sweep.js";
import { byShape, type Pieces } from "./pieces.js";
import { MOST_ENTRIES } from "./system.js";

/** The derivative of a piece by one of its operands. */
interface Link {
  readonly slot: number;
  /** Its place among the partials of all the groups. */
  readonly partial: number;
}

/** The gradient of a piece by the inputs: the sum of those of its links' slots, each times its partial. */
interface Row {
  readonly links: readonly Link[];
  readonly columns: readonly number[];
  /** The place of its first entry. */
  readonly start: number;
}

/** A zero prevails, since a piece may be undefined where the formula that reads it takes another branch. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

export function partialsOfPieces(pieces: Pieces): CompiledPartials {
  const { groups, inputs } = pieces;
  const sweep = new PieceSweep(pieces, 1, ({ root }) => [root]);
  const compiled = byShape(groups, ({ root, placeholders, roles }) =>
    guardedPartials(placeholders, [root], new Set(placeholders.filter((_, k) => roles[k] === "constant"))),
  );
  const links: Link[][] = new Array(pieces.slots);
  let length = 0;
  const starts = groups.map(({ shape, operands, start, count }, g) => {
    const [[read], first, width] = [compiled[g].pattern, length, shape.placeholders.length];
    for (let i = 0; i < count; i++)
      links[start + i] = read.map((k, e) => ({ slot: operands[i * width + k], partial: first + e * count + i }));
    length += read.length * count;
    return first;
  });
  const { rows, products, size } = planRows(pieces, links);
  const ofResults = Array.from(pieces.results, (slot) => rows.get(slot) as Row);
  const [partials, entries, sums] = [length, size, inputs].map((count) => new Float64Array(count));

  const fill = ({ links: own, columns, start }: Row): void => {
    for (const { slot, partial } of own) {
      if (slot < inputs) sums[slot] += partials[partial];
      else {
        const { columns: reached, start: from } = rows.get(slot) as Row;
        for (let e = 0; e < reached.length; e++) sums[reached[e]] += times(partials[partial], entries[from + e]);
      }
    }
    for (let e = 0; e < columns.length; e++) {
      entries[start + e] = sums[columns[e]];
      sums[columns[e]] = 0;
    }
  };
  const loop: Loop = (values, slots, count, out, start) => {
    for (let i = 0; i < count; i++) {
      sweep.run(values, slots, i);
      for (const [g, group] of groups.entries())
        compiled[g].loop(sweep.numbers, group.operands, group.count, partials, starts[g]);
      for (const [inner, outer] of products) partials[inner] = times(partials[inner], partials[outer]);
      for (const row of rows.values()) fill(row);
      let to = start + i;
      for (const row of ofResults)
        for (let e = 0; e < row.columns.length; e++, to += count) out[to] = entries[row.start + e];
    }
  };
  return { loop, pattern: ofResults.map(({ columns }) => columns) };
}

/**
 * Rows, by slot, for the results and for the pieces that several others read. A piece with one reader is taken into that
 * one's row, by the `products` of their partials, or else the parts of a long sum would each need a long row.
 */
function planRows(
  { inputs, slots, results }: Pieces,
  links: readonly (readonly Link[])[],
): { rows: Map<number, Row>; products: [inner: number, outer: number][]; size: number } {
  const readers = new Int32Array(slots);
  for (const own of links) for (const { slot } of own ?? []) readers[slot]++;
  for (const slot of results) readers[slot] = 2;
  const [rows, products] = [new Map<number, Row>(), [] as [number, number][]];
  const lastRowOf = new Int32Array(inputs);
  let size = 0;
  for (let slot = inputs; slot < slots; slot++) {
    if (readers[slot] < 2) continue;
    const [pending, kept, columns] = [[...links[slot]], [] as Link[], [] as number[]];
    for (const link of pending) {
      if (link.slot < inputs || readers[link.slot] > 1) kept.push(link);
      else
        for (const inner of links[link.slot]) {
          products.push([inner.partial, link.partial]);
          pending.push(inner);
        }
    }
    for (const link of kept) {
      for (const column of rows.get(link.slot)?.columns ?? [link.slot]) {
        if (lastRowOf[column] !== slot) columns.push(column);
        lastRowOf[column] = slot;
      }
    }
    rows.set(slot, { links: kept, columns, start: size });
    size += columns.length;
    if (size > MOST_ENTRIES)
      throw new InputError(
        `so many formulas depend on so many variables that they have over ${MOST_ENTRIES / 1e6} million derivatives. Use the explicit method, which needs none.`,
        "equations",
      );
  }
  return { rows, products, size };
}
