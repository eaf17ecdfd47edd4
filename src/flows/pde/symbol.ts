// Whether the equations can be followed in time. With its coefficients frozen at a node, a wave exp(ik·ξ) grows as the
// eigenvalues of their symbol say, and that rate must be bounded as k grows (Kreiss and Lorenz, 1989, §2.2).
import { balance } from "../../linalg/balance.js";
import { eigenvalues } from "../../linalg/eigenvalues.js";
import { type Matrix, matrixFrom } from "../../linalg/matrix.js";
import type { Field } from "../../model/field.js";
import type { FormulaKernel } from "../../model/formula-kernel.js";
import { checkCount, isUncoupled } from "./conditions.js";
import { type Derivative, totalOf } from "./notation.js";
import { SIDES } from "./schema.js";
import type { Statement } from "./statement.js";
import type { PdeSystem } from "./system.js";

/** The nodes to look at, for equations that are coupled by their derivatives and for those that are not. */
const [FEW_NODES, MANY_NODES] = [12, 150];
/** Growth counts if it matters at the first of these wavenumbers, and is still rising between the others. */
const WAVENUMBERS = [1e4, 1e5, 1e6];
/** Those at which an instability is looked for, from a uniform change to the shortest wave of a usual grid. */
const LONG_WAVES = [0, ...Array.from({ length: 13 }, (_, k) => Math.PI * 1.5 ** k)];
/** Along a line, and over a plane. */
const WAVE_DIRECTIONS = [
  [[1]],
  [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
  ],
];
/** Of the largest eigenvalue. */
const ROUND_OFF = 1e-7;

export type Reader = (field: Field) => Float64Array;

/** The derivative of each of a kernel's outputs by each of its inputs, at one node. */
export function partialsAt(kernel: FormulaKernel, { terms }: PdeSystem, read: Reader, node: number): number[][] {
  const numberOf = (field: Field | undefined): number =>
    field ? read(field.subarray(node % field.length, (node % field.length) + 1))[0] : Number.NaN;
  const inputs = Float64Array.from(kernel.inputs, (name) => numberOf(terms[name]));
  const { loop, pattern } = kernel.partials;
  const entries = new Float64Array(pattern.flat().length);
  loop(inputs, Int32Array.from(inputs.keys()), 1, entries, 0);
  let next = 0;
  return pattern.map((used) => {
    const row = Array.from(inputs, () => 0);
    for (const k of used) row[k] = entries[next++];
    return row;
  });
}

interface Coefficient extends Derivative {
  readonly equation: number;
  readonly value: number;
}

/** Of the equations linearised at a node, with a signed length of time as the unit. */
function coefficientsAt(
  statement: Statement,
  built: PdeSystem,
  read: Reader,
  node: number,
  duration: number,
): Coefficient[] {
  const { rates, notation, variables } = statement;
  return partialsAt(rates, built, read, node)
    .slice(0, variables.length)
    .flatMap((row, equation) =>
      row.flatMap((value, k) => {
        const term = notation.terms.get(rates.inputs[k]);
        return term?.kind === "derivative" && value ? [{ ...term, equation, value: value * duration }] : [];
      }),
    );
}

/** The symbol of some variables' equations, with each complex entry as a real block of two by two. */
function symbolOf(
  coefficients: readonly Coefficient[],
  names: readonly string[],
  all: readonly string[],
  direction: readonly number[],
  wavenumber: number,
): Matrix {
  const [size, wave] = [2 * names.length, direction.map((share) => share * wavenumber)];
  const symbol = matrixFrom(size, size, () => 0);
  for (const { equation, of, orders, value } of coefficients) {
    const [i, j, power] = [2 * names.indexOf(all[equation]), 2 * names.indexOf(of), totalOf(orders)];
    if (i < 0 || j < 0) continue;
    const entry = orders.reduce((product, order, d) => product * wave[d] ** order, power % 4 < 2 ? value : -value);
    symbol.data[(i + (power % 2)) * size + j] += entry;
    symbol.data[(i + 1 - (power % 2)) * size + j + 1] += power % 2 ? -entry : entry;
  }
  return symbol;
}

/** The largest growth rate, once the last so many variables are eliminated by their constraints. */
function growthOf({ rows: size, data }: Matrix, constrained: number): number {
  const kept = size - 2 * constrained;
  const rows = Array.from({ length: size }, (_, i) => data.slice(i * size, (i + 1) * size));
  for (let k = size - 1; k >= kept; k--) {
    const pivot = rows.slice(kept, k + 1).reduce((best, row) => (Math.abs(row[k]) > Math.abs(best[k]) ? row : best));
    rows.splice(rows.indexOf(pivot), 1);
    for (const [i, row] of rows.entries()) rows[i] = row.map((entry, j) => entry - (row[k] / pivot[k]) * pivot[j]);
  }
  const reduced = matrixFrom(kept, kept, (i, j) => rows[i][j]);
  const values = (reduced.data.every(Number.isFinite) && eigenvalues(balance(reduced).matrix)) || [];
  const noise =
    kept > 2 ? ROUND_OFF * Math.max(0, ...values.map(({ real, imaginary }) => Math.hypot(real, imaginary))) : 0;
  return Math.max(-Infinity, ...values.map(({ real }) => (Math.abs(real) > noise ? real : 0)));
}

function spread(nodes: readonly number[] | Int32Array, count: number): number[] {
  const length = Math.min(count, nodes.length);
  return Array.from({ length }, (_, k) => nodes[Math.floor(((k + 0.5) * nodes.length) / length)]);
}

/** The variables whose short waves grow without bound over a signed length of time, if there are any. */
export function illPosedVariables(
  statement: Statement,
  built: PdeSystem,
  read: Reader,
  duration: number,
): string[] | undefined {
  const { variables, constrained, orders } = statement;
  const isAlone = (name: string, j: number): boolean =>
    !constrained.includes(name) && orders.every((own) => isUncoupled(own, j));
  const groups = [...variables.filter(isAlone).map((name) => [name]), variables.filter((name, j) => !isAlone(name, j))];
  const nodes = [...built.mesh.nodesOf(0)];
  const seen = new Set<string>();
  for (const node of spread(nodes, groups[groups.length - 1].length > 0 ? FEW_NODES : MANY_NODES)) {
    const coefficients = coefficientsAt(statement, built, read, node, duration);
    for (const names of groups) {
      const held = names.filter((name) => constrained.includes(name)).length;
      const key = String([
        names,
        coefficients.map(({ orders, value }) => (names.length > 1 || totalOf(orders) > 1 ? value : 0)),
      ]);
      if (names.length === held || seen.has(key)) continue;
      seen.add(key);
      const isUnbounded = (direction: readonly number[]): boolean => {
        const growth = (k: number): number => growthOf(symbolOf(coefficients, names, variables, direction, k), held);
        return growth(WAVENUMBERS[0]) > 1 && growth(WAVENUMBERS[2]) > 2.5 * Math.max(1, growth(WAVENUMBERS[1]));
      };
      if (WAVE_DIRECTIONS[orders.length - 1].some(isUnbounded)) return names;
    }
  }
  return undefined;
}

/** The fastest growth of any wave, with the coefficients frozen at each of a few nodes. */
export function growthRate(statement: Statement, built: PdeSystem, read: Reader, duration: number): number {
  const { variables, constrained, orders } = statement;
  let largest = 0;
  for (const node of spread(built.mesh.nodesOf(0), FEW_NODES / 2)) {
    const coefficients = coefficientsAt(statement, built, read, node, duration);
    for (const direction of WAVE_DIRECTIONS[orders.length - 1].slice(0, 2))
      for (const k of LONG_WAVES)
        largest = Math.max(
          largest,
          growthOf(symbolOf(coefficients, variables, variables, direction, k), constrained.length),
        );
  }
  return largest / Math.abs(duration);
}

/** A variable of odd order takes its extra condition where its waves come in. Throws an InputError if it has not. */
export function checkInflow(
  statement: Statement,
  built: PdeSystem,
  read: Reader,
  duration: number,
  isPeriodic: readonly boolean[],
): void {
  const { variables, constrained, conditions } = statement;
  for (const [direction, orders] of statement.orders.entries()) {
    for (const [j, variable] of variables.entries()) {
      const order = orders[j][j];
      if (isPeriodic[direction] || order % 2 !== 1 || !isUncoupled(orders, j) || constrained.includes(variable))
        continue;
      for (const end of [0, 1]) {
        const inward = spread(built.mesh.slice(direction, -end), FEW_NODES).map((node) => {
          const leading = coefficientsAt(statement, built, read, node, duration).find(
            (own) => own.equation === j && own.of === variable && own.orders[direction] === order,
          );
          const speed = (leading?.value ?? 0) * (order === 1 ? -1 : 1) * (end ? -1 : 1);
          return Math.abs(speed) > ROUND_OFF ? speed : 0;
        });
        const [enters, leaves] = [inward.some((speed) => speed > 0), inward.every((speed) => speed < 0)];
        const given = conditions.filter(
          (own) => own.direction === direction && own.end === end && own.variable === variable,
        );
        const limits = [Number(enters), Number(!leaves)].map((extra) => (order - 1) / 2 + extra);
        checkCount(
          variable,
          SIDES[direction][end],
          given.length,
          limits,
          `its waves ${enters ? "enter" : "leave"} there`,
        );
      }
    }
  }
}
