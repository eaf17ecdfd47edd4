import jsep from "jsep";
import { apply, constant, type Expression } from "./expression.js";
import { InputError, suggest } from "./input-error.js";
import { functions, type OperationName } from "./operations.js";

/** What the names in a formula stand for. */
export type Scope = Readonly<Record<string, Expression | number>>;

/** More names and functions for a formula. Each is given a way to refuse, with the trouble and its remedy. */
export interface Notation {
  /** Undefined if it is not one of the notation's. */
  name(name: string, refuse: Refusal): Expression | undefined;
  readonly functions: Readonly<Record<string, (args: Expression[], refuse: Refusal) => Expression>>;
}

export type Refusal = (problem: string, remedy: string) => never;

const LONGEST_FORMULA = 20000;
const DEEPEST_NESTING = 200;

const binaryOperators = new Map<string, OperationName>([
  ["+", "add"],
  ["-", "subtract"],
  ["*", "multiply"],
  ["/", "divide"],
  ["^", "pow"],
  ["<", "less"],
  ["<=", "lessOrEqual"],
  [">", "greater"],
  [">=", "greaterOrEqual"],
]);

/** Reads `^` or `**` as part of the token before it, so that -x^2 is -(x^2) and a^b^c is a^(b^c), as on paper. */
function readPower(this: jsep.HookScope, found: { node?: jsep.Expression }): void {
  this.gobbleSpaces();
  const symbol = ["^", "**"].find((candidate) => this.expr.startsWith(candidate, this.index));
  if (!found.node || !symbol) return;
  this.index += symbol.length;
  const exponent = this.gobbleToken() || this.throwError(`Expected an exponent after ${symbol}`);
  found.node = { type: "BinaryExpression", operator: "^", left: found.node, right: exponent };
}

/** jsep skips `after-token` for the numbers that it reads itself, and does not record where a name stands. */
function readNumberOrName(this: jsep.HookScope, found: { node?: jsep.Expression }): void {
  const column = this.index + 1;
  if (/[\d.]/.test(this.char)) found.node = this.gobbleNumericLiteral();
  else if (/[\p{L}_]/u.test(this.char)) {
    found.node = this.gobbleTokenProperty({ ...(this.gobbleIdentifier() as jsep.Expression), column });
  }
}

jsep.hooks.add({ "gobble-token": readNumberOrName, "after-token": readPower } as Record<
  jsep.HookType,
  jsep.HookCallback
>);

function nesting(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const letter of text) {
    depth += Number(letter === "(") - Number(letter === ")");
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** Whether a formula can refer to something by this name. */
export function isName(text: string): boolean {
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(text);
}

/**
 * Parses arithmetic into an expression. The text is never run: only numbers and the operations of the table reach
 * generated code. `key` says where the formula came from, for messages.
 */
export function parseFormula(text: string, scope: Scope, key?: string, notation?: Notation): Expression {
  const fail = (problem: string, remedy: string, column?: unknown): never => {
    const shown = text.length > 120 ? `${text.slice(0, 120)}…` : text;
    throw new InputError(`${problem}${column ? ` at column ${column} of` : " in"} "${shown}". ${remedy}`, key);
  };
  const allowed = "Use numbers, names, functions, + - * / ^, comparisons and a ? b : c.";

  const lookUp = ({ name, column }: jsep.Identifier): Expression => {
    if (!Object.hasOwn(scope, name)) {
      return name === "pi"
        ? constant(Math.PI)
        : (notation?.name(name, (problem, remedy) => fail(problem, remedy, column)) ??
            fail(`unknown name "${name}"`, suggest(name, Object.keys(scope)), column));
    }
    const meaning = scope[name];
    return typeof meaning === "number" ? constant(meaning) : meaning;
  };

  const call = ({ callee, arguments: args }: jsep.CallExpression): Expression => {
    if (callee.type !== "Identifier") return fail("an operator is missing before (", "Write a product as a*(b).");
    const name = callee.name === "ln" ? "log" : String(callee.name);
    const more = notation?.functions ?? {};
    if (Object.hasOwn(more, name))
      return more[name](args.map(convert), (problem, remedy) => fail(problem, remedy, callee.column));
    if (!Object.hasOwn(functions, name)) {
      const remedy = Object.hasOwn(scope, name)
        ? `Write a product as ${name}*(…).`
        : suggest(name, Object.keys({ ...functions, ...more }));
      fail(`unknown function "${name}"`, remedy, callee.column);
    }
    const { arity } = functions[name as keyof typeof functions];
    if (args.length !== arity) fail(`${name} has ${args.length} arguments`, `Give it ${arity}.`, callee.column);
    return apply(name as OperationName, ...args.map(convert));
  };

  const convert = (tree: jsep.Expression): Expression => {
    const node = tree as jsep.CoreExpression;
    switch (node.type) {
      case "Identifier":
        return lookUp(node);
      case "Literal":
        return Number.isFinite(node.value)
          ? constant(Number(node.value))
          : fail(`${node.raw} is not a finite number`, allowed);
      case "CallExpression":
        return call(node);
      case "ConditionalExpression":
        return apply("select", convert(node.test), convert(node.consequent), convert(node.alternate));
      case "UnaryExpression":
        if (node.operator === "+") return convert(node.argument);
        return node.operator === "-"
          ? apply("negate", convert(node.argument))
          : fail(`unknown operator ${node.operator}`, allowed);
      case "BinaryExpression": {
        const name = binaryOperators.get(node.operator) ?? fail(`unknown operator ${node.operator}`, allowed);
        return apply(name, convert(node.left), convert(node.right));
      }
      case "Compound":
      case "SequenceExpression":
        return fail("expected one formula", "Put an operator between terms, and write decimals with a point.");
      default:
        return fail("something other than arithmetic stands", allowed);
    }
  };

  if (text.length > LONGEST_FORMULA || nesting(text) > DEEPEST_NESTING) {
    fail(
      `more than ${LONGEST_FORMULA} characters or ${DEEPEST_NESTING} levels of brackets`,
      "Split it into definitions.",
    );
  }
  try {
    return convert(jsep(text));
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) return fail("too many operations in a row", "Split it into definitions.");
    const { description, index } = error as { description: string; index: number };
    return fail(description, allowed, index + 1);
  }
}

/** A formula with expressions set in it, as in expression`${a}*${b} + 1`. */
export function expression(text: TemplateStringsArray, ...parts: readonly (Expression | number)[]): Expression {
  const names = parts.map((_, k) => `part${k}`);
  return parseFormula(String.raw(text, ...names), Object.fromEntries(names.map((name, k) => [name, parts[k]])));
}

/** Extends a scope by formulas, each of which may use those before it. */
export function derive<Given extends Scope, Name extends string>(
  scope: Given,
  formulas: Record<Name, string>,
): Given & Record<Name, Expression> {
  const extended: Record<string, Expression | number> = { ...scope };
  for (const [name, text] of Object.entries<string>(formulas)) extended[name] = parseFormula(text, extended, name);
  return extended as Given & Record<Name, Expression>;
}
