// An airfoil's coordinates, from a table. The geometry puts them in order, as it does those given in the case.
import * as z from "zod/mini";
import type { Point2D } from "../cases/points.js";
import { choice, group } from "../cases/schema.js";
import { weightKeys } from "../geometry/airfoils/schema.js";
import { InputError } from "../model/input-error.js";
import { type ChosenColumns, shapeIn } from "./tables/columns.js";
import { column, fileKeys } from "./tables/file-keys.js";
import { numbersOf, type TextTable } from "./tables/table.js";

export const sectionForm = group({
  ...fileKeys,
  columns: z.optional(group({ x: column, y: column, r: column })),
  shape: z.optional(choice(["profile"])),
  ...weightKeys,
});

/** MSES puts this in both columns between the elements of a section. */
const SEPARATOR = 999;

/** From a table that has the y of both sides beside each x, as those of the NACA reports do. */
function sideBySide(table: TextTable): Point2D[] | undefined {
  const named = (pattern: RegExp): number[] => table.headings.flatMap(({ text }, k) => (pattern.test(text) ? [k] : []));
  const [upper, lower] = [/upper|^[xyz]_?up?\b/i, /lower|^[xyz]_?lo?\b/i].map(named);
  const pairs = table.width === 3 ? [upper, lower].map((side) => [0, ...side]) : [upper, lower];
  if (pairs.some(({ length }) => length !== 2)) return undefined;
  return pairs.flatMap((pair) => {
    const [x, y] = pair.map((k) => numbersOf(table, k));
    return x.map((at, i): Point2D => [at, y[i]]);
  });
}

/** Lednicer's form starts with the counts of the two sides. The table's reader passes them over only if they are right. */
function areCounts([a, b]: Point2D, rest: readonly Point2D[]): boolean {
  const height = rest.reduce((most, [, y]) => Math.max(most, Math.abs(y)), 0);
  return Number.isInteger(a) && Number.isInteger(b) && a > 1 && b > Math.max(1, 1.5 * height);
}

export function sectionIn(table: TextTable, columns?: ChosenColumns): { points: Point2D[]; notes: readonly string[] } {
  const both = columns ? undefined : sideBySide(table);
  if (both) return { points: both, notes: table.notes };
  const { points, notes } = shapeIn(table, "body", ["y", "r"], columns);
  const separator = points.findIndex((point) => point.every((value) => value === SEPARATOR));
  if (separator >= 0)
    throw new InputError(
      `${table.source}, line ${table.rows[separator].line} starts another element. Give one only, with no slat or flap.`,
    );
  const [first, ...rest] = points;
  if (!areCounts(first, rest)) return { points, notes };
  const miscount = `${table.source} says that it has ${first.join(" and ")} points, but has ${rest.length} in all.`;
  return { points: rest, notes: first[0] + first[1] === rest.length ? notes : [...notes, miscount] };
}
