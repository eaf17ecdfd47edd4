// The method of lines: a law on a mesh, with a condition on each face, as dx/dτ = q(x).
import { type Field, type Fields, mapValues, pick, type Rate, slotRange } from "../model/field.js";
import type { Model } from "../model/model.js";
import type { Placement } from "../model/tape.js";
import type { AxisBasis } from "../spectral/axes.js";
import type { Basis } from "../spectral/basis.js";
import { type BoundaryNodes, type Condition, type Evaluation, type Law, outflow } from "./law.js";
import { type Face, type Mesh, restrict } from "./mesh.js";

export interface Domain {
  readonly mesh: Mesh<Basis | AxisBasis>;
  /** The fields that map the mesh to space. They may depend on the state. */
  readonly geometry: Fields;
  /** Faces that share their nodes, in pairs. */
  readonly joints?: readonly (readonly [Face, Face])[];
  /** Each on one face or between two. Where faces meet, the later condition takes the corner. Other faces have none. */
  readonly boundaries: readonly (readonly [Condition, Face, Face?])[];
  /** By variable, the bases in which its derivatives are banded, if the conditions allow any. */
  readonly modes?: Readonly<Record<string, Placement["modes"]>>;
}

export interface Assembly {
  /** The variables and the law's properties, on the whole mesh. */
  readonly flow: Fields;
  /** For `model.evolve`. */
  readonly rates: Rate[];
}

/** For each node, the one that stands for all those at its place. */
function sharedNodes({ mesh, joints = [] }: Domain): Int32Array {
  const same = slotRange(0, mesh.size);
  const root = (node: number): number => (same[node] === node ? node : root(same[node]));
  for (const [one, other] of joints)
    for (const [i, node] of one.nodes.entries()) same[root(other.nodes[i])] = root(node);
  return joints.length > 0 ? same.map(root) : same;
}

/** For each list of faces, the nodes that no later list takes. A shared node counts once. */
function ownedNodes(faces: readonly (readonly Face[])[], same: Int32Array): Int32Array[][] {
  const isTaken = new Uint8Array(same.length);
  const take = ({ nodes }: Face): Int32Array => nodes.filter((node) => !isTaken[same[node]] && ++isTaken[same[node]]);
  return faces
    .toReversed()
    .map((sides) => sides.map(take))
    .reverse();
}

/** Part of the state at some nodes, but for those where the variable's basis is zero. */
function addState(model: Model, law: Law, mesh: Domain["mesh"], name: string, nodes: Int32Array): Field {
  const zeros = mesh.zerosOf(name);
  if (zeros.length === 0) return model.state(name, nodes.length, law.scales[name]);
  const free = nodes.filter((node) => !zeros.includes(node));
  const [state, [zero]] = [model.state(name, free.length, law.scales[name]), model.constant(0)];
  return nodes.map((node) => state[free.indexOf(node)] ?? zero);
}

function at({ rates, properties }: Evaluation, nodes: Int32Array): Evaluation {
  let restricted: Fields | undefined;
  return {
    rates: restrict(rates, nodes),
    get properties() {
      restricted ??= restrict(properties, nodes);
      return restricted;
    },
  };
}

function write(whole: Fields, nodes: Int32Array, values: Fields): void {
  for (const [name, field] of Object.entries(whole))
    for (let i = 0; i < nodes.length; i++) field[nodes[i]] = values[name][i % values[name].length];
}

export function assemble(model: Model, law: Law, domain: Domain): Assembly {
  const { mesh, geometry, joints = [] } = domain;
  const same = sharedNodes(domain);
  // The inside is whatever the faces leave, and has no condition.
  const everywhere: Face = { nodes: slotRange(0, mesh.size), direction: 0, side: 1 };
  const conditions = [[outflow(law), everywhere] as const, ...domain.boundaries];
  const owned = ownedNodes(
    conditions.map(([, face, opposite]) => (opposite ? [face, opposite] : [face])),
    same,
  );

  const values = mapValues(law.scales, () => new Int32Array(mesh.size));
  const boundaries = conditions.map(([condition, face], k) => {
    const [nodes] = owned[k];
    const own: BoundaryNodes = {
      ...face,
      nodes,
      get geometry() {
        return restrict(geometry, nodes);
      },
      state: (name) => addState(model, law, mesh, name, nodes),
    };
    const boundary = condition(own, () => restrict(values, same));
    for (const [s, side] of boundary.sides.entries()) write(values, pick(same, owned[k][s]), side);
    return boundary;
  });

  const flow = restrict(values, same);
  for (const [name, field] of Object.entries(flow)) mesh.locate(model, name, field, domain.modes?.[name]);
  const { rates, properties } = law.evaluate(flow, geometry, (fields, d, order) =>
    mesh.derivatives(model, fields, d, order),
  );
  const inside = { rates: mapValues(rates, (field) => field.slice()), properties };
  for (const [one, other] of joints) {
    if (!law.upwind) throw new Error("This law cannot join blocks");
    const place = { ...one, geometry: restrict(geometry, one.nodes) };
    const outside = restrict(inside.rates, other.nodes);
    const shared = law.upwind(place, restrict(flow, one.nodes), at(inside, one.nodes), outside);
    for (const { nodes } of [one, other]) write(inside.rates, nodes, shared);
  }
  return {
    flow: { ...properties, ...flow },
    rates: boundaries.flatMap((boundary, k) => boundary.close(...owned[k].map((nodes) => at(inside, nodes)))),
  };
}
