// The radius of curvature of a sphere's bow shock on the axis, for flows that cannot find it themselves.
import { GridSequence } from "../../accuracy/grid-sequence.js";
import { multiply, rowsOf } from "../../linalg/matrix.js";
import { first } from "../../model/field.js";
import { memoised } from "../../model/memoised.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { outputGradients } from "../../solvers/gradient.js";
import type { Flight } from "./gas.js";
import { type NoseParts, noseOnGrids } from "./nose.js";

/** A sphere's `stretch` and `turning` are the same everywhere. `bend` is ∂²h/∂xi². */
const shockRadius = pointwise("shock radius", ["h", "bend", "stretch", "turning"], {
  distance: "stretch/turning + h",
  radius: "distance^2/(distance - bend/turning^2)",
});

function addRadius(model: Model, { nodes, fields: { h }, wall }: NoseParts): void {
  const [{ derivative }] = nodes.along.pieces;
  const bend = model.applyToColumns(multiply(rowsOf(derivative, 0, 1), derivative), h);
  const onAxis = { h: first(h), bend, stretch: first(wall.stretch), turning: first(wall.turning) };
  model.output("shockRadius", shockRadius(model, onAxis).radius);
}

/** The radius over the sphere's, its derivatives by the flight's parameters, and its relative error. */
export interface InviscidShock {
  readonly radius: number;
  readonly slopes: readonly { readonly key: string; readonly at: number; readonly slope: number }[];
  readonly error: number;
}

export const inviscidShock = memoised((flight: Flight, tolerance: number): InviscidShock => {
  // A shorter sphere is solved sooner, but must still reach supersonic flow.
  const body = {
    shape: "sphere",
    radius: 1,
    angle: flight.mach > 3 && (flight.gas.gamma ?? 1.4) <= 1.7 ? 65 : 90,
  } as const;
  const sphere = noseOnGrids({ ...flight, body, symmetry: "axisymmetric" }, addRadius);
  const { solution, error } = new GridSequence(sphere).resolve({ tolerance });
  const { system } = solution.discretisation;
  const keys = Object.keys(system.parameters);
  const [gradient] = outputGradients({ ...solution, system }, [0], [...keys.keys()]);
  const slopes = keys.map((key, k) => ({ key, at: system.parameters[key], slope: gradient[k] }));
  return { radius: solution.outputs[0], error, slopes: slopes.filter(({ key }) => !key.startsWith("body.")) };
}, 4);
