// Which columns of a table hold a shape, and in what units.
import type { Point2D } from "../../cases/points.js";
import { InputError, suggest } from "../../model/input-error.js";
import type { Heading } from "./header.js";
import { looksNumeric } from "./numbers.js";
import { numbersOf, type TextTable } from "./table.js";
import { kindOf, unitNamed } from "./units.js";

export type ColumnRole = "x" | "y" | "r" | "diameter" | "area";
/** Columns by their numbers from 1, or by their headings. */
export type ChosenColumns = Partial<Record<ColumnRole, number | string>>;

/** The surest names first. `y` and `z` take a role only if no surer name has. */
const NAMES: Record<ColumnRole, readonly RegExp[]> = {
  x: [/^(x|x_?(pos|coord)\w*|axial.*|station|length|position|distance)$/, /^z$/],
  // A heading y is found as r. This role only lets a case choose a wall's column by that name.
  y: [],
  r: [/^(r|rad|radi(us|i|al).*|half[ _-]?(height|width))$/, /^y(_?(pos|coord)\w*)?$/, /^z$/],
  diameter: [/^(d|dia|diam.*|ø|⌀)$/],
  area: [/^(a|area.*|cross[ _-]?section.*)$/],
};

export interface TableShape {
  readonly points: Point2D[];
  /** Whether the second value of each point is a radius or an area. */
  readonly quantity: "radius" | "area";
  /** The size of their unit of length in metres, if the table gives it. */
  readonly metres?: number;
  readonly notes: string[];
}

const plainName = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\/\S+$/, "")
    .trim();

export function isCoordinate({ name }: Heading): boolean {
  return Object.values(NAMES).some((patterns) => patterns.some((pattern) => pattern.test(plainName(name))));
}

/** The indices of the column of x and of the other, and what that other holds. */
type ShapeColumns = { x: number; column: number; role: ColumnRole; note?: string };

class ColumnFinder {
  /** Undefined unless some heading names a coordinate. */
  private readonly header: readonly Heading[] | undefined;
  /** Those that could hold a coordinate: numbers that vary, and are no mere count of the rows. */
  private readonly candidates: number[];

  /** `key` is that of the group in the case which names the file. `second` lists what may stand beside x. */
  constructor(
    private readonly table: TextTable,
    private readonly key: string,
    private readonly second: readonly ColumnRole[],
  ) {
    const { headings, rows, width } = table;
    this.header = headings.some(isCoordinate) ? headings : undefined;
    const numeric = Array.from({ length: width }, (_, k) => k).filter(
      (k) => 2 * rows.filter(({ cells }) => looksNumeric(cells[k] ?? "")).length > rows.length,
    );
    const varying = numeric.filter((k) => rows.some(({ cells }) => cells[k] !== rows[0].cells[k]));
    const uncounted = varying.filter(
      (k) => k > 0 || rows.some(({ cells }, i) => cells[k] !== String(Number(rows[0].cells[k]) + i)),
    );
    this.candidates = [uncounted, varying].find((columns) => columns.length >= 2) ?? numeric;
  }

  chosen(columns: ChosenColumns): ShapeColumns {
    const roles = Object.keys(columns).filter((role) => role !== "x") as ColumnRole[];
    if (columns.x === undefined || roles.length !== 1 || !this.second.includes(roles[0]))
      throw new InputError(
        `needs x and one of ${this.second.join(", ")}, as in { x: 1, ${this.second[0]}: 2 }.`,
        `${this.key}.columns`,
      );
    const [x, column] = (["x", roles[0]] as const).map((role) => this.locate(columns[role] as number | string, role));
    return { x, role: roles[0], column };
  }

  found(): ShapeColumns {
    const { header, candidates, second, table } = this;
    const named = (role: ColumnRole, rank: number, taken?: number): number[] =>
      candidates.filter((k) => k !== taken && NAMES[role][rank]?.test(plainName(header?.[k]?.name ?? "")));
    const axial = [0, 1].map((rank) => named("x", rank)).find(({ length }) => length > 0) ?? [];
    const others = [0, 1, 2].flatMap((rank) =>
      second
        .map((role) => ({ role, rank, columns: named(role, rank, axial[0]) }))
        .filter(({ columns }) => columns.length > 0),
    );
    const [other] = others;
    const doubled = [axial, other?.columns ?? []].find(({ length }) => length > 1);
    if (doubled)
      throw this.ambiguous(
        `has more than one column that could be the same coordinate (${doubled.map((k) => header?.[k].name).join(", ")})`,
      );
    if (other?.rank > 0 && others.length > 1)
      throw this.ambiguous("has three coordinates that vary, where a profile has two");
    if (other?.rank > 0 && second[0] === "area")
      throw this.ambiguous(`has a column ${header?.[other.columns[0]].name}, which could be a radius or an area`);
    if (axial.length === 1 && other) return { x: axial[0], role: other.role, column: other.columns[0] };

    if (candidates.length !== 2)
      throw this.ambiguous(
        `has ${candidates.length} columns of numbers, and no header that names ${["x", second[0]].join(" and ")}`,
      );
    const rest = (taken: number): number => candidates.find((k) => k !== taken) as number;
    if (other) return { x: rest(other.columns[0]), role: other.role, column: other.columns[0] };
    const mention = (second[0] === "area" ? /diam\w*|radi\w*/i : /diam\w*/i).exec(table.preamble);
    if (mention)
      throw this.ambiguous(`speaks of "${mention[0]}" above its rows, but no header says which column that is`);
    const x = axial[0] ?? candidates[0];
    // Design codes write a nozzle's wall as x and r, with no header, as often as they write its area.
    const isPlain = table.width === 2 && !header && second[0] !== "area";
    const example = second[0] === "area" ? `, as in { x: ${x + 1}, r: ${rest(x) + 1} } if that is a radius` : "";
    const note = `Columns ${x + 1} and ${rest(x) + 1} of ${table.source} are taken as x and ${second[0]}. Give ${this.key}.columns to settle it${example}.`;
    return { x, role: second[0], column: rest(x), note: isPlain ? undefined : note };
  }

  private locate(given: number | string, role: ColumnRole): number {
    const { table, key } = this;
    if (typeof given === "number" && Number.isInteger(given) && given >= 1 && given <= table.width) return given - 1;
    const names = table.headings.map(({ name }) => name);
    const wanted = String(given)
      .toLowerCase()
      .replace(/\s*[[(].*/, "");
    const column = names.findIndex((name) => name.toLowerCase() === wanted);
    if (column >= 0) return column;
    const remedy = `Give its number, from 1 to ${table.width}${names.length > 0 ? `, or its heading. ${suggest(String(given), names)}` : "."}`;
    throw new InputError(`${table.source} has no column ${JSON.stringify(given)}. ${remedy}`, `${key}.columns.${role}`);
  }

  private ambiguous(problem: string): InputError {
    const example = `${this.key}.columns, as in { x: 1, ${this.second[0]}: 2 }`;
    const others = this.second.slice(1).join(" or ");
    return new InputError(
      `${this.table.source} is ambiguous: it ${problem}. Settle it with ${example}; the second may be ${others} instead.`,
      `${this.key}.file`,
    );
  }
}

/** A profile or a contour, with all its lengths in the unit of its x. */
export function shapeIn(
  table: TextTable,
  key: string,
  second: readonly ColumnRole[],
  columns?: ChosenColumns,
): TableShape {
  const finder = new ColumnFinder(table, key, second);
  const { x, role, column, note } = columns ? finder.chosen(columns) : finder.found();
  const header = table.headings;
  const [along, across] = [x, column].map((k) => {
    const unit = unitNamed(header[k]?.unit ?? "");
    const [kind, wanted] = [unit && kindOf(unit), k === column && role === "area" ? "area" : "length"];
    if (unit && kind === wanted) return wanted === "area" ? Math.sqrt(unit.size) : unit.size;
    if ((kind === "number" && unit?.size === 1) || header[x]?.unit === header[column]?.unit) return undefined;
    const remedy = "Use m, mm, cm, in or ft, squared for an area, or give no units.";
    throw new InputError(
      `${table.source} has "${header[k].unit}" as the unit of a${wanted === "area" ? "n" : ""} ${wanted}. ${remedy}`,
      `${key}.file`,
    );
  });
  const ratio = along && across ? across / along : 1;
  const factor = role === "area" ? ratio ** 2 : role === "diameter" ? ratio / 2 : ratio;
  const [xs, values] = [x, column].map((k) => numbersOf(table, k));
  const oneUnit =
    (along === undefined) === (across === undefined)
      ? []
      : [`Only one column of ${table.source} has a unit, which is taken for both.`];
  const unit = header[x]?.unit;
  const isUnknown = unit !== undefined && along === undefined && unitNamed(unit)?.size !== 1;
  const noUnit = isUnknown
    ? [`"${unit}" is no known unit, so the lengths of ${table.source} are taken as they stand.`]
    : [];
  return {
    points: xs.map((at, i) => [at, factor * values[i]]),
    quantity: role === "area" ? "area" : "radius",
    metres: along ?? across,
    notes: [...table.notes, ...(note ? [note] : []), ...oneUnit, ...noUnit],
  };
}
