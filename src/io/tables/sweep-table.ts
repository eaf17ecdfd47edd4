// The rows of a table as the cases of a sweep.
import { InputError, suggest } from "../../model/input-error.js";
import type { Plan, Value } from "../../tasks/sweep/plan.js";
import { type Decimal, looksNumeric, parseNumber } from "./numbers.js";
import { numbersOf, readTable, type TextTable } from "./table.js";
import { type Unit, unitNamed } from "./units.js";

/** What a heading may be instead of the key. */
const ALIASES: Readonly<Record<string, RegExp>> = {
  time: /^t$/,
  altitude: /^(alt|h|height)$/,
  velocity: /^(v|vel|speed|airspeed)$/,
  mach: /^(m|ma|machnumber)$/,
};
/** The kind of unit that a key takes, by the end of its name. */
const KINDS: readonly (readonly [RegExp, Unit["kind"]])[] = [
  [/^time$/, "time"],
  [/^(altitude|radius)$/, "length"],
  [/velocity$/i, "speed"],
  [/pressure$/i, "pressure"],
  [/density$/i, "density"],
  [/temperature$/i, "temperature"],
  [/(angle|incidence)$/i, "angle"],
];

function keyFor(heading: string, known: readonly string[], source: string): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");
  const name = plain(heading);
  const matches = [
    known.filter((key) => key === heading),
    known.filter((key) => plain(key) === name),
    known.filter((key) => plain(key).endsWith(`.${name}`) && !key.startsWith("reference.")),
    known.filter((key) => Object.hasOwn(ALIASES, key) && ALIASES[key].test(name)),
  ].find(({ length }) => length > 0);
  if (matches && matches.length > 1)
    throw new InputError(`${source}: the column "${heading}" is ambiguous. Head it with one of ${matches.join(", ")}.`);
  return matches?.[0];
}

/** A cell that is no number stays text, so that only its own row fails. */
function columnOf(
  { rows, decimal, source }: TextTable,
  column: number,
  key: string | undefined,
  unitName = "",
): Value[] {
  const [unit, wanted] = [unitNamed(unitName), KINDS.find(([pattern]) => pattern.test(key ?? ""))?.[1]];
  if (wanted && unit?.kind !== wanted && unit?.kind !== "number")
    throw new InputError(`${source}: "${unitName}" is no known unit of ${key}. Give it in SI, and angles in degrees.`);
  const { size, zero = 0 } = wanted && unit ? unit : { size: 1 };
  return rows.map(({ cells }) => {
    const cell = cells[column] ?? "";
    const value = parseNumber(cell, decimal);
    if (!Number.isFinite(value)) return cell || null;
    return size === 1 && zero === 0 ? value : Number((zero + size * value).toPrecision(15));
  });
}

/** `known` lists the keys that a column may set. With `canFly`, a column of times makes the table a trajectory. */
export function planOfTable(
  path: string,
  known: readonly string[],
  canFly: boolean,
  decimal?: Decimal,
): { plan: Plan; notes: string[] } {
  const whole = readTable(path, {
    source: path,
    leastNumbers: 1,
    decimal,
    decimalSetting: "--decimal point or --decimal comma",
  });
  const header = whole.headers.find((cells) => cells.some(({ name }) => keyFor(name, known, path)));
  if (!header) {
    const remedy = suggest(whole.headers[0]?.[0].name ?? "", known);
    throw new InputError(
      `${path} has no header that names a key of the case. Head each column with its key. ${remedy}`,
    );
  }
  const keys = header.map(({ name }) => keyFor(name, known, path));
  // A line of text below the rows would otherwise be solved as the case itself.
  const isRemark = ({ cells }: TextTable["rows"][number]): boolean =>
    cells.length < header.length && cells.every((cell, k) => !looksNumeric(cell) && !(cell && keys[k]));
  const remarks = whole.rows
    .filter(isRemark)
    .slice(0, 5)
    .map(({ line }) => `${path}, line ${line} sets no key, and is left out.`);
  const table = { ...whole, rows: whole.rows.filter((row) => !isRemark(row)) };
  const twice = keys.find((key, k) => key && keys.indexOf(key) < k);
  if (twice) throw new InputError(`${path} has two columns for ${twice}. Keep one.`);
  const isTrajectory = canFly && keys.includes("time") && keys.some((key) => key && key !== "time");
  const isKey = (k: number): boolean => keys[k] !== undefined && !(isTrajectory && keys[k] === "time");
  const indices = [...header.keys()]
    .filter((k) => header[k].name !== "")
    .sort((a, b) => Number(isKey(b)) - Number(isKey(a)));
  if (isTrajectory) {
    const times = numbersOf(table, keys.indexOf("time"));
    const back = times.findIndex((time, i) => i > 0 && !(time > times[i - 1]));
    if (back > 0)
      throw new InputError(
        `${path}, line ${table.rows[back].line}: the time ${times[back]} does not follow ${times[back - 1]}. List a trajectory in order of time.`,
      );
  }
  const values = indices.map((k) => columnOf(table, k, keys[k], header[k].unit));
  const carried = indices.filter(
    (k) => keys[k] === undefined && table.rows.some(({ cells }) => looksNumeric(cells[k] ?? "")),
  );
  const notes = carried.map((k) => {
    const [hint = ""] = /Did you mean [^?]*\?/.exec(suggest(header[k].name, known)) ?? [];
    return `The column "${header[k].name}" is no key of this case, so it is only copied to the results. ${hint}`.trim();
  });
  const plan = {
    columns: indices.map((k) => keys[k] ?? header[k].name),
    keyCount: indices.filter(isKey).length,
    rows: table.rows.map((_, i) => values.map((column) => column[i])),
    order: [...table.rows.keys()],
    isTrajectory,
  };
  return { plan, notes: [...table.notes, ...remarks, ...notes] };
}
