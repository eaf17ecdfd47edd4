// Tells a row whose label starts with a comment mark, as #2 does, from a comment. In a key's column it is a comment.
import { fitsWidth, split } from "./cells.js";
import type { IsKnown, LikelyHeader } from "./header.js";
import type { TextLine } from "./lines.js";
import { looksNumeric } from "./numbers.js";

const MOST_NOTES = 3;

/**
 * The lines, with such rows unmarked as comments. A quoted label is a row, and so is `#2` unless the other labels are
 * plain numbers. `takesDoubtful` also takes `#2` there, and `#b`, each with a note. `# b` stays a comment.
 */
export function withMarkedRows(
  lines: readonly TextLine[],
  header: LikelyHeader,
  { isKnown, source, takesDoubtful }: { isKnown: IsKnown; source: string; takesDoubtful: boolean },
): { lines: TextLine[]; notes: string[] } {
  const { headings, delimiter } = header;
  const known = headings.map(isKnown);
  const cellsOf = ({ whole }: TextLine): readonly string[] => split(whole, delimiter, headings.length).cells;
  const isBelow = ({ line }: TextLine): boolean => line > header.line;
  const other = lines.find((line) => isBelow(line) && !line.isComment);
  const isNumbered = other !== undefined && looksNumeric(cellsOf(other)[0] ?? "");
  const notes: string[] = [];
  const isRow = (line: TextLine): boolean => {
    const cells = cellsOf(line);
    const first = cells.findIndex((cell) => cell !== "");

    const isCounted = /^\W\d/.test(cells[first]);
    const hasValue = cells.some((cell, k) => known[k] && (looksNumeric(cell) || (isCounted && cell !== "")));
    if (known[first] || !fitsWidth(cells, delimiter, headings.length) || !hasValue) return false;
    const isQuoted = line.whole.trimStart().startsWith('"');
    if (isQuoted || (isCounted && !isNumbered)) return true;
    if (!takesDoubtful) return false;
    const isTaken = !header.isComment && !/^\W+\s/.test(cells[first]);
    notes.push(
      isTaken
        ? `${source}, line ${line.line} is taken as a row, labelled ${cells[first]}. To leave it out, start it with # and a space.`
        : `${source}, line ${line.line} is taken as a comment. If it is a row, put its first cell in quotes.`,
    );
    return isTaken;
  };
  return {
    lines: lines.map((line) =>
      line.isComment && isBelow(line) && isRow(line) ? { ...line, text: line.whole, isComment: false } : line,
    ),
    notes: notes.slice(0, MOST_NOTES),
  };
}
