import type { Grid } from "../../accuracy/discretisation.js";
import type { Flow, SteadyProblem } from "../../cases/flow.js";
import { describeGas } from "../../cases/gas.js";
import type { MarchProblem } from "../../cases/march.js";
import { refuseTimeKeys } from "../../cases/time-schema.js";
import { type Body, pieceCount, sampleWall } from "../../geometry/bodies/body.js";
import { bodyOf } from "../../geometry/bodies/curve-body.js";
import { checkArcs } from "../../geometry/bodies/jointed.js";
import { type FittedProfile, fitProfile } from "../../geometry/bodies/profile.js";
import type { BodySpec } from "../../geometry/bodies/schema.js";
import { type Layer, layerWarnings } from "../../methods/shock-layer/discretisation.js";
import { onEachPiece } from "../../methods/shock-layer/grid.js";
import { layerInTime } from "../../methods/shock-layer/in-time.js";
import { estimateShock } from "../../methods/shock-layer/nose-guess.js";
import { refuseSubsonicEnd, subsonicEnd } from "../../methods/shock-layer/outflow.js";
import { layerPatch, layerScene, type WallSamples } from "../../methods/shock-layer/scene.js";
import { InputError } from "../../model/input-error.js";
import { fittedProblem, marchedProfile } from "./from-points.js";
import { longBody } from "./long-body.js";
import { errorsOfBalance, momentumImbalance } from "./momentum.js";
import { type BluntBodySpec, type Nose, schema } from "./schema.js";
import { bluntBodyOnGrids } from "./system.js";

/** Above this the nose of a power law is too nearly a point to resolve. */
const SHARPEST_EXPONENT = 0.7;

function refuseSharpNose(exponent: number): void {
  if (exponent <= SHARPEST_EXPONENT) return;
  const cause =
    exponent >= 1 ? "is pointed, so the shock attaches to it" : "is so sharp that the shock all but attaches to it";
  throw new InputError(
    `a nose with exponent ${exponent} ${cause}. A blunt body needs ${SHARPEST_EXPONENT} or less.`,
    "body.exponent",
  );
}

function curveOf(body: BodySpec): { body: Body; profile?: FittedProfile } {
  if (body.shape === "profile") return { body: fitProfile(body).body, profile: fitProfile(body) };
  if ("exponent" in body) refuseSharpNose(body.exponent);
  else if (body.shape !== "sphere" && body.shape !== "ellipse") checkArcs(body);
  return { body };
}

function gridOf({ grid, body }: Nose): Grid | undefined {
  const pieces = pieceCount(body);
  if (!grid || grid.length === pieces + 1) return grid;
  if (grid.length === 2) return onEachPiece(pieces, grid);
  const each = pieces > 1 ? `, or ${pieces + 1}: one for each piece of the wall, and one across` : "";
  throw new InputError(`has ${grid.length} numbers. Give 2${each}.`, "grid");
}

function steady(forced: BluntBodySpec): SteadyProblem<Layer> {
  if (forced.afterbody)
    throw new InputError("is marched, so there is no steady state for this to work on. Remove it.", "afterbody");
  const { body, profile } = curveOf(forced.body);
  const spec = { ...forced, body, freeStream: undefined };
  const estimate = estimateShock(spec);
  const onGrids = bluntBodyOnGrids(spec, estimate);
  const fitted =
    profile &&
    fittedProblem(forced, profile, {
      ...{ isMarched: false, fillets: profile.fillets, rough: onGrids.rough },
      problemOn: (curve) => bluntBodyOnGrids({ ...spec, body: bodyOf(curve, profile.unit) }, estimate),
    });
  const wallAt = (xi: Float64Array): WallSamples => sampleWall(body, xi);
  let isSurveyed = false;
  return {
    ...onGrids,
    tolerance: spec.tolerance,
    grid: gridOf(spec),
    ...fitted,
    leastErrors: (layer, state) => errorsOfBalance(spec, layer, state),
    advice:
      "The usual causes are a Mach number so near 1 that the flow stays subsonic past the end of the body, " +
      "and a nose so sharp or so flat that its shock attaches or its shoulder is a corner. Try a higher mach or a rounder body.",
    review(level) {
      if (isSurveyed || (level && level.discretisation.exitMach(level.state) > 1)) return;
      isSurveyed = true;
      refuseSubsonicEnd(spec);
    },
    checks: (layer, state) => ({
      totalEnthalpy: layer.enthalpyError(state),
      pitotPressure: Math.abs(layer.outputs(state).stagnationPressure / estimate.shock.pitotPressure - 1),
      momentumBalance: momentumImbalance(spec, layer, state),
    }),
    warnings(layer, state) {
      const leaving = layer.exitMach(state);
      if (leaving < 1) throw subsonicEnd(leaving, "Make the body longer, or raise mach.");
      return layerWarnings(spec, layer, state);
    },
    scene: (layer, state, time) => layerScene(layerPatch(layer, state, time, wallAt), estimate.shock),
    shape() {
      const { z, r } = wallAt(Float64Array.from({ length: 241 }, (_, k) => Math.max(1e-30, k / 240)));
      return { x: { label: "z" }, y: { label: "r" }, isTrueShape: true, curves: [{ x: z, y: r }] };
    },
  };
}

/** Keys that ask for the whole body as one steady field. */
const UNMARCHED_KEYS = ["time", "grid", "probes"] as const;

function marched(spec: BluntBodySpec): MarchProblem | undefined {
  const rival = UNMARCHED_KEYS.find((key) => spec[key] !== undefined);
  if (spec.afterbody && rival)
    throw new InputError("does not apply to a body with an afterbody, which is marched. Remove one of them.", rival);
  if (rival) return undefined;
  const { method, maxSteps, ...steadyKeys } = spec;
  refuseTimeKeys(steadyKeys, ["start", "freeStream"], "time");
  const { body, profile } = curveOf(spec.body);
  return profile ? marchedProfile(spec, profile) : longBody({ ...spec, body });
}

function describeBody(body: BodySpec): string {
  if (body.shape === "profile") return `${body.points.length} points${body.file ? ` from ${body.file}` : ""}`;
  return Object.entries(body)
    .filter(([, value]) => typeof value !== "string" && value !== undefined)
    .map(([key, value]) => [key, ...[value].flat().map((entry) => Number(Number(entry).toPrecision(7)))].join(" "))
    .join(", ");
}

export const bluntBody: Flow<typeof schema> = {
  schema,
  describe({ body, symmetry, mach, gas, afterbody }) {
    const name = body.shape === "sphere" && symmetry === "planar" ? "cylinder" : `${symmetry} ${body.shape}`;
    return `Blunt body at Mach ${mach}, ${describeGas(gas)}: ${name} (${describeBody(body)})${afterbody ? `, marched to z = ${afterbody.at(-1)?.to}` : ""}`;
  },
  marched,
  steady,
  inTime: (spec) =>
    layerInTime(
      spec,
      () => steady(spec),
      (grid) => bluntBodyOnGrids({ ...spec, ...curveOf(spec.body) }).discretise(grid),
    ),
};
