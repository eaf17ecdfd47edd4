// The lines of a table, and which of them are comments.
import { InputError } from "../../model/input-error.js";
import { HASH } from "./cells.js";

const MOST_ROWS = 1e5;
const LONGEST_LINE = 20000;

const COMMENT = new RegExp(`^\\s*["“]?(?:(?:${HASH})+|＃+|%+|!+|//+|\`{3}|\\*+(?=\\s)) *`);
/** A quote at the start of a cell, and what follows it up to the closing one or the end of the line. */
const QUOTED = /"(?<=(?:^|[,;|\t]) *")(?:[^"]|"")*("|$)/g;
const INSIDE_QUOTES = /^(?:[^"]|"")*$/;
const CLOSES_CELL = /^(?:[^"]|"")*" *(?:[,;|\t]|$)/;

export interface TextLine {
  /** Its number in the file, from 1. */
  readonly line: number;
  readonly whole: string;
  /** Without the mark that makes it a comment. */
  readonly text: string;
  readonly isComment: boolean;
}

/** The line that starts at an index, with any after it that a quoted cell runs on to. A stray quote joins nothing. */
function linesJoinedAt(raw: readonly string[], first: number): string[] {
  const isOpen = (text: string): boolean => [...text.matchAll(QUOTED)].at(-1)?.[1] === "";
  if (!raw[first].includes('"') || !isOpen(raw[first])) return [raw[first]];
  let [joined, length] = [1, raw[first].length];
  for (let k = first + 1; k < raw.length && length < LONGEST_LINE; length += raw[k++].length + 1) {
    if (INSIDE_QUOTES.test(raw[k])) continue;
    if (!CLOSES_CELL.test(raw[k])) break;
    joined = k + 1 - first;
    if (!isOpen(`"${raw[k]}`)) break;
  }
  return raw.slice(first, first + joined);
}

/** Those that hold anything. */
export function linesOf(text: string, source: string): TextLine[] {
  const raw = text.replace(/[\ufeff\u200b]/g, "").split("\n", 3 * MOST_ROWS + 2);
  const long = raw.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0)
    throw new InputError(
      `${source}, line ${long + 1} is longer than the limit of ${LONGEST_LINE} characters. Put each row on a line of its own.`,
    );
  const lines: TextLine[] = [];
  for (let k = 0; k < raw.length; ) {
    const parts = linesJoinedAt(raw, k);
    const whole = parts.join("\n");
    const rest = whole.replace(COMMENT, "");
    if (/[^\s,;|"\p{Cc}]/u.test(rest)) lines.push({ line: k + 1, whole, text: rest, isComment: rest !== whole });
    k += parts.length;
  }
  if (lines.length > MOST_ROWS + 100 || raw.length > 3 * MOST_ROWS)
    throw new InputError(`${source} has more than the limit of ${MOST_ROWS} rows. Thin it out, or split it.`);
  return lines;
}
