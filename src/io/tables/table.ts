// The one reader of users' tables: profiles, contours and sweeps.
import { InputError } from "../../model/input-error.js";
import { readTextFile } from "../text-file.js";
import { type Cells, DELIMITERS, type Delimiter, MOST_COLUMNS, split } from "./cells.js";
import {
  couldBeUnits,
  type Header,
  type Heading,
  headerAmong,
  type IsKnown,
  type LikelyHeader,
  likelyHeader,
} from "./header.js";
import { linesOf, type TextLine } from "./lines.js";
import { withMarkedRows } from "./marked-rows.js";
import { type Decimal, findDecimal, looksNumeric, parseNumber } from "./numbers.js";

const MOST_BYTES = 2e7;
/** The lines from which the delimiter and the header are judged. */
const SAMPLE = 300;
const MOST_NOTES = 3;

export interface TableRow extends Cells {
  readonly line: number;
}

export interface TextTable {
  readonly source: string;
  readonly width: number;
  /** Empty if there is no header. */
  readonly headings: readonly Heading[];
  /** Everything above the rows. */
  readonly preamble: string;
  readonly rows: readonly TableRow[];
  readonly decimal: Decimal;
  /** What was passed over that the user may not expect. */
  readonly notes: readonly string[];
}

export interface TableOptions {
  /** What to call the file in messages. */
  readonly source: string;
  /** A point has two numbers at least. A case may have one, or only text. */
  readonly holds: "points" | "cases";
  readonly isKnown: IsKnown;
  readonly decimal?: Decimal;
  /** How the user can give `decimal`. */
  readonly decimalSetting: string;
}

const numbersIn = ({ cells }: Cells): number => cells.filter(looksNumeric).length;

/** The one that leaves the greatest share of the cells as numbers. */
function delimiterOfNumbers(content: readonly TextLine[]): Delimiter | undefined {
  const sample = content.slice(0, SAMPLE);
  const scores = DELIMITERS.map((delimiter) =>
    sample.reduce((score, { text }) => {
      const cells = split(text, delimiter).cells.filter((cell) => cell !== "");
      return score + (cells.length > 1 ? cells.filter(looksNumeric).length / cells.length : 0);
    }, 0),
  );
  const best = Math.max(...scores);
  return best > 0.02 * sample.length ? DELIMITERS[scores.findIndex((score) => score > 0.98 * best)] : undefined;
}

/** Whether the last line of words above the numbers has no delimiter. A comma is then a decimal mark. */
function hasOneHeading(lines: readonly TextLine[]): boolean {
  const texts = lines.slice(0, SAMPLE).map(({ text }) => split(text, " ").cells.join(" "));
  const aboveFooter = texts.slice(0, texts.findLastIndex((text) => /\d/.test(text)) + 1);
  return !/[,;|]/.test(aboveFooter.findLast((text) => /\p{L}{2}/u.test(text)) ?? ",");
}

/** Undefined for a single column. Labels may hold any mark, so a confirmed header's delimiter comes first. */
function findDelimiter(
  lines: readonly TextLine[],
  header: LikelyHeader | undefined,
  holds: TableOptions["holds"],
): Delimiter | undefined {
  const named = header && header.headings.length > 1 && header.delimiter !== " " ? header.delimiter : undefined;
  if (named && header?.isConfirmed) return named;
  const content = lines.filter(({ isComment }) => !isComment);
  const found = delimiterOfNumbers(content);
  if (holds === "points") return found;
  const isOneColumn = header?.headings.length === 1 || hasOneHeading(content);
  if (found === "," && named !== found && isOneColumn) return ";";
  const endsRows = (mark: string): boolean => new RegExp(`[${mark}](?<! ) *$`).test(content.at(-1)?.text ?? "");
  return found ?? named ?? DELIMITERS.find(endsRows);
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}

/** A first row such as "60 2" or "30. 30." that gives the size of the table, and is no point of it. */
function isCountRow([first, second, third, ...rest]: readonly TableRow[]): boolean {
  if (rest.length < 8) return false;
  const [[a, b], [c], [d]] = [first, second, third].map(({ cells }) =>
    cells.map((cell) => Number(cell.replace(",", "."))),
  );
  const count = rest.length + 2;
  return Number.isInteger(b) && b >= 1 && (a === count || a + b === count) && Math.abs(a - c) > 3 * Math.abs(c - d);
}

/** The number on a line that holds only a count of the points. */
function countIn({ cells }: TableRow): number | undefined {
  return /^\d+\.?( points)?$/i.test(cells.join(" ")) ? Number.parseInt(cells[0], 10) : undefined;
}

/** The first line that has the usual count of numbers, or is a damaged row. A title such as "NACA 0012" is neither. */
function firstRow(all: readonly TableRow[], usual: number, width: number, delimiter: Delimiter): number {
  const isDamaged = (row: TableRow): boolean =>
    looksNumeric(row.cells[0])
      ? row.cells.length <= width + 1
      : row.cells.length === width &&
        numbersIn(row) > 0 &&
        (delimiter !== " " || row !== all[0] || /^(nan|inf|\*)/i.test(row.cells[0]));
  const isRow = (row: TableRow): boolean =>
    (width === 1 || countIn(row) === undefined) &&
    ((numbersIn(row) >= usual && row.cells.length === width) || isDamaged(row));
  return Math.max(0, all.findIndex(isRow));
}

interface Layout {
  readonly lines: readonly TextLine[];
  readonly delimiter: Delimiter;
  readonly width: number;
  /** The lines that are no comments, and the first of them that is plainly a row. */
  readonly all: readonly TableRow[];
  readonly start: number;
}

type TableBody = { header: Header | undefined; rows: TableRow[]; notes: string[] };

function rowsOf(lines: readonly TextLine[], delimiter: Delimiter, width?: number): TableRow[] {
  return lines.flatMap(({ line, text, isComment }) => (isComment ? [] : [{ line, ...split(text, delimiter, width) }]));
}

function headerAbove(first: number, layout: Layout, { source, isKnown }: TableOptions): Header | undefined {
  const preamble = layout.lines.filter(({ line }) => line < first).slice(-SAMPLE);
  return headerAmong(preamble, { ...layout, source }, isKnown);
}

function pointsIn(layout: Layout, options: TableOptions): TableBody {
  const [{ all, start }, { source }] = [layout, options];
  const body = all.slice(start + Number(isCountRow(all.slice(start))));
  const isText = ({ cells }: TableRow): boolean => !cells.some((cell) => /^[+-]?[.,]?\d/.test(cell));
  const rows = body.filter((row) => !isText(row));
  const stated = all.slice(0, start).map(countIn).find(Number.isFinite) ?? rows.length;
  const notes = [
    ...body
      .filter(isText)
      .slice(0, MOST_NOTES)
      .map(({ line }) => `${source}, line ${line} has no numbers, and is passed over.`),
    ...(stated === rows.length ? [] : [`${source} says that it has ${stated} points, but has ${rows.length}.`]),
  ];
  return { header: headerAbove(all[start].line, layout, options), rows, notes };
}

/** A case may set few keys, or only keys that take text, so a line under the header needs no number to be a row. */
function casesIn(layout: Layout, options: TableOptions): TableBody {
  const { all, delimiter, lines } = layout;
  const start = layout.start + Number(couldBeUnits(all[layout.start]?.cells ?? []));
  const header = headerAbove(all[start]?.line ?? Infinity, layout, options);
  if (!header) return { header, rows: all.slice(start), notes: [] };
  const known = header.headings.map(options.isKnown);
  const sure = all.slice(start);
  const takesText = (k: number): boolean =>
    sure.every(({ cells }) => !cells[k]) || sure.some(({ cells }) => cells[k] && !looksNumeric(cells[k]));
  const isCount = (row: TableRow): boolean =>
    countIn(row) === sure.length && !lines.some(({ line, text }) => line === row.line && /[,;|\t]/.test(text));
  const isCase = (row: TableRow): boolean =>
    (delimiter !== " " || row.cells.length === known.length) &&
    row.cells.some((cell, k) => known[k] && (/\d|^(nan|n\/a|#)/i.test(cell) || (/\p{L}/u.test(cell) && takesText(k))));
  const doubtful = all.slice(0, start).filter((row) => row.line > header.line && !isCount(row));
  const notes = doubtful
    .filter((row) => !isCase(row) && /[\p{L}\d]/u.test(row.cells.join("")))
    .slice(0, MOST_NOTES)
    .map(({ line }) => `${options.source}, line ${line} has no numbers, and is passed over.`);
  return { header, rows: [...doubtful.filter(isCase), ...sure], notes };
}

function layoutOf(text: string, options: TableOptions): Layout & { notes: string[]; isPointUsual: boolean } {
  const { source, holds, isKnown } = options;
  const raw = linesOf(text, source);
  const likely = likelyHeader(raw.slice(0, SAMPLE), isKnown);
  const { lines, notes } = likely
    ? withMarkedRows(raw, likely, { ...options, takesDoubtful: holds === "cases" })
    : { lines: raw, notes: [] };
  const found = findDelimiter(lines, likely, holds);
  const [delimiter, isPointUsual] = [found ?? ";", !found?.startsWith(";")];
  const named = likely?.isConfirmed && likely.delimiter === delimiter ? likely.headings.length : undefined;
  const firstLook = rowsOf(lines, delimiter, named ?? (holds === "points" ? 2 : undefined));
  const numeric = firstLook.filter((row) => numbersIn(row) >= (holds === "cases" ? 1 : 2));
  const isAllText = numeric.length === 0;
  if (isAllText && !(holds === "cases" && likely))
    throw new InputError(
      `${source} has no row with ${holds === "cases" ? "a number" : "2 numbers"}. Part the columns by commas, semicolons, tabs or spaces, and keep units to the header.`,
    );
  const width = isAllText ? Number(likely?.headings.length) : commonest(numeric.map(({ cells }) => cells.length));
  if (width > MOST_COLUMNS)
    throw new InputError(
      `${source} has more than the limit of ${MOST_COLUMNS} columns. Put each point in a row of its own.`,
    );
  const all = rowsOf(lines, delimiter, width);
  const start = isAllText
    ? all.findLastIndex(({ line }) => line <= Number(likely?.line)) + 1
    : firstRow(all, commonest(numeric.map(numbersIn)), width, delimiter);
  return { lines, delimiter, width, all, start, notes, isPointUsual };
}

function parseTable(text: string, options: TableOptions): TextTable {
  const { source, holds, isKnown, decimal, decimalSetting } = options;
  const layout = layoutOf(text, options);
  const { lines, delimiter, width } = layout;
  const body = (holds === "points" ? pointsIn : casesIn)(layout, options);
  const headings = body.header?.headings ?? [];
  // Only the header shows which column is the last, and so where a comment may start.
  const taken = new Set(headings.length > width ? body.rows.map(({ line }) => line) : []);
  const again = lines.filter(({ line }) => taken.has(line));
  const rows = taken.size > 0 ? rowsOf(again, delimiter, headings.length) : body.rows;
  const wrong = rows.find(({ cells }) =>
    delimiter === " " ? cells.length !== width : cells.length > Math.max(width, headings.length),
  );
  if (wrong)
    throw new InputError(
      `${source}, line ${wrong.line} has ${wrong.cells.length} values, where most have ${width}. Mend it, or start it with #.`,
    );
  const preamble = lines.filter(({ line }) => line < (rows[0]?.line ?? Infinity));
  // A label such as 1,2 among the cases is only copied, and says nothing of their decimal mark.
  const isLabel = headings.map((heading) => holds === "cases" && !isKnown(heading));
  const values = rows.map(({ line, cells }) => ({ line, cells: cells.filter((_, k) => !isLabel[k]) }));
  return {
    ...{ source, width, headings, rows, notes: [...layout.notes, ...body.notes] },
    preamble: preamble.map((line) => line.text).join("\n"),
    decimal: decimal ?? findDecimal(values, rows, layout.isPointUsual, source, decimalSetting),
  };
}

export function readTableText(path: string): string {
  return readTextFile(path, MOST_BYTES);
}

export function readTable(path: string, options: TableOptions): TextTable {
  return parseTable(readTableText(path), options);
}

/** A column in which every cell must be a number. */
export function numbersOf({ rows, decimal, source }: TextTable, column: number): number[] {
  return rows.map(({ line, cells }) => {
    const cell = cells[column] ?? "";
    const value = parseNumber(cell, decimal);
    if (Number.isFinite(value)) return value;
    const problem = cell === "" ? "is empty" : `has ${JSON.stringify(cell.slice(0, 40))}, which is no number`;
    throw new InputError(
      `${source}, line ${line}: column ${column + 1} ${problem}. Mend it, or start the line with #.`,
    );
  });
}
