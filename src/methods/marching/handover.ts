// The flow on the plane through the end of a blunt nose, from a solution that reaches a little beyond that end.
import type { Level } from "../../accuracy/grid-sequence.js";
import { addSurface, type Overhang, pieceCount } from "../../geometry/bodies/body.js";
import { rowMatrix } from "../../linalg/matrix.js";
import { between, difference } from "../../model/arithmetic.js";
import { type Field, type Fields, join, parted, repeatEach, transposeField } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { Trace } from "../../model/trace.js";
import { tracedSteadyState } from "../../solvers/gradient.js";
import { gridOf, interpolate, interpolateEach, zerosOf } from "../interpolant.js";
import type { Layer } from "../shock-layer/discretisation.js";
import type { Handover } from "./body.js";

/** The rays that can reach the plane are smooth, so the layer is sampled once, on so many of them and points on each. */
const [RAYS, ROWS] = [41, 25];

const shockOf = pointwise("shock beside a plane", ["z", "r", "sin", "cos", "h", "plane"], {
  beyond: "z - h*sin - plane",
  radius: "r + h*cos",
});
const offsetOf = pointwise("point of a plane from a wall", ["z", "r", "sin", "cos", "h", "plane", "radius"], {
  behind: "(z - plane)*cos + (r - radius)*sin",
  fraction: "((radius - r)*cos - (plane - z)*sin)/h",
});
// A shock is normal to the jump in velocity.
const streamOf = pointwise("stream through a plane", ["u", "w", "sin", "cos", "speed"], {
  axial: "u*cos - w*sin",
  radial: "u*sin + w*cos",
  theta: "atan2(radial, axial)",
  shockSlope: "(speed - axial)/radial",
});
const slices = pointwise("slice of an overhang", ["logP", "r", "rAlong", "zAlong", "from", "axisymmetric"], {
  force: "(1 - from)*expm1(logP)*(axisymmetric ? r : 1)*rAlong",
  volume: "(1 - from)*(axisymmetric ? pi*r^2 : 2*r)*zAlong",
});
const forceOf = pointwise("force on a nose", ["drag", "speed", "frontalRadius", "axisymmetric", "beyond"], {
  force: "drag*speed^2/2*(axisymmetric ? frontalRadius^2/2 : frontalRadius) - beyond",
});

/** A nose that was solved with an overhang, in a trace. */
export interface SolvedNose {
  readonly level: Level<Layer>;
  readonly overhang: Overhang;
  readonly isAxisymmetric: boolean;
  /** The z of the plane. */
  readonly plane: Field;
  /** The overhang's parameters that are not the case's. */
  readonly sizes: Readonly<Record<string, Field>>;
}

export interface NoseHandover extends Required<Handover> {
  /** Whether the solution reaches the plane's outer end. */
  readonly isCovered: boolean;
  /** The outputs of the solution, which has the overhang; but its `volume` is that ahead of the plane. */
  readonly outputs: Readonly<Record<string, Field>>;
  readonly frontalRadius: Field;
}

/** The wall at some values of xi. */
function wallOf(trace: Trace, nose: SolvedNose, xi: Float64Array): Fields<"z" | "r" | "sin" | "cos"> {
  const model = new Model();
  const { z, r, sinSlope, cosSlope } = addSurface(model, nose.overhang.body).at(xi);
  const system = model.build();
  const parameters = trace.parametersOf(system, nose.sizes);
  return byName(["z", "r", "sin", "cos"], trace.call(system, join(), [z, r, sinSlope, cosSlope], { parameters }));
}

export function handoverOf(trace: Trace, nose: SolvedNose): NoseHandover {
  const { level, overhang, plane } = nose;
  const { system, fields, nodes, fractionAt, stream, frontalRadius: widest } = level.discretisation.built;
  const parameters = trace.parametersOf(system, nose.sizes);
  const [speed, frontalRadius, named, ...layer] = trace.call(
    system,
    tracedSteadyState(trace, { ...level, system }, parameters),
    [stream.speed, widest, system.tape.layout.outputs, fields.h, fields.logP, fields.u, fields.w, fields.entropy],
    { parameters },
  );
  const outputs = byName(system.outputNames, parted(named, named.length));

  // From here on a place along the wall runs from 0, at this xi, to 1, at the end of the overhang.
  const lowest = (overhang.givenEnd + 1 - 1 / pieceCount(overhang.body)) / 2;
  const [xi, eta] = [gridOf(RAYS).nodes.map((place) => lowest + place * (1 - lowest)), gridOf(ROWS).nodes];
  const [h, ...onRays] = layer.map((field) => trace.applyToRows(nodes.along.interpolation(xi), field));
  const flow = onRays.flatMap((field) => parted(trace.applyToColumns(nodes.across.interpolation(eta), field), ROWS));
  const fractions = Array.from(eta, (row) => trace.constant(xi.map((ray) => fractionAt(ray, row))));
  const wall = { ...wallOf(trace, nose, xi), h };
  const shock = shockOf(trace, { ...wall, plane });
  const [end, top] = [difference(trace, wall.z, plane), shock.beyond].map((miss) => zerosOf(trace, [miss]));
  const [r] = interpolate(trace, [wall.r], end);
  const [beyond, shockRadius] = interpolate(trace, [shock.beyond, shock.radius], top);

  const flowAt = (shares: ArrayLike<number>): { values: Field[]; shockSlope: Field } => {
    const [radius, count] = [between(trace, r, shockRadius, shares), shares.length];
    // A point's ray is the one whose foot lies neither behind it nor ahead, along the wall.
    const { behind } = offsetOf(trace, { ...wall, plane, radius: repeatEach(radius, RAYS) });
    const rays = zerosOf(trace, parted(behind, count));
    const foot = byName(Object.keys(wall) as (keyof typeof wall)[], interpolate(trace, Object.values(wall), rays));
    // For each quantity and each point in turn, its values along the point's ray.
    const alongRays = (rows: readonly Field[]): Field[] =>
      parted(join(...interpolate(trace, rows, rays)), rows.length / ROWS).flatMap((own) =>
        parted(transposeField(own, ROWS), count),
      );
    const { fraction } = offsetOf(trace, { ...foot, plane, radius });
    const misses = difference(trace, join(...alongRays(fractions)), repeatEach(fraction, ROWS));
    const heights = zerosOf(trace, parted(misses, count));
    const [logP, u, w, entropy] = parted(interpolateEach(trace, alongRays(flow), heights), 4);
    const { theta, shockSlope } = streamOf(trace, { ...foot, u, w, speed });
    return { values: [logP, theta, entropy], shockSlope };
  };

  // The force and the volume of the overhang are taken off those of the solution.
  const axisymmetric = trace.constant(Number(nose.isAxisymmetric));
  const slopes = [wall.r, wall.z].map((field) => trace.applyToColumns(gridOf(RAYS).derivative, field));
  const overhanging = between(trace, end, trace.constant(1), eta);
  const [logP, radii, rAlong, zAlong] = interpolate(trace, [flow[0], wall.r, ...slopes], overhanging);
  const { force, volume } = slices(trace, { logP, r: radii, rAlong, zAlong, from: end, axisymmetric });
  const weights = rowMatrix(gridOf(ROWS).weights);
  const [forceBeyond, volumeBeyond] = [force, volume].map((field) => trace.applyToColumns(weights, field));
  return {
    ...{ z: plane, r, frontalRadius, isCorner: true },
    isCovered: Math.abs(trace.value(beyond)) <= 1e-9 * trace.value(shockRadius),
    ...forceOf(trace, { drag: outputs.drag, speed, frontalRadius, axisymmetric, beyond: forceBeyond }),
    layer: { shockRadius, shockSlope: flowAt([1]).shockSlope, at: (shares) => flowAt(shares).values },
    outputs: { ...outputs, volume: difference(trace, outputs.volume, volumeBeyond) },
  };
}
