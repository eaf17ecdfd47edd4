// What a PDE's formulas may say beyond arithmetic: u_xx, dx(…), at(…) and integral(…). Derivatives are kept as those by
// ξ, which runs from 0 to 1, so that the ends of the domain may depend on the parameters.
import { rateOfChange } from "../../model/autodiff.js";
import { constant, type Expression, inDependencyOrder, variable } from "../../model/expression.js";
import { expression, type Notation, parseFormula, type Refusal } from "../../model/formula.js";
import { FormulaKernel } from "../../model/formula-kernel.js";
import { checkNewName, type FieldRole, type Formulas, withSwitches } from "../../model/formulas.js";
import { InputError } from "../../model/input-error.js";
import { operations } from "../../model/operations.js";
import { DIRECTIONS, type PdeSpec } from "./schema.js";

const HIGHEST_ORDER = 4;

/** A variable, differentiated so many times in each direction. */
export interface Derivative {
  readonly of: string;
  readonly orders: readonly number[];
}

/** A number that is made from a whole field: its integral over ξ, or its value at a place. */
export interface Functional {
  readonly integrand: Expression;
  readonly place?: readonly Expression[];
  /** Where it was written. */
  readonly key: string;
}

/** What a variable of the expressions stands for. A `node` is the value that its place has in this case, held fixed. */
export type Meaning =
  | { readonly kind: "time" | "parameter" }
  | { readonly kind: "coordinate"; readonly direction: number }
  | ({ readonly kind: "derivative" } & Derivative)
  | ({ readonly kind: "functional" } & Functional)
  | { readonly kind: "node"; readonly place: Expression };

export type Term = Meaning & { readonly name: string; readonly variable: Expression };

export class PdeNotation {
  /** By name. A name of the user's has no space in it, and all the others have. */
  readonly terms = new Map<string, Term>();
  /** For each direction. */
  readonly starts: Expression[] = [];
  readonly lengths: Expression[] = [];
  private readonly termOf = new Map<Expression, Term>();
  private readonly scope: Record<string, Expression> = {};

  constructor(
    readonly variables: readonly string[],
    domain: PdeSpec["domain"],
    parameters: readonly string[],
    definitions: Formulas,
  ) {
    const { scope } = this;
    const directions = DIRECTIONS.filter((name) => domain[name]);
    const taken = new Set(["t", ...directions, ...variables]);
    const declare = (name: string, key: string): void => {
      checkNewName(name, taken, key);
      if (this.lettersOf(name)) throw new InputError("would be read as a derivative. Choose another name.", key);
      taken.add(name);
    };
    for (const name of parameters) {
      declare(name, `parameters.${name}`);
      scope[name] = this.term(name, { kind: "parameter" });
    }
    for (const name of directions) {
      const [start, end] = (domain[name] ?? []).map((text, k) =>
        parseFormula(String(text), scope, `domain.${name}.${k}`),
      );
      this.starts.push(start);
      this.lengths.push(expression`${end} - ${start}`);
    }
    scope.t = this.term("t", { kind: "time" });
    for (const [d, name] of directions.entries())
      scope[name] = expression`${this.starts[d]} + ${this.lengths[d]}*${this.coordinate(d)}`;
    for (const of of variables) scope[of] = this.derivative({ of, orders: directions.map(() => 0) });
    for (const [name, text] of Object.entries(definitions)) {
      declare(name, `definitions.${name}`);
      scope[name] = this.parse(text, `definitions.${name}`);
    }
  }

  parse(text: string | number, key: string): Expression {
    const slopes = this.lengths.map((length, d): [string, Notation["functions"][string]] => [
      `d${DIRECTIONS[d]}`,
      (args, refuse) => expression`${this.slope(only(args, refuse), d, refuse)}/${length}`,
    ]);
    const integral = (integrand: Expression): Expression =>
      this.lengths.reduce((sum, length) => expression`${length}*${sum}`, this.functional({ integrand, key }));
    return parseFormula(String(text), this.scope, key, {
      name: (name, refuse) => this.named(name, refuse),
      functions: {
        ...Object.fromEntries(slopes),
        integral: (args, refuse) => integral(only(args, refuse)),
        at: ([integrand, ...position], refuse) => this.at(integrand, position, key, refuse),
      },
    });
  }

  /** Those that some expressions use. */
  termsIn(...roots: Expression[]): Term[] {
    return inDependencyOrder(roots).flatMap((node) => this.termOf.get(node) ?? []);
  }

  derivativesIn(...roots: Expression[]): (Term & Derivative)[] {
    return this.termsIn(...roots).filter((term) => term.kind === "derivative");
  }

  /** For each place where some expressions may jump, the terms that decide where. */
  jumpsIn(...roots: Expression[]): Term[][] {
    return inDependencyOrder(roots)
      .filter(({ kind }) => kind !== "variable" && kind !== "constant" && operations[kind].isFlat)
      .map((node) => this.termsIn(node));
  }

  kernel(results: Readonly<Record<string, Expression>>): FormulaKernel {
    const terms = this.termsIn(...Object.values(results));
    const roles = terms.flatMap(({ name, kind }): FieldRole[] =>
      kind === "parameter" ? [] : [[name, kind === "time"]],
    );
    const parameters = terms.flatMap(({ name, kind }) => (kind === "parameter" ? [name] : []));
    const scope = Object.fromEntries(terms.map(({ name, variable }) => [name, variable]));
    const parsed = withSwitches(Object.keys(results), Object.values(results), roles, parameters, scope);
    return new FormulaKernel({ ...parsed, isCompensated: false });
  }

  coordinate(direction: number): Expression {
    return this.term(`ξ ${direction}`, { kind: "coordinate", direction });
  }

  private term(name: string, meaning: Meaning): Expression {
    const term = this.terms.get(name) ?? { ...meaning, name, variable: variable() };
    this.terms.set(name, term);
    this.termOf.set(term.variable, term);
    return term.variable;
  }

  private derivative({ of, orders }: Derivative): Expression {
    return this.term(`${of} ${orders}`, { kind: "derivative", of, orders });
  }

  private functional(functional: Functional): Expression {
    return this.term(`functional ${this.terms.size}`, { kind: "functional", ...functional });
  }

  /** The variable and the directions in a name such as u_xx. */
  private lettersOf(name: string): [of: string, letters: string] | undefined {
    const [, of, letters] = /^(.+)_([xyzt]+)$/u.exec(name) ?? [];
    return this.variables.includes(of) ? [of, letters] : undefined;
  }

  private named(name: string, refuse: Refusal): Expression | undefined {
    const [of, letters] = this.lettersOf(name) ?? [];
    if (!of || !letters) return undefined;
    const orders = this.lengths.map((_, d) => letters.split(DIRECTIONS[d]).length - 1);
    if (letters.includes("t"))
      refuse(
        `${name} is a derivative in time`,
        `Each equation gives a rate, and no formula may hold one. For a second derivative, add a variable for ${of}_t.`,
      );
    if (totalOf(orders) < letters.length)
      refuse(`${name} is in a direction that the domain lacks`, "A domain has x, or x and y.");
    checkOrder(orders, refuse);
    return orders.reduce(
      (rest, order, d) => expression`${rest}/${this.lengths[d]}^${order}`,
      this.derivative({ of, orders }),
    );
  }

  /** By the chain rule, so that a flux needs no wider stencil than its expanded form. */
  private slope(inner: Expression, direction: number, refuse: Refusal): Expression {
    const varies = (term: Term): boolean =>
      term.kind === "derivative" || (term.kind === "coordinate" && term.direction === direction);
    if (this.jumpsIn(inner).some((terms) => terms.some(varies)))
      refuse("a formula that may jump has no derivative", "Smooth the jump, as with tanh.");
    const rates = this.derivativesIn(inner).map(({ of, orders, variable }): [Expression, Expression] => {
      const raised = orders.with(direction, orders[direction] + 1);
      checkOrder(raised, refuse);
      return [variable, this.derivative({ of, orders: raised })];
    });
    return rateOfChange(inner, [...rates, [this.coordinate(direction), constant(1)]]);
  }

  private at(integrand: Expression, position: readonly Expression[], key: string, refuse: Refusal): Expression {
    const { starts, lengths } = this;
    if (position.length !== lengths.length)
      refuse("at needs a formula and a point", `Write it as at(u, ${lengths.map(() => 0.5).join(", ")}).`);
    if (this.termsIn(...position).some(({ kind }) => kind !== "parameter"))
      refuse("the point of at is not fixed", "Give it by numbers and parameters.");
    const place = position.map((own, d) => expression`(${own} - ${starts[d]})/${lengths[d]}`);
    // A place that moves with the parameters adds a term that is zero, and has the right derivative.
    return place.reduce((value, own, d) => {
      if (own.kind === "constant") return value;
      const node = this.term(`node ${this.terms.size}`, { kind: "node", place: own });
      const slope = this.functional({ integrand: this.slope(integrand, d, refuse), place, key });
      return expression`${value} + (${own} - ${node})*${slope}`;
    }, this.functional({ integrand, place, key }));
  }
}

export function totalOf(orders: readonly number[]): number {
  return orders.reduce((sum, order) => sum + order, 0);
}

function checkOrder(orders: readonly number[], refuse: Refusal): void {
  if (totalOf(orders) > HIGHEST_ORDER)
    refuse(
      `a derivative has an order above ${HIGHEST_ORDER}`,
      "Make part of it a variable of its own, under constraints.",
    );
}

function only(args: readonly Expression[], refuse: Refusal): Expression {
  return args.length === 1
    ? args[0]
    : refuse(`${args.length} arguments stand where one should`, "Give it one formula.");
}
