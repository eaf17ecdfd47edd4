import { type Expression, fold } from "./expression.js";
import { operations } from "./operations.js";

/** slope · t + offset. */
type Line = readonly [slope: number, offset: number];

/** The operations that can make a narrow feature of an argument that passes zero. */
const SHAPING = new Set<Expression["kind"]>([
  "pow",
  "exp",
  "expm1",
  "tanh",
  "cosh",
  "sinh",
  "atan",
  "asinh",
  "multiply",
]);

function lineOf({ kind }: Expression, [a, b]: readonly Line[]): Line | undefined {
  if (kind === "negate") return [-a[0], -a[1]];
  if (kind === "add") return [a[0] + b[0], a[1] + b[1]];
  if (kind === "subtract") return [a[0] - b[0], a[1] - b[1]];
  if (kind === "multiply" && a[0] * b[0] === 0) return [a[0] * b[1] + a[1] * b[0], a[1] * b[1]];
  return kind === "divide" && b[0] === 0 ? [a[0] / b[1], a[1] / b[1]] : undefined;
}

/**
 * The times at which formulas may hold a smooth pulse, however narrow: those at which a linear function of time
 * passes zero inside a nonlinear one, as t − 50 does in exp(−(t − 50)²). `fixed` holds the parameters.
 */
export function pulseTimesOf(
  roots: readonly Expression[],
  time: Expression,
  fixed: ReadonlyMap<Expression, number>,
): number[] {
  const times = new Set<number>();
  fold<Line | undefined>(roots, (node, args) => {
    if (node.kind === "constant") return [0, node.value];
    if (node.kind === "variable")
      return node === time ? [1, 0] : fixed.has(node) ? [0, Number(fixed.get(node))] : undefined;
    if (!args.every((arg) => arg !== undefined)) return undefined;
    if (args.every(([slope]) => slope === 0))
      return [0, operations[node.kind].value(...args.map(([, value]) => value))];
    const line = lineOf(node, args);
    if (!line && SHAPING.has(node.kind)) for (const [slope, offset] of args) times.add(-offset / slope);
    return line;
  });
  return [...times].filter(Number.isFinite);
}
