// The cells of one line of a table, apart from any comment at its end.
import { looksNumeric } from "./numbers.js";

/**
 * In order of preference, where two fit equally well. A space stands for any run of white space. The last two add the
 * full-width marks of East Asian keyboards.
 */
export const DELIMITERS = ["\t", ";", "|", ",", " ", ";；", ",，"] as const;
export type Delimiter = (typeof DELIMITERS)[number];

export const MOST_COLUMNS = 500;

/** A spreadsheet's error, such as #N/A, is no comment. */
export const HASH = "#(?!N/A|[A-Z/0]+[!?])";
const MARK = `(?:${HASH}|!|//|%\\s)`;
const COMMENT = new RegExp(`\\s${MARK}`);
const WORD = new RegExp(`(?<=\\s)${MARK}.*|"([^"]*)"|“([^”]*)”|([^\\s"]+)`, "gs");

const CELL = new Map(
  DELIMITERS.map((delimiter) => {
    const quoted = `[ \u00a0]*(?:"((?:[^"]|"")*)"|[“”]([^“”]*)[“”])[ \u00a0]*(?: ${MARK}.*)?`;
    return [delimiter, new RegExp(`(?<=^|[${delimiter}])(?:${quoted}|([^${delimiter}]*))(?=[${delimiter}]|$)`, "gs")];
  }),
);

export interface Cells {
  /** In plain letters and digits, without empty ones at the end. */
  readonly cells: readonly string[];
  /** The same as they were typed. The last keeps what may be a comment, or may be part of a label. */
  readonly written: readonly string[];
}

/** Without the look-alikes that word processors put in. A raised digit must not become a plain one: 10⁶ is not 106. */
export function plain(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^$&")
    .normalize("NFKC")
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\ufeff\u200b]/g, "")
    .trim();
}

/** A row may leave out its last cells, unless they are parted by white space, where any might be the missing one. */
export function fitsWidth(cells: readonly string[], delimiter: Delimiter, width: number): boolean {
  return delimiter === " " ? cells.length === width : cells.length <= width;
}

/** Each cell, and what comes before a mark in it that could start a comment. */
function scan(text: string, delimiter: Delimiter): { whole: string; beforeMark?: string }[] {
  const matches = [...text.matchAll(delimiter === " " ? WORD : (CELL.get(delimiter) as RegExp))];
  return matches.map(([, quoted, curly, bare], k) => {
    if (bare === undefined) return { whole: quoted?.replaceAll('""', '"') ?? curly ?? "" };
    const spaced = k > 0 && delimiter === "\t" ? ` ${bare}` : bare;
    const mark = spaced.search(COMMENT);
    return { whole: bare.trim(), beforeMark: mark < 0 ? undefined : spaced.slice(0, mark).trim() };
  });
}

/**
 * Spreadsheets do not quote a cell such as `run #4`. So a mark starts a comment only where no column can follow it:
 * in the last of `width` columns, or in a number that ends a short row.
 */
export function split(text: string, delimiter: Delimiter, width = Infinity): Cells {
  const scanned = scan(text, delimiter);
  const last = scanned.findLastIndex(({ whole }) => whole !== "");
  const lastNumber = scanned.findLastIndex(({ whole }) => looksNumeric(whole));
  const endsShortRow = (number: string, k: number): boolean =>
    scanned.length !== width && k > lastNumber && (number === "" || looksNumeric(number));
  const cut = scanned.findIndex(
    ({ beforeMark }, k) => beforeMark !== undefined && (k >= Math.min(width - 1, last) || endsShortRow(beforeMark, k)),
  );
  const kept = scanned.slice(0, (cut < 0 ? last : cut) + 1);
  const texts = kept.map(({ whole, beforeMark = whole }, k) => (k === cut ? beforeMark : whole));
  const cells = texts.map(plain);
  return {
    cells: cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1),
    written: cut === last ? kept.map(({ whole }) => whole) : texts,
  };
}
