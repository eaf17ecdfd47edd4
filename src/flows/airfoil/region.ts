// The flow round a section, out to a far field that holds its vortex.

import { mirrored } from "../../equations/conservative-euler.js";
import type { AirfoilSection } from "../../geometry/airfoils/section.js";
import { rowMatrix } from "../../linalg/matrix.js";
import type { FlowField } from "../../methods/transonic/field.js";
import type { Closing, Region, RegionModel } from "../../methods/transonic/region.js";
import { leastOf } from "../../model/arithmetic.js";
import type { Field, Fields } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { bendsOf, placeLattice, TURN } from "./map.js";

export interface Stream {
  readonly mach: number;
  /** In degrees. */
  readonly incidence: number;
  readonly gamma: number;
}

// The sizes of the elements in t and η, tuned on NACA sections.
/** The wall turns through about so many radians in one. */
const MOST_TURN = 0.6;
const [AT_TAIL, WIDEST_COLUMN] = [0.03, 0.33];
/** The far field's distance in chords. Ten times as far changes the lift at Mach 0.8 by 2e-5. */
const FAR = 400;

// The stream's pressure and density are 1. The vortex is Prandtl and Glauert's, at the quarter chord.
const farField = pointwise("far field of an airfoil", ["x", "y", "circulation", "mach", "incidence", "gamma"], {
  alpha: "incidence*pi/180",
  speed: "mach*sqrt(gamma)",
  across: "y*cos(alpha) - (x - 0.25)*sin(alpha)",
  swirl: "circulation*speed*sqrt(1 - mach^2)/(2*pi*((x - 0.25)^2 + y^2 - (mach*across)^2))",
  u: "speed*cos(alpha) + swirl*y",
  v: "speed*sin(alpha) - swirl*(x - 0.25)",
  logP: "gamma/(gamma - 1)*log1p((gamma - 1)/(2*gamma)*(speed^2 - u^2 - v^2))",
});

const loads = pointwise(
  "loads on an airfoil",
  ["xMomentum", "yMomentum", "nx", "ny", "x", "y", "mach", "incidence", "gamma"],
  {
    fx: "(xMomentum - nx)/(gamma*mach^2/2)",
    fy: "(yMomentum - ny)/(gamma*mach^2/2)",
    lift: "fy*cos(incidence*pi/180) - fx*sin(incidence*pi/180)",
    drag: "fx*cos(incidence*pi/180) + fy*sin(incidence*pi/180)",
    pitchingMoment: "y*fx - (x - 0.25)*fy",
  },
);

const coefficient = pointwise("pressure coefficient", ["logP", "mach", "gamma"], {
  cp: "expm1(logP)/(gamma*mach^2/2)",
});

/** Where each element's wall is searched for the least pressure. */
const SAMPLES = Array.from({ length: 101 }, (_, k) => k / 100);

const kutta = pointwise("Kutta and Joukowski's circulation", ["lift", "circulation"], {
  misfit: "lift/2 - circulation",
});

function addResults(model: Model, stream: Fields<keyof Stream>, circulation: Field, { edge, feet }: Closing): void {
  const wall = edge("bottom");
  const local = loads(model, { ...wall, ...wall.flux, ...stream });
  const total = (field: Field): Field => model.applyToColumns(rowMatrix(wall.weights), field);
  const lift = total(local.lift);
  model.evolve(circulation, kutta(model, { lift, circulation }).misfit);
  model.constrain(circulation);
  model.output("lift", lift);
  model.output("drag", total(local.drag));
  model.output("pitchingMoment", total(local.pitchingMoment));
  const least = leastOf(model, model.applyToRows(wall.basis.interpolation(SAMPLES), wall.flow.logP));
  model.output("leastPressure", coefficient(model, { ...stream, logP: least }).cp);
  // Of two on one side, the one further back.
  model.output("upperShock", feet.findLast(({ direction }) => direction > 0)?.x ?? model.constant(0));
  model.output("lowerShock", feet.find(({ direction }) => direction < 0)?.x ?? model.constant(0));
}

function shockAtTail(field: FlowField): string | undefined {
  const samples = field.samples(0);
  const side = ["lower", "upper"].find((_, k) =>
    samples.slice(k ? -8 : 0, k ? undefined : 8).every(({ mach }) => mach > 1),
  );
  return (
    side &&
    `The flow along the ${side} side is still supersonic at the tail, so oblique shocks stand there and in the wake. That pattern is not handled. Lower the Mach number or the lift.`
  );
}

export function airfoilRegion(section: AirfoilSection, given: Stream): Region {
  const { mach, incidence, gamma } = given;
  const [speed, alpha] = [mach * Math.sqrt(gamma), (incidence * Math.PI) / 180];
  const bends = bendsOf(section)
    .map(({ t, turning }) => ({ at: TURN - t, size: MOST_TURN / Math.abs(turning) }))
    .filter(({ size }) => size < WIDEST_COLUMN);
  const nose = Math.min(WIDEST_COLUMN, ...bends.map(({ size }) => size));
  const addTo = (model: Model): RegionModel => {
    const stream = {
      mach: model.parameter("mach", mach),
      incidence: model.parameter("incidence", incidence),
      gamma: model.parameter("gas.gamma", gamma),
    };
    const circulation = model.state("circulation", 1);
    return {
      state: circulation,
      place: (lattice) =>
        placeLattice(
          model,
          section,
          lattice,
          lattice.columns.map((t) => (t < Math.PI ? -1 : 1)),
        ),
      outside(name, edge, inside) {
        if (name === "bottom") return mirrored(model, edge, inside);
        const { logP, u, v } = farField(model, { ...edge, ...stream, circulation });
        return { logP, u, v, entropy: model.constant(0) };
      },
      close(closing) {
        addResults(model, stream, circulation, closing);
        model.output("area", section.area(model));
      },
    };
  };
  return {
    span: [0, TURN],
    height: Math.log(4 * FAR),
    isClosed: true,
    isAxisymmetric: false,
    hasAxis: false,
    gamma,
    mach,
    units: { pressure: 1, density: 1 },
    walls: [0],
    anchors: [[Math.PI], []],
    joints: section.joints.map((t) => TURN - t),
    columns: {
      largest: () => WIDEST_COLUMN,
      clusters: [...bends, ...[0, TURN].map((at) => ({ at, size: AT_TAIL, isSingular: true }))],
    },
    rows: {
      largest: (eta) => Math.min(1.8, 0.3 + 0.35 * eta),
      clusters: [
        { at: 0, size: nose / 2 },
        { at: 0, size: AT_TAIL, isSingular: true },
      ],
    },
    outputScales: { lift: 1, drag: 0.1, pitchingMoment: 1, leastPressure: 1, upperShock: 1, lowerShock: 1 },
    derivedOutputs: ["leastPressure", "upperShock", "lowerShock", "area"],
    unhandled: shockAtTail,
    placeOf: (_, t) => `x = ${section.point(TURN - t)[0].toFixed(3)} on the ${t < Math.PI ? "lower" : "upper"} side`,
    aspect: () => 1,
    direction: (t) => (t < Math.PI ? -1 : 1),
    guess: () => ({ logP: 0, u: speed * Math.cos(alpha), v: speed * Math.sin(alpha), entropy: 0 }),
    addTo,
  };
}
