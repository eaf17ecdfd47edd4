// The method of lines: a case's equations as a law on one block, with its conditions as boundaries.
import { assemble, type Domain } from "../../blocks/assemble.js";
import { Block } from "../../blocks/block.js";
import type { Condition, Derivatives, Law } from "../../blocks/law.js";
import { Mesh, restrict } from "../../blocks/mesh.js";
import { type Field, type Fields, join, mapValues, type Rate, repeatEach } from "../../model/field.js";
import type { FormulaKernel } from "../../model/formula-kernel.js";
import { mapFormulas } from "../../model/formulas.js";
import { Model } from "../../model/model.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { AxisBasis } from "../../spectral/axes.js";
import type { SideCondition } from "./conditions.js";
import type { Derivative, Functional } from "./notation.js";
import type { PdeSpec } from "./schema.js";
import { numberOf, type Statement } from "./statement.js";

export interface PdeSystem {
  readonly system: TapeSystem;
  readonly mesh: Mesh<AxisBasis>;
  /** Each variable on every node. */
  readonly variables: Fields;
  /** Every term of the formulas, by name. */
  readonly terms: Fields;
  /** What each functional is taken of. */
  readonly integrands: Fields;
}

/** The time, the parameters and the coordinates. */
function givenTerms(
  model: Model,
  mesh: Mesh<AxisBasis>,
  { notation }: Statement,
  spec: PdeSpec,
): Record<string, Field> {
  const entries = [...notation.terms.values()].flatMap((term): [string, Field][] => {
    const { kind, name } = term;
    if (kind === "time") return [[name, model.time]];
    if (kind === "parameter") return [[name, model.parameter(`parameters.${name}`, spec.parameters?.[name] as number)]];
    if (kind === "node") return [[name, model.constant(numberOf(notation, term.place, spec))]];
    return kind === "coordinate" ? [[name, mesh.coordinate(model, term.direction)]] : [];
  });
  return Object.fromEntries(entries);
}

/** A formula that reads no field has one value, which holds at every node. */
function applied(model: Model, kernel: FormulaKernel, terms: Fields, nodes: number): Fields {
  return mapValues(mapFormulas(model, kernel, terms), (field) => repeatEach(field, nodes / field.length));
}

function derivativeOf(flow: Fields, { of, orders }: Derivative, derivatives: Derivatives): Field {
  return orders.reduce((field, order, d) => (order > 0 ? derivatives({ field }, d, order).field : field), flow[of]);
}

/** The nodes that share their conditions, with the condition on each variable that has one. */
function boundaryParts(block: Block<AxisBasis>, conditions: readonly SideCondition[]): [Int32Array, SideCondition[]][] {
  // At a corner the outermost comes first, and then one that gives a value.
  const ranked = conditions.toSorted((a, b) => a.depth - b.depth || Number(b.isValue) - Number(a.isValue));
  const ofNode = new Map<number, SideCondition[]>();
  for (const condition of ranked) {
    const { direction, end, depth, replaces } = condition;
    for (const node of block.slice(direction, end ? -1 - depth : depth)) {
      const own = ofNode.get(node) ?? [];
      if (!own.some((other) => other.replaces === replaces)) ofNode.set(node, [...own, condition]);
    }
  }
  const parts = new Map<string, [number[], SideCondition[]]>();
  for (const [node, own] of ofNode) {
    const key = String(own.map((condition) => ranked.indexOf(condition)));
    const part = parts.get(key) ?? [[], own];
    part[0].push(node);
    parts.set(key, part);
  }
  return Array.from(parts.values(), ([nodes, own]) => [Int32Array.from(nodes), own]);
}

export function pdeSystem(
  statement: Statement,
  spec: PdeSpec,
  axes: readonly AxisBasis[],
  scales: Law["scales"],
): PdeSystem {
  const { notation, variables, constrained } = statement;
  const [model, block] = [new Model(), new Block(axes)];
  const mesh = new Mesh([block]);
  const terms = givenTerms(model, mesh, statement, spec);
  const law: Law = {
    scales,
    evaluate(flow, _, derivatives) {
      for (const term of notation.terms.values())
        if (term.kind === "derivative") terms[term.name] = derivativeOf(flow, term, derivatives);
      return { rates: applied(model, statement.rates, terms, mesh.size), properties: {} };
    },
  };

  /** A condition is read on the side itself, whichever nodes' equations it replaces. */
  const onSide = ({ direction, end, depth, kernel }: SideCondition, nodes: Int32Array): Field => {
    const stride = direction === 0 ? 1 : block.shape[0];
    const outermost = nodes.map((node) => node + (end ? depth : -depth) * stride);
    return applied(model, kernel, restrict(terms, outermost), nodes.length).formula;
  };
  // A given value is no part of the state. Any other condition is a constraint on it.
  const boundary =
    (conditions: readonly SideCondition[]): Condition =>
    ({ nodes, state }) => {
      const conditionOn = (name: string): SideCondition | undefined =>
        conditions.find(({ replaces }) => replaces === name);
      const flow = mapValues(scales, (_, name) => {
        const condition = conditionOn(name);
        return condition?.isValue ? onSide(condition, nodes) : state(name);
      });
      const rateOf = (name: string, rates: Fields): Rate[] => {
        const condition = conditionOn(name);
        if (condition?.isValue) return [];
        if (condition) model.constrain(flow[name]);
        return [[flow[name], condition ? onSide(condition, nodes) : rates[name]]];
      };
      return { sides: [flow], close: ({ rates }) => variables.flatMap((name) => rateOf(name, rates)) };
    };
  const boundaries = boundaryParts(block, statement.conditions).map(([nodes, own]): Domain["boundaries"][number] => [
    boundary(own),
    { nodes, direction: own[0].direction, side: own[0].end ? 1 : -1 },
  ]);
  const { flow, rates } = assemble(model, law, { mesh, geometry: {}, boundaries });
  for (const rate of rates) model.evolve(...rate);
  for (const name of constrained) model.constrain(flow[name]);
  model.arrange(variables.map((name) => [name, flow[name]]));

  const valueOfFunctional = ({ place }: Functional, integrand: Field): Field =>
    place?.reduceRight(
      (field, own, d) =>
        model.applyToColumns(axes[d].interpolation([Math.min(1, Math.max(0, numberOf(notation, own, spec)))]), field),
      integrand,
    ) ?? mesh.integral(model, integrand);
  const integrands: Record<string, Field> = {};
  for (const [name, kernel] of statement.integrands) {
    integrands[name] = applied(model, kernel, terms, mesh.size).integrand;
    terms[name] = valueOfFunctional(notation.terms.get(name) as Functional, integrands[name]);
  }
  const isResult = (name: string): boolean =>
    spec.outputs ? Object.hasOwn(spec.outputs, name) : variables.includes(name);
  for (const [name, field] of Object.entries(mapFormulas(model, statement.outputs, terms)))
    model.output(name, field, isResult(name) ? undefined : "auxiliary");
  return { system: model.build(), mesh, variables: flow, terms, integrands };
}

/** A system whose rates are the first values of all the variables, so that those can be differentiated too. */
export function initialSystem(statement: Statement, spec: PdeSpec, mesh: Mesh<AxisBasis>): TapeSystem {
  const model = new Model();
  const formulas = applied(model, statement.initial, givenTerms(model, mesh, statement, spec), mesh.size);
  const values = join(...statement.variables.map((name) => formulas[name]));
  model.evolve(model.state("initial", values.length), values);
  return model.build();
}
