// The system of a region on one mesh: the flow, its means on the faces, and the shocks' lines.
import { conserve } from "../../blocks/conservation.js";
import type { ElementMetric, Elements } from "../../blocks/elements.js";
import { restrict } from "../../blocks/mesh.js";
import { conservativeEuler, type EulerSetting, type FlowFields } from "../../equations/conservative-euler.js";
import { type Field, type Fields, join, mapValues, pick, slotRange } from "../../model/field.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { EmbeddedShock } from "./layout.js";
import type { MovingMesh } from "./moving-mesh.js";
import type { EdgeName, EdgeNodes, Foot, WallIndex } from "./region.js";
import { shockRates, sidesOf } from "./shock-motion.js";
import { capturingViscosity, spectralViscosity } from "./viscosity.js";

export interface Built {
  readonly system: TapeSystem;
  readonly flow: FlowFields;
  readonly means: FlowFields;
  /** Of the face nodes that elements share: one side, and then the other. */
  readonly sides: FlowFields;
  readonly shifts: Field;
  /** The region's own state. */
  readonly own: Field;
  readonly metric: ElementMetric;
  readonly lattice: Fields<"x" | "y">;
}

/** The least speed of a wave in Roe's flux, over that of sound. It makes the flux smooth. */
const SMOOTHING = 0.05;
/** Along a shock's line it is this share of the strength that is not fitted, so that a jump there stays sharp. */
const SMOOTHING_ON_LINE = 0.1;
/** Below this Mach number the flux's damping is scaled down with it. */
const LOW_MACH = 0.3;

const area = pointwise("area of an element", ["xXi", "yXi", "xEta", "yEta"], { area: "xXi*yEta - xEta*yXi" });

/** The face nodes on the edges of the rectangle, and the pairs that lie within it. */
function facesOf(
  elements: Elements,
  isClosed: boolean,
): { edges: Partial<Record<EdgeName, Int32Array>>; joints: [Int32Array, Int32Array] } {
  const [columns, rows] = [slotRange(0, elements.columns), slotRange(0, elements.rows)];
  const before = isClosed ? columns : columns.subarray(0, -1);
  const after = before.map((i) => (i + 1) % columns.length);
  return {
    edges: {
      bottom: elements.faceNodes(1, -1, columns, [0]),
      top: elements.faceNodes(1, 1, columns, rows.subarray(-1)),
      ...(isClosed
        ? {}
        : { start: elements.faceNodes(0, -1, [0], rows), end: elements.faceNodes(0, 1, columns.subarray(-1), rows) }),
    },
    joints: [
      join(elements.faceNodes(0, 1, before, rows), elements.faceNodes(1, 1, columns, rows.subarray(0, -1))),
      join(elements.faceNodes(0, -1, after, rows), elements.faceNodes(1, -1, columns, rows.subarray(1))),
    ],
  };
}

/** How Roe's flux treats each face. */
function dampingOf(
  { region, elements, lines }: MovingMesh,
  outlet: Int32Array | undefined,
  viscosity: number,
): Record<keyof EulerSetting["waves"], Float64Array | number> {
  const slowness = lines.length > 0 || viscosity > 0 ? 1 : Math.min(1, region.mach / LOW_MACH);
  const [hasSlow, hasFast, smoothing] = [1, 1, SMOOTHING * slowness].map((value) =>
    new Float64Array(4 * elements.count * elements.order).fill(value),
  );
  for (const line of lines) {
    const [ahead, behind] = sidesOf(elements, line);
    const whole = join(...sidesOf(elements, { ...line, rows: [...slotRange(0, elements.rows)] }));
    for (const node of whole) smoothing[node] = Math.min(SMOOTHING, SMOOTHING_ON_LINE * (line.shock.remainder || 1));
    for (const node of ahead) hasSlow[node] = 0;
    for (const node of behind) hasFast[node] = 0;
  }
  // Nothing may come upstream from an outlet that is supersonic.
  for (const node of outlet ?? []) smoothing[node] = 1e-6;
  return { hasSlow, hasFast, smoothing, lowMach: slowness };
}

/**
 * `x` is on the lattice. A wall with no fitted shock gives the place of one too weak to fit, if it has that. It is no
 * result, but the next mesh may fit it, and its error is then judged from this.
 */
function feetOf({ region, layout, elements: { columns, rows, order }, lines }: MovingMesh, x: Field): Foot[] {
  const footOf = ({ direction, foot }: EmbeddedShock, wall: WallIndex): Foot => {
    const point = (wall * rows * (columns * order + 1) + layout.columns.indexOf(foot)) * order;
    return { wall, direction, x: pick(x, [point]) };
  };
  const fitted = lines.flatMap((line) =>
    region.walls.filter((wall) => line.rows.includes(wall * (rows - 1))).map((wall) => footOf(line.shock, wall)),
  );
  const weak = layout.shocks.filter(
    (shock) => !fitted.some(({ wall, direction }) => wall === shock.wall && direction === shock.direction),
  );
  return [...fitted, ...weak.map((shock) => footOf(shock, shock.wall))];
}

/** `viscosity` is 0 in an answer. */
export function buildSystem(mesh: MovingMesh, viscosity: number): Built {
  const { region, elements, lines } = mesh;
  const { order, basis } = elements;
  const model = new Model();
  const gamma = model.parameter("gas.gamma", region.gamma);
  const own = region.addTo(model);
  const shifts = model.state("shock", mesh.unknowns, Math.max(1e-12, ...lines.map(({ shock }) => shock.size)));
  const lattice = own.place(mesh.lattice(model, shifts));
  const { metric, faces } = elements.metrics(model, lattice);
  model.requirePositive(area(model, metric).area, "the mesh has folded");

  const { edges, joints } = facesOf(elements, region.isClosed);
  const edgeOf = (nodes: Int32Array): EdgeNodes => ({
    ...restrict(faces, nodes),
    basis,
    weights: Array.from(nodes, (node) => basis.weights[node % order]),
  });

  const law = conservativeEuler(model, elements, {
    ...{ gamma, metric, faces, isAxisymmetric: region.isAxisymmetric },
    waves: mapValues(dampingOf(mesh, edges.end, viscosity), (values) => model.constant(values)),
    viscous: viscosity > 0 ? capturingViscosity(model, mesh, gamma, viscosity) : spectralViscosity(model, mesh, gamma),
  });
  const { flow, means, traces, faceFlux } = conserve(
    model,
    law,
    elements,
    joints,
    Object.entries(edges).map(([name, nodes]) => ({
      nodes,
      outside: (inside) => own.outside(name as EdgeName, edgeOf(nodes), inside),
    })),
  );

  for (const line of lines)
    model.evolve(
      shifts.subarray(line.start, line.start + line.heights.length),
      shockRates(model, mesh, line, { shifts, traces, faces, gamma }),
    );
  own.close({
    edge(name) {
      const nodes = edges[name] as Int32Array;
      return { ...edgeOf(nodes), flux: restrict(faceFlux, nodes), flow: restrict(traces, nodes) };
    },
    feet: feetOf(mesh, lattice.x),
  });
  const sides = restrict(traces, join(...joints));
  return { system: model.build(), flow, means, sides, shifts, own: own.state ?? new Int32Array(0), metric, lattice };
}
