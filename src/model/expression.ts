import { type OperationName, operations } from "./operations.js";

/** A node of a scalar expression graph. Variables are told apart by identity. */
export type Expression =
  | { readonly kind: "constant"; readonly value: number; readonly args: readonly [] }
  | { readonly kind: "variable"; readonly args: readonly [] }
  | { readonly kind: OperationName; readonly args: readonly Expression[] };

const NO_ARGUMENTS = [] as const;

export function constant(value: number): Expression {
  return { kind: "constant", value, args: NO_ARGUMENTS };
}

export function variable(): Expression {
  return { kind: "variable", args: NO_ARGUMENTS };
}

/** NaN unless the expression is a constant. */
export function constantOf(node: Expression): number {
  return node.kind === "constant" ? node.value : Number.NaN;
}

export function isConstant(node: Expression, value: number): boolean {
  return node.kind === "constant" && node.value === value;
}

/** An operation on expressions, simplified where that is exact. */
export function apply(name: OperationName, ...args: Expression[]): Expression {
  if (args.every((arg) => arg.kind === "constant")) return constant(operations[name].value(...args.map(constantOf)));
  return simplify(name, args) ?? { kind: name, args };
}

function simplify(name: OperationName, [a, b, c]: Expression[]): Expression | undefined {
  switch (name) {
    case "add":
      if (b.kind === "negate") return apply("subtract", a, b.args[0]);
      return isConstant(a, 0) ? b : isConstant(b, 0) ? a : undefined;
    case "subtract":
      if (b.kind === "negate") return apply("add", a, b.args[0]);
      return isConstant(a, 0) ? apply("negate", b) : isConstant(b, 0) ? a : undefined;
    case "multiply":
      return simplifyFactor(a, b) ?? simplifyFactor(b, a);
    case "divide":
      if (isGate(a)) return withinGate(a, (open) => apply("divide", open, b));
      return isConstant(a, 0) || isConstant(b, 1) ? a : undefined;
    case "negate":
      if (isGate(a)) return withinGate(a, (open) => apply("negate", open));
      return a.kind === "negate" ? a.args[0] : undefined;
    case "pow":
      return isConstant(b, 0) ? constant(1) : isConstant(b, 1) ? a : undefined;
    case "select":
      if (isConstant(b, 0) && isConstant(c, 0)) return b;
      return a.kind === "constant" ? (a.value !== 0 ? b : c) : undefined;
    default:
      return undefined;
  }
}

function simplifyFactor(factor: Expression, other: Expression): Expression | undefined {
  if (isConstant(factor, 0)) return factor;
  if (isConstant(factor, 1)) return other;
  if (isConstant(factor, -1)) return apply("negate", other);
  return isGate(factor) ? withinGate(factor, (open) => apply("multiply", open, other)) : undefined;
}

/**
 * A choice with zero on one side. Factors move inside it, so that the branch not taken cannot spoil a derivative
 * with 0 × NaN, as it would in that of `x > 0 ? sqrt(x) : 0`.
 */
function isGate(node: Expression): boolean {
  return node.kind === "select" && (isConstant(node.args[1], 0) || isConstant(node.args[2], 0));
}

function withinGate({ args }: Expression, change: (open: Expression) => Expression): Expression {
  return apply("select", args[0], ...args.slice(1).map((side) => (isConstant(side, 0) ? side : change(side))));
}

/** Every node under the roots, once, each after its arguments. */
export function inDependencyOrder(roots: readonly Expression[]): Expression[] {
  const placed = new Set<Expression>();
  const stack = [...roots].reverse();
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    const waiting = node.args.find((arg) => !placed.has(arg));
    if (waiting) stack.push(waiting);
    else placed.add(stack.pop() as Expression);
  }
  return [...placed];
}

/** Computes a value for each root from the leaves up, visiting each node once. */
export function fold<T>(roots: readonly Expression[], visit: (node: Expression, args: T[]) => T): T[] {
  const values = new Map<Expression, T>();
  const lookUp = (node: Expression): T => values.get(node) as T;
  for (const node of inDependencyOrder(roots)) values.set(node, visit(node, node.args.map(lookUp)));
  return roots.map(lookUp);
}

/** The same operation on other arguments; the very same node if they are its own. */
export function rebuild(node: Expression, args: readonly Expression[]): Expression {
  if (node.kind === "constant" || node.kind === "variable") return node;
  return args.every((arg, k) => arg === node.args[k]) ? node : apply(node.kind, ...args);
}

/** The roots with some variables replaced. */
export function substitute(
  roots: readonly Expression[],
  replacements: ReadonlyMap<Expression, Expression>,
): Expression[] {
  return fold<Expression>(roots, (node, args) => replacements.get(node) ?? rebuild(node, args));
}
