// The one reader of users' tables: profiles, contours and sweeps.
import Papa from "papaparse";
import { InputError } from "../../model/input-error.js";
import { readTextFile } from "../text-file.js";
import { type Decimal, findDecimal, looksNumeric, parseNumber } from "./numbers.js";
import { splitHeading, unitNamed } from "./units.js";

const MOST_BYTES = 2e7;
const MOST_ROWS = 1e5;
const MOST_COLUMNS = 500;
const LONGEST_LINE = 20000;
/** The lines from which the delimiter is judged. */
const SAMPLE = 300;

/** In order of preference, where two fit equally well. A space stands for any run of spaces and tabs. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
/** A spreadsheet's error, such as #N/A, is no comment. */
const COMMENT = /^\s*"?(?:#+(?!N\/A|[A-Z/0]+[!?])|%+|!+|\/\/+|\*+\s)\s*/;

interface Line {
  readonly line: number;
  readonly text: string;
  readonly isComment: boolean;
}

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface TextTable {
  readonly source: string;
  readonly width: number;
  /** The lines above the rows that could be their header, the nearest first. */
  readonly headers: readonly (readonly { readonly name: string; readonly unit?: string }[])[];
  /** Everything above the rows. */
  readonly preamble: string;
  readonly rows: readonly Row[];
  readonly decimal: Decimal;
  /** What was passed over that the user may not expect. */
  readonly notes: readonly string[];
}

export interface TableOptions {
  /** What to call the file in messages. */
  readonly source: string;
  /** How many numbers a row has at least. */
  readonly leastNumbers: number;
  readonly decimal?: Decimal;
  /** How the user can give `decimal`. */
  readonly decimalSetting: string;
}

function split(text: string, delimiter: string): string[] {
  const spaced = (): string[] => (text.match(/"[^"]*"|[^\s"]+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, "$1"));
  const quoted = (): string[] =>
    Papa.parse<string[]>(text.replace(/([,;|\t]) +"/g, '$1"').trimStart(), { delimiter }).data[0] ?? [];
  const cells = delimiter === " " ? spaced() : text.includes('"') ? quoted() : text.split(delimiter);
  const trimmed = cells.map((cell) => cell.trim());
  return trimmed.slice(0, trimmed.findLastIndex((cell) => cell !== "") + 1);
}

function findDelimiter(lines: readonly Line[]): string | undefined {
  const sample = lines.filter(({ isComment }) => !isComment).slice(0, SAMPLE);
  const scores = DELIMITERS.map((delimiter) =>
    sample.reduce((score, { text }) => {
      const cells = split(text, delimiter).filter((cell) => cell !== "");
      return score + (cells.length > 1 ? cells.filter(looksNumeric).length / cells.length : 0);
    }, 0),
  );
  const best = Math.max(...scores);
  return best > 0.02 * sample.length ? DELIMITERS[scores.findIndex((score) => score > 0.98 * best)] : undefined;
}

/** A header need not be parted as the rows are, and its names and units may hold spaces. */
function readHeader(text: string, delimiter: string, width: number): string[] | undefined {
  const bare = text.replace(/^\s*variables\s*=/i, "").trim();
  const withUnits = bare.match(/"[^"]*"|[^\s,;"[(]+(?:\s*[[(][^\])]*[\])])?|[[(][^\])]*[\])]/g) ?? [];
  const ways = [split(text, delimiter), withUnits.map((cell) => cell.replaceAll('"', "")), bare.split(/\s{2,}|\t/)];
  const [exact, ...others] = ways;
  // Columns at the end may be empty in every row.
  return (delimiter !== " " && exact.length >= width ? [exact] : delimiter === " " ? [...others, exact] : others).find(
    (cells) => (cells === exact ? cells.length === width || delimiter !== " " : cells.length === width),
  );
}

function headersAbove(preamble: readonly Line[], delimiter: string, width: number): TextTable["headers"] {
  const found = preamble.toReversed().flatMap(({ text }) => {
    const cells = readHeader(text, delimiter, width);
    return cells && !cells.some(looksNumeric) ? [cells] : [];
  });
  const bare = found[0]?.map((cell) => cell.replace(/^[[(]|[\])]$/g, ""));
  const units = found.length > 1 && bare.every((cell) => unitNamed(cell)) ? bare : undefined;
  return found
    .slice(units ? 1 : 0)
    .map((cells) => cells.map((cell, k) => ({ unit: units?.[k], ...splitHeading(cell) })));
}

function linesOf(text: string, source: string): Line[] {
  const raw = text.split("\n", 3 * MOST_ROWS + 2);
  const long = raw.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0)
    throw new InputError(
      `${source}, line ${long + 1} is longer than the limit of ${LONGEST_LINE} characters. Put each row on a line of its own.`,
    );
  const lines = raw.flatMap((whole, k) => {
    const plain = whole
      .normalize("NFKC")
      .replace(/[\u2212\u2013]/g, "-")
      .replace(/[“”]/g, '"')
      .replace(/[\ufeff\u200b]/g, "");
    const isComment = COMMENT.test(plain);
    const text = isComment ? plain.replace(COMMENT, "") : plain.replace(/\s(?:#|!|\/\/|%\s)[^"]*$/, "");
    return /[^\s,;|"\p{Cc}]/u.test(text) ? [{ line: k + 1, text, isComment }] : [];
  });
  if (lines.length > MOST_ROWS + 100 || raw.length > 3 * MOST_ROWS)
    throw new InputError(`${source} has more than the limit of ${MOST_ROWS} rows. Thin it out, or split it.`);
  return lines;
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}

/** A first row such as "60 2" or "30. 30." that gives the size of the table, and is no point of it. */
function isCountRow([first, second, third, ...rest]: readonly Row[]): boolean {
  if (rest.length < 8) return false;
  const [[a, b], [c], [d]] = [first, second, third].map(({ cells }) =>
    cells.map((cell) => Number(cell.replace(",", "."))),
  );
  const count = rest.length + 2;
  return Number.isInteger(b) && b >= 1 && (a === count || a + b === count) && Math.abs(a - c) > 3 * Math.abs(c - d);
}

function parseTable(text: string, { source, leastNumbers, decimal, decimalSetting }: TableOptions): TextTable {
  const lines = linesOf(text, source);
  const content = lines.filter(({ isComment }) => !isComment);
  const aboveFooter = content.slice(0, content.findLastIndex(({ text }) => /\d/.test(text)) + 1);
  const isOneColumn =
    leastNumbers === 1 && !/[,;|\t]/.test(aboveFooter.findLast(({ text }) => /\p{L}{2}/u.test(text))?.text ?? ",");
  const found = findDelimiter(lines);
  const delimiter = found === undefined || (isOneColumn && found === ",") ? ";" : found;
  const all = content.map(({ line, text }) => ({ line, cells: split(text, delimiter) }));
  const numbersIn = ({ cells }: Row): number => cells.filter(looksNumeric).length;
  const numeric = all.filter((row) => numbersIn(row) >= leastNumbers);
  if (numeric.length === 0)
    throw new InputError(
      `${source} has no row with ${leastNumbers === 1 ? "a number" : `${leastNumbers} numbers`}. Part the columns by commas, semicolons, tabs or spaces.`,
    );
  const [usual, width] = [numbersIn, ({ cells }: Row) => cells.length].map((measure) =>
    commonest(numeric.map(measure)),
  );
  if (width > MOST_COLUMNS)
    throw new InputError(
      `${source} has more than the limit of ${MOST_COLUMNS} columns. Put each point in a row of its own.`,
    );

  // The rows begin with the first line that is like most, or that is a damaged one. A title may be like "NACA 0012".
  const isCount = ({ cells }: Row): boolean => width > 1 && /^\d+\.?( points)?$/i.test(cells.join(" "));
  const isDamaged = (row: Row): boolean =>
    looksNumeric(row.cells[0])
      ? row.cells.length <= width + 1
      : row.cells.length === width &&
        numbersIn(row) > 0 &&
        (delimiter !== " " || row !== all[0] || /^(nan|inf|\*)/i.test(row.cells[0]));
  const isRow = (row: Row): boolean =>
    !isCount(row) && ((numbersIn(row) >= usual && row.cells.length === width) || isDamaged(row));
  const start = all.findIndex(isRow);
  const body = all.slice(Math.max(0, start));
  const counted = isCountRow(body) ? body.slice(1) : body;
  const preamble = lines.filter(({ line }) => line < body[0].line);
  const headers = headersAbove(preamble, delimiter, width);
  const isText = (row: Row): boolean => leastNumbers > 1 && !row.cells.some((cell) => /^[+-]?[.,]?\d/.test(cell));
  const rows = counted.filter((row) => !isText(row));
  const wrong = rows.find(({ cells }) =>
    delimiter === " " ? cells.length !== width : cells.length > Math.max(width, headers[0]?.length ?? 0),
  );
  if (wrong)
    throw new InputError(
      `${source}, line ${wrong.line} has ${wrong.cells.length} values, where most have ${width}. Mend it, or start it with #.`,
    );

  const stated = all.slice(0, start).find(isCount)?.cells[0];
  const notes = [
    ...counted
      .filter(isText)
      .slice(0, 3)
      .map(({ line }) => `${source}, line ${line} has no numbers, and is passed over.`),
    ...(stated && Number.parseInt(stated, 10) !== rows.length
      ? [`${source} says that it has ${Number.parseInt(stated, 10)} points, but has ${rows.length}.`]
      : []),
  ];
  return {
    ...{ source, width, headers, rows, notes, preamble: preamble.map((line) => line.text).join("\n") },
    decimal: decimal ?? findDecimal(rows, delimiter !== ";" || found === undefined, source, decimalSetting),
  };
}

export function readTable(path: string, options: TableOptions): TextTable {
  return parseTable(readTextFile(path, MOST_BYTES), options);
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
