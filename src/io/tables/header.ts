// The headings of a table's columns, and their units.
import { InputError } from "../../model/input-error.js";
import { type Cells, DELIMITERS, type Delimiter, fitsWidth, MOST_COLUMNS, plain, split } from "./cells.js";
import type { TextLine } from "./lines.js";
import { looksNumeric } from "./numbers.js";
import { isUsualUnit, splitHeading, unitNamed } from "./units.js";

export interface Heading {
  readonly name: string;
  readonly unit?: string;
  /** Name and unit together, in plain letters. */
  readonly text: string;
  /** As it was typed. */
  readonly written: string;
}

export interface Header {
  /** The last line of it, which may be a row of units. */
  readonly line: number;
  readonly headings: readonly Heading[];
}

/** Whether a heading names something that the table is read for. */
export type IsKnown = (heading: Heading) => boolean;

function headingsOf({ cells, written }: Cells): Heading[] {
  return cells.map((text, k) => ({ ...splitHeading(text), text, written: written[k] }));
}

/** A first look at the header, before the rows are known. */
export interface LikelyHeader extends Header {
  readonly delimiter: Delimiter;
  readonly isComment: boolean;
  /** Whether the lines below, parted in the same way, have numbers under its known names. */
  readonly isConfirmed: boolean;
}

const [MOST_CANDIDATES, LINES_TRIED] = [10, 30];

/** The line and the delimiter that give the most known names, preferring those that the rows confirm. */
export function likelyHeader(lines: readonly TextLine[], isKnown: IsKnown): LikelyHeader | undefined {
  const candidates = lines.flatMap(({ line, text, isComment }, at) =>
    DELIMITERS.toReversed().flatMap((delimiter) => {
      const read = split(text, delimiter);
      if (read.cells.length > MOST_COLUMNS) return [];
      if (read.cells.some(looksNumeric) || read.cells.every((cell) => isUsualUnit(cell) || cell === "")) return [];
      const headings = headingsOf(read);
      const known = headings.map(isKnown);
      const count = known.filter(Boolean).length;
      return count > 0
        ? [{ line, at, delimiter, isComment, headings, known, score: count + count / known.length }]
        : [];
    }),
  );
  const best = candidates.sort((a, b) => a.score - b.score).slice(-MOST_CANDIDATES);
  const tried = best.map(({ at, known, score: _, ...header }) => {
    const fits = ({ whole }: TextLine): boolean => {
      const { cells } = split(whole, header.delimiter, known.length);

      return (
        cells.length > 1 &&
        fitsWidth(cells, header.delimiter, known.length) &&
        cells.some((cell, k) => known[k] && looksNumeric(cell))
      );
    };
    const below = lines.slice(at + 1, at + 1 + LINES_TRIED);
    const fitting = below.filter(fits).length;
    return { ...header, isConfirmed: fitting > 0 && 2 * fitting >= below.filter(({ isComment }) => !isComment).length };
  });
  return tried.findLast(({ isConfirmed }) => isConfirmed) ?? tried.at(-1);
}

/** A header need not be parted as the rows are, and its names and units may hold spaces. */
function cellsAbove({ text, isComment }: TextLine, delimiter: Delimiter, width: number): Cells | undefined {
  const whole = split(text, delimiter, width);
  const isIndented = isComment && whole.cells[0] === "" && whole.cells.length > width;
  const exact = isIndented ? { cells: whole.cells.slice(1), written: whole.written.slice(1) } : whole;
  // Columns at the end may be empty in every row.
  if (delimiter !== " " && exact.cells.length >= width) return exact;
  const bare = text
    .replace(/^\s*variables\s*=|\s(?:#|!|\/\/|%\s)[^"]*$/gi, "")
    .replace(/[“”]/g, '"')
    .trim();
  const withUnits = bare.match(/"[^"]*"|[^\s,;"[(]+(?:\s*[[(][^\])]*[\])])?|[[(][^\])]*[\])]/g) ?? [];
  const written = [withUnits.map((cell) => cell.replaceAll('"', "")), bare.split(/\s{2,}|\t/), exact.cells].find(
    ({ length }) => length === width,
  );
  return written && { cells: written.map(plain), written };
}

const unbracketed = (cell: string): string => cell.replace(/^[[(](.*)[\])]$/s, "$1").trim();
const isPlainlyUnit = (cell: string): boolean => unbracketed(cell) !== cell || isUsualUnit(cell);

/** The only numbers that a row of units may hold are powers of ten. */
export function couldBeUnits(cells: readonly string[]): boolean {
  return cells.some(isPlainlyUnit) && cells.every((cell) => !looksNumeric(cell) || /^1(e[+-]?\d+)?$/i.test(cell));
}

function areUnitsOf(headings: readonly Heading[], below: Cells, isKnown: IsKnown): boolean {
  const isUnit = (cell: string): boolean => unitNamed(unbracketed(cell)) !== undefined;
  const names = headingsOf(below).filter(isKnown);
  if (names.some(({ text }) => !isUnit(text))) return false;
  if (!headings.some(isKnown)) return names.length === 0 && below.cells.every(isUnit);
  return (
    couldBeUnits(below.cells) &&
    below.cells.some((cell, k) => isPlainlyUnit(cell) && headings[k] && isKnown(headings[k]))
  );
}

/** Of the lines above the rows, the nearest that has a known name, or else the nearest that could be a header. */
export function headerAmong(
  preamble: readonly TextLine[],
  { delimiter, width, source }: { readonly delimiter: Delimiter; readonly width: number; readonly source: string },
  isKnown: IsKnown,
): Header | undefined {
  const headers: Header[] = [];
  let awaitingUnits: Header | undefined;
  for (const each of preamble) {
    const [{ line }, fitted] = [each, cellsAbove(each, delimiter, width)];
    const read = fitted ?? split(each.text, delimiter);
    if (read.cells.length > MOST_COLUMNS) continue;
    const isAligned = fitted || delimiter !== " ";
    if (awaitingUnits && (fitted || !each.isComment) && areUnitsOf(awaitingUnits.headings, read, isKnown)) {
      if (!isAligned)
        throw new InputError(`${source}, line ${line} has fewer units than there are columns. Write [-] for none.`);
      const headings = awaitingUnits.headings.map((heading, k) => {
        const unit = unbracketed(read.cells[k] ?? "");
        return heading.unit || /^-?$/.test(unit)
          ? heading
          : { ...heading, unit, written: `${heading.written} [${unit}]` };
      });
      headers.splice(-1, 1, { line, headings });
      awaitingUnits = undefined;
    } else if (fitted && !fitted.cells.some(looksNumeric)) {
      awaitingUnits = { line, headings: headingsOf(fitted) };
      headers.push(awaitingUnits);
    }
  }
  return headers.findLast(({ headings }) => headings.some(isKnown)) ?? headers.at(-1);
}
