// What a table must hold to be a flight. A column that is overlooked would leave a wrong heat load.
import { InputError } from "../../model/input-error.js";
import type { Value } from "../../tasks/sweep/plan.js";
import type { Heading } from "./header.js";
import { numbersOf, type TextTable } from "./table.js";
import { kindOf, unitNamed } from "./units.js";

/** No air is colder than this, in kelvins. */
const COLDEST = 50;

/** Whether a column `T` is plainly the time of a flight, and no temperature. */
export function isFlightTime(table: TextTable, column: number, hasAltitude: boolean): boolean {
  const start = Number(table.rows[0]?.cells[column]?.replace(",", ".") || Number.NaN);
  return hasAltitude && start >= 0 && start < COLDEST;
}

/** Simulators write the speed both ways. Returns the column of velocities if the Mach numbers leave no use for it. */
export function secondSpeed({ rows }: TextTable, keys: readonly (string | undefined)[]): number | undefined {
  const [mach, velocity] = [keys.indexOf("mach"), keys.indexOf("velocity")];
  return velocity >= 0 && rows.every(({ cells }) => cells[mach]) ? velocity : undefined;
}

const NEEDS = [
  {
    what: "speed",
    keys: ["velocity", "mach"],
    isLike: ({ name, unit = "" }: Heading): boolean => {
      const known = unitNamed(unit);
      return /vel|speed|mach/i.test(name) || (known !== undefined && kindOf(known) === "speed");
    },
  },
  {
    what: "altitude",
    keys: ["altitude", "pressure", "density", "reynolds"],
    isLike: ({ name }: Heading): boolean => /(^|[^a-z])alt|height|elevation|^z$/i.test(name),
  },
];

/** Refuses a flight whose speed or height seems to be in a column that is only copied. Returns warnings. */
export function checkFlightColumns(
  { source, rows }: TextTable,
  keys: readonly (string | undefined)[],
  copied: readonly Heading[],
): string[] {
  return NEEDS.flatMap(({ what, keys: [key, ...others], isLike }) => {
    const columns = [key, ...others].map((name) => keys.indexOf(name)).filter((k) => k >= 0);
    const lacking = rows.filter(({ cells }) => !columns.some((k) => cells[k]));
    if (lacking.length === 0) return [];
    if (lacking.length < rows.length)
      return `${source} has no ${what} in ${lacking.length} of its rows, from line ${lacking[0].line}. Those are at the case's own.`;
    const like = copied.find(isLike);
    if (!like) return `${source} has no ${what}, so the whole flight is at the case's own.`;
    throw new InputError(
      `${source} is a flight, but none of its columns is known to be the ${what}. If "${like.text}" is, head it ${key}. If not, add a column of ${key}.`,
    );
  });
}

/** Times must rise, but a point may be repeated. `values` has a list for each column that sets a key. */
export function checkTimes(table: TextTable, column: number, values: readonly (readonly Value[])[]): void {
  const times = numbersOf(table, column);
  const isRepeat = (i: number): boolean => times[i] === times[i - 1] && values.every((each) => each[i] === each[i - 1]);
  const back = times.findIndex((time, i) => i > 0 && !(time > times[i - 1]) && !isRepeat(i));
  if (back < 0) return;
  const problem =
    times[back] === times[back - 1]
      ? `the time ${times[back]} comes twice, with different values. Keep one row, or give the times more digits.`
      : `the time ${times[back]} does not follow ${times[back - 1]}. List a trajectory in order of time.`;
  throw new InputError(`${table.source}, line ${table.rows[back].line}: ${problem}`);
}
