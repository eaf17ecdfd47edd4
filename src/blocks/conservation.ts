// Joins elements under a law in conservation form.
import { rowMatrix } from "../linalg/matrix.js";
import { type Field, type Fields, join, mapValues, pick, replaced } from "../model/field.js";
import type { Model } from "../model/model.js";
import type { Elements } from "./elements.js";

/** A conservation law on the geometry of some elements. Its fluxes have the names of the conserved quantities. */
export interface ConservationLaw<Variable extends string, Conserved extends string> {
  readonly scales: Readonly<Record<Variable, number>>;
  /** Along each direction of the elements, at their nodes. */
  fluxes(flow: Fields<Variable>): readonly Fields<Conserved>[];
  /** Out of each face, from the flow on both its sides. */
  faceFlux(inside: Fields<Variable>, outside: Fields<Variable>): Fields<Conserved>;
  rates(flow: Fields<Variable>, divergence: Fields<Conserved>): Fields<Variable>;
}

/** Some face nodes at the edge of the mesh, and the flow beyond them. */
export interface Edge<Variable extends string> {
  readonly nodes: Int32Array;
  outside(inside: Fields<Variable>): Fields<Variable>;
}

export interface Conserving<Variable extends string, Conserved extends string> {
  readonly flow: Fields<Variable>;
  /** On all faces. */
  readonly traces: Fields<Variable>;
  readonly faceFlux: Fields<Conserved>;
  /** The mean of the two sides, on the faces that elements share. */
  readonly means: Fields<Variable>;
}

/**
 * `joints` pairs the face nodes that elements share. The mean of the two sides is an unknown there, held by a
 * constraint, and each element sees only that. So no element touches another, and each can be condensed on its faces.
 */
export function conserve<Variable extends string, Conserved extends string>(
  model: Model,
  law: ConservationLaw<Variable, Conserved>,
  elements: Elements,
  joints: readonly [Int32Array, Int32Array],
  edges: readonly Edge<Variable>[],
): Conserving<Variable, Conserved> {
  const combined = (weights: number[], ...fields: Field[]): Field =>
    model.applyToColumns(rowMatrix(weights), join(...fields));
  const flow = mapValues(law.scales, (scale, name) => model.state(name, elements.size, scale));
  const means = mapValues(law.scales, (scale, name) => model.state(`${name} on a face`, joints[0].length, scale));
  const traces = mapValues(flow, (field) => elements.traces(model, field));
  const beyond = edges.map(({ nodes, outside }) => outside(mapValues(traces, (field) => pick(field, nodes))));
  const shared = join(...joints);
  const outside = mapValues(traces, (trace, name) => {
    const sides = pick(trace, shared);
    model.evolve(means[name], combined([0.5, 0.5, -1], sides, means[name]));
    model.constrain(means[name]);
    const inner = replaced(trace, shared, combined([2, -1], means[name], means[name], sides));
    return edges.reduce((field, { nodes }, k) => replaced(field, nodes, beyond[k][name]), inner);
  });
  const [fluxes, faceFlux] = [law.fluxes(flow), law.faceFlux(traces, outside)];
  const divergence = mapValues(faceFlux, (outward, name) =>
    elements.divergence(model, [fluxes[0][name], fluxes[1][name]], outward),
  );
  for (const [name, rate] of Object.entries<Field>(law.rates(flow, divergence))) {
    model.evolve(flow[name as Variable], rate);
    elements.locate(model, name, flow[name as Variable]);
  }
  return { flow, traces, faceFlux, means };
}
