// A case's formulas, parsed and made into kernels once, for every grid and every value of the parameters.
import { constant, constantOf, type Expression, fold, substitute } from "../../model/expression.js";
import { expression } from "../../model/formula.js";
import type { FormulaKernel } from "../../model/formula-kernel.js";
import { checkNewName, under } from "../../model/formulas.js";
import { InputError, suggest } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { memoised } from "../../model/memoised.js";
import { conditionsOf, type Orders, ordersIn, type SideCondition } from "./conditions.js";
import { PdeNotation, type Term } from "./notation.js";
import { DIRECTIONS, type PdeSpec } from "./schema.js";

/** A part of the formulas that varies in space but holds no variable: a source, a coefficient, or a first or boundary value. */
export interface Datum {
  readonly kernel: FormulaKernel;
  /** If it is read only on one side. */
  readonly side?: Pick<SideCondition, "direction" | "end">;
  readonly usesTime: boolean;
}

export interface Statement {
  readonly notation: PdeNotation;
  readonly variables: readonly string[];
  /** The last of the variables, whose formulas stay zero. */
  readonly constrained: readonly string[];
  /** For each direction. */
  readonly orders: readonly Orders[];
  /** The outputs of these two are named as the variables. */
  readonly rates: FormulaKernel;
  readonly initial: FormulaKernel;
  readonly conditions: readonly SideCondition[];
  /** By the name of each functional. */
  readonly integrands: ReadonlyMap<string, FormulaKernel>;
  /** The results, and then the events' conditions. */
  readonly outputs: FormulaKernel;
  readonly data: readonly Datum[];
  /** For each jump that lies between nodes, or is taken node by node, the terms that decide where. */
  readonly jumps: readonly (readonly Term[])[];
  readonly usesTime: boolean;
}

type Source = Pick<
  PdeSpec,
  "domain" | "equations" | "constraints" | "boundaries" | "periodic" | "initial" | "definitions" | "outputs" | "events"
>;

const REMEDIES: Partial<Record<Term["kind"], string>> = {
  functional: "may not use at or integral, which are for outputs and events.",
  derivative: "may not use the variables. Give a formula in the coordinates and parameters.",
};

/** The values of the parameters are no part of it, so a sweep or a search parses only once. */
const parsed = memoised((source: Source, parameters: string[], isInTime: boolean): Statement => {
  const { equations, constraints = {}, initial = {}, events = [] } = source;
  const constrained = Object.keys(constraints);
  const variables = [...Object.keys(equations), ...constrained];
  checkNames(source, variables, isInTime);
  const notation = new PdeNotation(variables, source.domain, parameters, source.definitions ?? {});
  const read = (text: string | number, key: string, refused: Term["kind"][], remedy?: string): Expression => {
    const formula = notation.parse(text, key);
    const wrong = notation.termsIn(formula).find(({ kind }) => refused.includes(kind));
    if (wrong) throw new InputError(remedy ?? (REMEDIES[wrong.kind] as string), key);
    return formula;
  };
  const rates = Object.entries({ ...under("equations", equations), ...under("constraints", constraints) }).map(
    ([key, text]) => read(text, key, ["functional"]),
  );
  const starts = variables.map((name) =>
    read(Object.hasOwn(initial, name) ? initial[name] : 0, `initial.${name}`, ["functional", "derivative"]),
  );
  const orders = notation.lengths.map((_, d) => ordersIn(notation, rates, variables.length - constrained.length, d));
  const conditions = conditionsOf(notation, source, orders, isInTime);

  const ofField = "is a field, and must be one number. Take at(…) or integral(…) of it.";
  const number = (text: string | number, key: string): Expression =>
    read(text, key, ["derivative", "coordinate"], ofField);
  const mean = (name: string): Expression =>
    notation.lengths.reduce((sum, length) => expression`${sum}/${length}`, number(`integral(${name})`, "outputs"));
  const results = source.outputs
    ? Object.entries(source.outputs).map(([name, text]) => [name, number(text, `outputs.${name}`)])
    : variables.map((name) => [name, mean(name)]);
  const watched = events.map(({ when }, k) => [`events.${k}.when`, number(when, `events.${k}.when`)]);
  const outputs = notation.kernel(Object.fromEntries([...results, ...watched]));
  const functionals = [...notation.terms.values()].filter((term) => term.kind === "functional");

  const dataIn = (roots: readonly Expression[], side?: Datum["side"]): Datum[] =>
    partsWithoutVariables(notation, roots).map((value) => ({
      ...{ kernel: notation.kernel({ value }), side },
      usesTime: notation.termsIn(value).some(({ kind }) => kind === "time"),
    }));
  const inside = [...rates, ...(isInTime ? starts.slice(0, Object.keys(equations).length) : [])];
  const integrands = functionals.flatMap(({ integrand, place }) => (place ? [] : [integrand]));
  const onSides = conditions.map(({ formula }) => formula);
  return {
    ...{ notation, variables, constrained, orders, conditions, outputs },
    rates: notation.kernel(byName(variables, rates)),
    initial: notation.kernel(byName(variables, starts)),
    integrands: new Map(functionals.map(({ name, integrand }) => [name, notation.kernel({ integrand })])),
    data: [
      ...dataIn([...inside, ...integrands]),
      ...conditions.flatMap((condition) => (orders.length > 1 ? dataIn([condition.formula], condition) : [])),
    ],
    jumps: notation
      .jumpsIn(...inside, ...integrands, ...onSides)
      .filter((terms) => terms.some(({ kind }) => kind === "coordinate" || kind === "derivative")),
    usesTime: notation.termsIn(...rates, ...onSides).some(({ kind }) => kind === "time"),
  };
});

export function statementOf(spec: PdeSpec): Statement {
  const { domain, equations, constraints, boundaries, periodic, initial, definitions, outputs, events } = spec;
  const source = { domain, equations, constraints, boundaries, periodic, initial, definitions, outputs, events };
  const statement = parsed(source, Object.keys(spec.parameters ?? {}), spec.span !== undefined);
  checkPlaces(statement.notation, spec);
  return statement;
}

/** A jump that moves between two nodes changes no value at either, so autodiff would give its part as zero. */
export function checkJumpsAreFixed({ jumps }: Statement, inputs: readonly string[]): void {
  const moves = (input: string, { kind, name }: Term): boolean =>
    kind === "derivative" || (kind === "parameter" && input === `parameters.${name}`);
  const input = inputs.find((own) => jumps.flat().some((term) => moves(own, term)));
  if (input)
    throw new InputError(
      "may move a jump in the formulas, which a derivative on a grid would miss. Smooth the jump, as with tanh, or use sweep.",
      input,
    );
}

/** Of an expression in the parameters alone. */
export function numberOf({ terms }: PdeNotation, formula: Expression, { parameters = {} }: PdeSpec): number {
  const given = Object.entries(parameters).map(([name, value]) => [terms.get(name)?.variable, constant(value)]);
  return constantOf(substitute([formula], new Map(given as [Expression, Expression][]))[0]);
}

function checkNames(
  { domain, equations, initial = {}, outputs }: Source,
  variables: readonly string[],
  isInTime: boolean,
): void {
  const evolving = Object.keys(equations);
  if (evolving.length === 0)
    throw new InputError('has none. Give each variable its rate, as in { u: "u_xx" }.', "equations");
  const taken = new Set(["t", ...Object.keys(domain)]);
  for (const [j, name] of variables.entries()) {
    checkNewName(name, taken, `${j < evolving.length ? "equations" : "constraints"}.${name}`);
    taken.add(name);
  }
  for (const name of Object.keys(outputs ?? {})) checkNewName(name, new Set(["t", "time"]), `outputs.${name}`);
  if (outputs && Object.keys(outputs).length === 0)
    throw new InputError("has none. Give one, or remove the key.", "outputs");
  const unknown = Object.keys(initial).find((name) => !variables.includes(name));
  if (unknown) throw new InputError(`unknown variable. ${suggest(unknown, variables)}`, `initial.${unknown}`);
  const missing = evolving.find((name) => isInTime && !Object.hasOwn(initial, name));
  if (missing) throw new InputError("is missing. Give a number or a formula for every variable.", `initial.${missing}`);
}

function checkPlaces(notation: PdeNotation, spec: PdeSpec): void {
  for (const [d, length] of notation.lengths.entries()) {
    const value = numberOf(notation, length, spec);
    if (!(value > 0 && value < Infinity))
      throw new InputError("needs two finite ends, the smaller first.", `domain.${DIRECTIONS[d]}`);
  }
  for (const term of notation.terms.values()) {
    const isOutside = (place: Expression): boolean => !(Math.abs(numberOf(notation, place, spec) - 0.5) <= 0.5 + 1e-12);
    if (term.kind === "functional" && term.place?.some(isOutside))
      throw new InputError("takes a value at a point outside the domain. Move the point.", term.key);
  }
}

/** The largest parts of some formulas that depend on a coordinate, and on nothing that has to be solved for. */
function partsWithoutVariables(notation: PdeNotation, roots: readonly Expression[]): Expression[] {
  const [KNOWN, VARYING, UNKNOWN] = [0, 1, 2];
  const parts = new Set<Expression>();
  const levels = fold<number>(roots, (node, args) => {
    const [{ kind } = { kind: undefined }] = node.kind === "variable" ? notation.termsIn(node) : [];
    if (kind) return kind === "coordinate" ? VARYING : kind === "time" || kind === "parameter" ? KNOWN : UNKNOWN;
    if (args.includes(UNKNOWN)) for (const [k, arg] of node.args.entries()) if (args[k] === VARYING) parts.add(arg);
    return Math.max(KNOWN, ...args);
  });
  return [...parts, ...roots.filter((_, k) => levels[k] === VARYING)];
}
