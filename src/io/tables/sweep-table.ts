// The rows of a table as the cases of a sweep.
import { InputError, suggest } from "../../model/input-error.js";
import type { Plan, Value } from "../../tasks/sweep/plan.js";
import { checkFlightColumns, checkTimes, isFlightTime, secondSpeed } from "./flight-table.js";
import { conversionFor, KeyIndex, type UnitConversion } from "./key-columns.js";
import { type Decimal, looksNumeric, parseNumber } from "./numbers.js";
import { readTable, type TableRow, type TextTable } from "./table.js";

const MOST_NOTES = 5;

const hasNumbers = ({ rows }: TextTable, column: number): boolean =>
  rows.some(({ cells }) => looksNumeric(cells[column] ?? ""));

/** The key of each column, where it has one. */
function keysOf(table: TextTable, index: KeyIndex, canFly: boolean): (string | undefined)[] {
  const choices = table.headings.map((heading) => index.read(heading).keys);
  const hasAltitude = canFly && choices.some(([key]) => key === "altitude");
  const keys = choices.map((choice, k) => {
    if (choice.length <= 1 || (choice[0] === "time" && isFlightTime(table, k, hasAltitude))) return choice[0];
    throw new InputError(
      `${table.source}: the column "${table.headings[k].text}" is ambiguous. Head it with one of ${choice.join(", ")}.`,
    );
  });
  // A column that has the key's own name is meant, and one such as "Total velocity" beside it is only copied.
  const isNamed = (k: number): boolean => table.headings[k].name.toLowerCase() === keys[k];
  const isSpare = (k: number): boolean =>
    /\s/.test(table.headings[k].name) && keys.some((key, other) => key === keys[k] && isNamed(other));
  const kept = keys.map((key, k) => (isSpare(k) ? undefined : key));
  const twice = kept.find((key, k) => key && kept.indexOf(key) < k);
  if (twice) throw new InputError(`${table.source} has two columns for ${twice}. Keep one.`);
  return kept;
}

/** Leaves out lines of text and a spreadsheet's totals, which would otherwise be solved as cases. */
function withoutRemarks(table: TextTable, keys: readonly (string | undefined)[]): TextTable {
  const { rows, headings, source, decimal } = table;
  const isText = ({ cells }: TableRow): boolean =>
    cells.length < headings.length && cells.every((cell, k) => !looksNumeric(cell) && !(cell && keys[k]));
  const numberIn = ({ cells }: TableRow, k: number): number => parseNumber(cells[k] ?? "", decimal) || 0;
  const isSum = (row: TableRow, k: number): boolean =>
    Math.abs(rows.reduce((sum, each) => sum + numberIn(each, k), 0) - 2 * numberIn(row, k)) <=
    1e-3 * Math.abs(numberIn(row, k));
  const isTotal = (row: TableRow): boolean =>
    row === rows.at(-1) &&
    /^((grand )?totals?|sum):?$/i.test(row.cells[0]) &&
    keys.every((key, k) => !key || !looksNumeric(row.cells[k] ?? "") || isSum(row, k));
  const remarks = new Set(rows.filter((row) => isText(row) || isTotal(row)));
  const notes = [...remarks]
    .slice(0, MOST_NOTES)
    .map((row) => `${source}, line ${row.line} ${isText(row) ? "sets no key" : "holds totals"}, and is left out.`);
  return { ...table, rows: rows.filter((row) => !remarks.has(row)), notes: [...table.notes, ...notes] };
}

/** No file says which code page it is in. Read as Windows-1252, another script becomes a run of accented letters. */
function codePageNotes({ source, rows }: TextTable): string[] {
  const row = rows.find(({ written }) => written.some((cell) => /[\u00a1-\u00ff\u0152-\u0192]{3}|ƒ/.test(cell)));
  if (!row) return [];
  return [
    `${source}, line ${row.line} may be in another code page than Windows-1252. If its text is garbled, save it as UTF-8.`,
  ];
}

/** A cell that is no number stays text, so that only its own row fails. It keeps a unit that could not be applied. */
function valuesIn(
  { rows, decimal }: TextTable,
  column: number,
  { size, zero = 0 }: UnitConversion,
  unit: string,
): Value[] {
  const isAsWritten = size === 1 && zero === 0;
  return rows.map(({ cells }) => {
    const cell = cells[column] ?? "";
    const value = parseNumber(cell, decimal);
    if (!Number.isFinite(value)) return cell === "" ? null : isAsWritten ? cell : `${cell} ${unit}`;
    return isAsWritten ? value : Number((zero + size * value).toPrecision(15));
  });
}

/** A copied cell is a number only if that would be written the same, which 007 and 1.10 would not. */
function labelsIn({ rows }: TextTable, column: number): Value[] {
  return rows.map(({ written }) => {
    const cell = written[column] ?? "";
    return Number.isFinite(Number(cell)) && String(Number(cell)) === cell ? Number(cell) : cell || null;
  });
}

function numbered(names: readonly string[]): string[] {
  return names.map((name, k) => {
    const earlier = names.slice(0, k).filter((other) => other === name).length;
    return earlier > 0 ? `${name} (${earlier + 1})` : name;
  });
}

/** `known` lists the keys that a column may set. With `canFly`, a column of times makes the table a trajectory. */
export function planOfTable(
  path: string,
  known: readonly string[],
  canFly: boolean,
  decimal?: Decimal,
): { plan: Plan; notes: string[] } {
  const index = new KeyIndex(known);
  const whole = readTable(path, {
    ...{ source: path, holds: "cases", isKnown: (heading) => index.read(heading).keys.length > 0 },
    ...{ decimal, decimalSetting: "--decimal point or --decimal comma" },
  });
  const { headings } = whole;
  const named = keysOf(whole, index, canFly);
  if (!named.some(Boolean)) {
    const remedy = suggest(headings[0]?.name ?? "", known);
    throw new InputError(
      `${path} has no header that names a key of the case. Head each column with its key. ${remedy}`,
    );
  }
  const table = withoutRemarks(whole, named);
  if (table.rows.length === 0) throw new InputError(`${path} has no rows under its header. Give one for each case.`);

  const isTrajectory = canFly && named.includes("time") && named.some((key) => key && key !== "time");
  const spare = secondSpeed(table, named);
  const keys = named.map((key, k) => (k === spare ? undefined : key));
  const columns = headings.flatMap((heading, k) => {
    const [key, { unit }] = [keys[k], index.read(heading)];
    if (heading.name === "") return [];
    if (key) {
      const conversion = conversionFor(key, unit, heading, path);
      const isKey = !(isTrajectory && key === "time");
      return [{ name: key, isKey, values: valuesIn(table, k, conversion, unit), note: conversion.note }];
    }
    const [hint = ""] = /Did you mean [^?]*\?/.exec(suggest(heading.name, known)) ?? [];
    const note =
      k === spare
        ? `The speed is taken from the Mach number, so the column "${heading.name}" is only copied to the results.`
        : `The column "${heading.name}" is no key of this case, so it is only copied to the results. ${hint}`.trim();
    const values = labelsIn(table, k);
    return [{ name: heading.written, isKey: false, values, note: hasNumbers(table, k) ? note : undefined }];
  });
  const [setting, carried] = [true, false].map((isKey) => columns.filter((column) => column.isKey === isKey));
  const notes = [...table.notes, ...codePageNotes(table), ...columns.flatMap(({ note }) => note ?? [])];
  if (isTrajectory) {
    const copied = headings.filter((_, k) => !keys[k] && hasNumbers(table, k));
    notes.push(...checkFlightColumns(table, keys, copied));
    const given = setting.map(({ values }) => values);
    checkTimes(table, keys.indexOf("time"), given);
  }
  const ordered = [...setting, ...carried];
  const plan = {
    columns: numbered(ordered.map(({ name }) => name)),
    keyCount: setting.length,
    rows: table.rows.map((_, i) => ordered.map(({ values }) => values[i])),
    order: [...table.rows.keys()],
    isTrajectory,
  };
  return { plan, notes };
}
