// Boundary conditions: which variable each fixes, and whether there are as many as the equations need.
import type { Expression } from "../../model/expression.js";
import { expression } from "../../model/formula.js";
import type { FormulaKernel } from "../../model/formula-kernel.js";
import { InputError } from "../../model/input-error.js";
import { type PdeNotation, totalOf } from "./notation.js";
import { DIRECTIONS, type PdeSpec, SIDES } from "./schema.js";

/** It takes the place of an equation, on the nodes that lie `depth` in from one end of a direction. */
export interface SideCondition {
  readonly direction: number;
  /** 0 for the start, 1 for the end. */
  readonly end: number;
  /** The variable whose derivatives call for it, and the one whose equation it replaces. They are usually the same. */
  readonly variable: string;
  readonly replaces: string;
  readonly depth: number;
  /** Whether its formula is the variable's value, and not a residual. */
  readonly isValue: boolean;
  readonly formula: Expression;
  readonly kernel: FormulaKernel;
}

/** For each equation and variable, the highest derivative in a direction, or −∞ if the variable is absent. */
export type Orders = readonly (readonly number[])[];

/** The first `evolving` equations are rates, so they hold their own variables. */
export function ordersIn(
  notation: PdeNotation,
  rates: readonly Expression[],
  evolving: number,
  direction: number,
): Orders {
  return rates.map((rate, i) => {
    const row = notation.variables.map((_, j) => (i === j && i < evolving ? 0 : -Infinity));
    for (const { of, orders } of notation.derivativesIn(rate)) {
      const j = notation.variables.indexOf(of);
      row[j] = Math.max(row[j], orders[direction]);
    }
    return row;
  });
}

/** Whether a variable's derivatives stand in its own equation alone, and no others do. */
export function isUncoupled(orders: Orders, j: number): boolean {
  return orders.every((row, i) => i === j || (row[j] <= 0 && orders[j][i] <= 0));
}

/** The orders in the leading term of the system's determinant. Their sum is the number of conditions that it needs. */
function leadingOrders(orders: Orders): number[] | undefined {
  const most = orders.map((row) => Math.max(...row));
  let best = { total: -1, chosen: undefined as number[] | undefined };
  const search = (chosen: number[], i: number, total: number): void => {
    if (total + totalOf(most.slice(i)) <= best.total) return;
    if (i === orders.length) best = { total, chosen };
    const free = [...(orders[i] ?? []).keys()].filter((j) => chosen[j] < 0 && orders[i][j] >= 0);
    for (const j of free.sort((a, b) => orders[i][b] - orders[i][a] || Number(b === i) - Number(a === i)))
      search(chosen.with(j, orders[i][j]), i + 1, total + orders[i][j]);
  };
  search(
    orders.map(() => -1),
    0,
    0,
  );
  return best.chosen;
}

const counted = (count: number): string => `${count} condition${count === 1 ? "" : "s"}`;

/** Refuses a side whose conditions on one variable are not between two limits. */
export function checkCount(
  variable: string,
  side: string,
  given: number,
  [least, most]: readonly number[],
  why: string,
): void {
  if (given >= least && given <= most) return;
  const example = given === 0 ? `, such as "${variable} = 0", or make the direction periodic` : "";
  throw new InputError(
    `has ${counted(given)} on ${variable}, which takes ${given < least ? least : most} here, since ${why}. ` +
      (given < least ? `Add ${least - given}${example}.` : `Remove ${given - most}.`),
    `boundaries.${side}`,
  );
}

/** Gives each condition to a variable that has room for it, starting with those that leave the least choice. */
function parseSide(
  notation: PdeNotation,
  texts: readonly string[],
  direction: number,
  end: number,
  orders: Orders,
): SideCondition[] {
  const side = SIDES[direction][end];
  const parsed = texts.map((text, k) => {
    const key = `boundaries.${side}.${k}`;
    const halves = text.split(/(?<![<>!=])=+/);
    if (halves.length !== 2) throw new InputError(`needs one = sign, as in "u = 0" or "u_x + 2*u = sin(t)".`, key);
    const sides = halves.map((half) => notation.parse(half.trim(), key));
    const derivatives = notation.derivativesIn(...sides);
    if (derivatives.length === 0)
      throw new InputError(`names no variable. Write it as "${notation.variables[0]} = …".`, key);
    if (notation.termsIn(...sides).some(({ kind }) => kind === "functional"))
      throw new InputError("may not use at or integral, which are for outputs and events.", key);
    const [first] = derivatives;
    const other = sides[1 - sides.indexOf(first.variable)];
    const isValue = totalOf(first.orders) === 0 && other !== undefined && notation.derivativesIn(other).length === 0;
    const normal = derivatives.toSorted((a, b) => b.orders[direction] - a.orders[direction]);
    const formula = isValue ? other : expression`${sides[0]} - ${sides[1]}`;
    return {
      key,
      isValue,
      formula,
      order: normal[0].orders[direction],
      candidates: [...new Set(normal.map(({ of }) => of))],
    };
  });
  const highest = (name: string): number => Math.max(0, ...orders.map((row) => row[notation.variables.indexOf(name)]));
  // In a wave equation, a condition that holds the velocity must give that. In place of the displacement it is unstable.
  const isVelocityOf = (name: string, variable: string): boolean =>
    highest(name) === 0 && orders[notation.variables.indexOf(name)][notation.variables.indexOf(variable)] === 2;
  const assigned: string[] = [];
  const depthOf = (name: string): number => assigned.filter((other) => other === name).length;
  return parsed
    .sort(
      (a, b) => a.candidates.length - b.candidates.length || Number(b.isValue) - Number(a.isValue) || a.order - b.order,
    )
    .map(({ key, isValue, formula, order, candidates }) => {
      const variable = candidates.find((name) => 2 * depthOf(name) < highest(name)) ?? candidates[0];
      const [depth, own] = [depthOf(variable), highest(variable)];
      const why =
        own === 0 ? `it has no derivative in ${DIRECTIONS[direction]}` : `its derivatives are of order ${own}`;
      checkCount(variable, side, depth + 1, [0, Math.ceil(own / 2)], why);
      if (isValue && depth > 0) throw new InputError(`gives ${variable} a second time. Remove one.`, key);
      if (candidates.length === 1 && order >= own)
        throw new InputError(
          `has a derivative of as high an order as the equations. Use those below order ${own}.`,
          key,
        );
      assigned.push(variable);
      const replaces = (own === 2 && candidates.find((name) => isVelocityOf(name, variable))) || variable;
      return { direction, end, variable, replaces, depth, isValue, formula, kernel: notation.kernel({ formula }) };
    });
}

/** In time, which end takes the odd condition of a variable depends on the solution, so that is checked there. */
export function conditionsOf(
  notation: PdeNotation,
  { boundaries = {}, periodic = [] }: Pick<PdeSpec, "boundaries" | "periodic">,
  allOrders: readonly Orders[],
  isInTime: boolean,
): SideCondition[] {
  return SIDES.flatMap((sides, direction) => {
    const [name, orders] = [DIRECTIONS[direction], allOrders[direction]];
    const texts = sides.map((side) => [boundaries[side] ?? []].flat());
    const given = sides.find((_, end) => texts[end].length > 0);
    if (!orders && periodic.includes(name))
      throw new InputError(`the domain has no ${name}. Remove it, or add domain.${name}.`, "periodic");
    if (given && (!orders || periodic.includes(name))) {
      const why = orders ? `${name} is periodic` : `the domain has no ${name}`;
      throw new InputError(`takes no conditions, since ${why}. Remove them.`, `boundaries.${given}`);
    }
    if (!orders || periodic.includes(name)) return [];
    const leading = leadingOrders(orders);
    if (!leading) throw new InputError("do not fix their variables. Let each hold its own.", "constraints");
    const ends = texts.map((own, end) => parseSide(notation, own, direction, end, orders));
    const coupled = { names: [] as string[], orders: [] as number[] };
    const checkTogether = (names: readonly string[], own: readonly number[], isTotalKnown: boolean): void => {
      const counts = ends.map((conditions) => conditions.filter(({ variable }) => names.includes(variable)).length);
      const [least, most] = [Math.floor, Math.ceil].map((round) => totalOf(own.map((order) => round(order / 2))));
      const [what, why] = [names.join(" or "), `the order in ${name} is ${totalOf(own)}`];
      for (const end of [0, 1]) checkCount(what, sides[end], counts[end], [least, most], why);
      const rest = totalOf(own) - counts[0];
      if (isTotalKnown) checkCount(what, sides[1], counts[1], [rest, rest], `${why} and ${sides[0]} has ${counts[0]}`);
    };
    for (const [j, variable] of notation.variables.entries()) {
      if (isUncoupled(orders, j)) checkTogether([variable], [leading[j]], !isInTime);
      else {
        coupled.orders.push(leading[j]);
        if (orders.some((row) => row[j] > 0)) coupled.names.push(variable);
      }
    }
    checkTogether(coupled.names, coupled.orders, true);
    return ends.flat();
  });
}
