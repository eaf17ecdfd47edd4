// Numbers as people, spreadsheets and Fortran write them.
import { InputError } from "../../model/input-error.js";

export type Decimal = "point" | "comma";

const EXPONENT = "(?:[eEdD][+-]?\\d+)?";
const written = (mark: string, group: string): RegExp =>
  new RegExp(`^[+-]?(?:(?:\\d+|[1-9]\\d{0,2}(?:[${group} '’]\\d{3})+)(?:[${mark}]\\d*)?|[${mark}]\\d+)${EXPONENT}$`);
const FORMS: Record<Decimal, RegExp> = { point: written(".", ","), comma: written(",", ".") };

export function looksNumeric(cell: string): boolean {
  return FORMS.point.test(cell) || FORMS.comma.test(cell);
}

/** NaN if the cell is no number. */
export function parseNumber(cell: string, decimal: Decimal): number {
  if (!FORMS[decimal].test(cell)) return Number.NaN;
  const plain = decimal === "point" ? cell.replace(/[, '’]/g, "") : cell.replace(/[. '’]/g, "").replace(",", ".");
  return Number(plain.replace(/[dD]/, "e"));
}

type Rows = readonly { readonly line: number; readonly cells: readonly string[] }[];
type DecimalExamples = Partial<Record<Decimal | "either", { line: number; cell: string }>>;

/** The first cell that can be read only with each mark, and the first that is in doubt. */
function examplesIn(rows: Rows, isPointUsual: boolean): DecimalExamples {
  const seen: DecimalExamples = {};
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell)) continue;
      const [isPoint, isComma] = [FORMS.point.test(cell), FORMS.comma.test(cell)];
      if (isPoint !== isComma) seen[isPoint ? "point" : "comma"] ??= { line, cell };
      else if (isPoint && (cell.includes(",") || !isPointUsual)) seen.either ??= { line, cell };
    }
  }
  return seen;
}

/**
 * The decimal mark of a table, from cells that can be read only one way: of its `values`, or if they do not show it, of
 * `all` its columns. `isPointUsual` says that 1.234, with no such cell to go by, has its usual meaning. `setting` tells
 * the user how to settle a doubt.
 */
export function findDecimal(values: Rows, all: Rows, isPointUsual: boolean, source: string, setting: string): Decimal {
  const { point, comma, either } = examplesIn(values, isPointUsual);
  if (point && comma) {
    const places = `line ${point.line} has ${point.cell}, and line ${comma.line} has ${comma.cell}`;
    throw new InputError(`${source} mixes decimal points and commas: ${places}. Use one throughout.`);
  }
  const shown = point || comma ? { point, comma } : examplesIn(all, isPointUsual);
  if (Boolean(shown.point) !== Boolean(shown.comma)) return shown.comma ? "comma" : "point";
  if (!either) return "point";
  const readings = [parseNumber(either.cell, "point"), parseNumber(either.cell, "comma")].join(" or ");
  throw new InputError(
    `${source}, line ${either.line}: ${either.cell} is ambiguous, and could be ${readings}. Settle it with ${setting}.`,
  );
}
