// The plane outside a section, from the outside of a near-circle, by Kármán and Trefftz's map.
import type { AirfoilSection } from "../../geometry/airfoils/section.js";
import { dot } from "../../linalg/vector.js";
import type { Lattice } from "../../methods/transonic/region.js";
import { difference } from "../../model/arithmetic.js";
import { type Field, type Fields, first, join, mapValues, pick, slotRange } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";

const POLES = ["xTail", "yTail", "xNose", "yNose", "power"] as const;

// (ζ − 1)/(ζ + 1) = w, where w to the power is (z − tail)/(z − nose). `side` is 1 above and −1 below, and sets the branch.
const opened = builtInKernel(
  "section to near-circle",
  ["x", "y", "side", ...POLES],
  ["re", "im"],
  (given) =>
    derive(given, {
      dot: "(x - xTail)*(x - xNose) + (y - yTail)*(y - yNose)",
      cross: "(y - yTail)*(x - xNose) - (x - xTail)*(y - yNose)",
      angle: "(side*pi/2 + atan2(-side*dot, side*cross))/power",
      size: "exp(log(((x - xTail)^2 + (y - yTail)^2)/((x - xNose)^2 + (y - yNose)^2))/(2*power))",
      below: "1 - 2*size*cos(angle) + size^2",
      re: "(1 - size^2)/below",
      im: "2*size*sin(angle)/below",
    }),
  "final",
);

// The point of the near-circle is turned and scaled about a centre, and mapped back.
const closed = builtInKernel(
  "near-circle to section",
  ["re", "im", "eta", "t", "tWall", "reCentre", "imCentre", ...POLES],
  ["x", "y"],
  (given) =>
    derive(given, {
      c: "exp(eta)*cos(tWall - t)",
      s: "exp(eta)*sin(tWall - t)",
      a: "reCentre + c*(re - reCentre) - s*(im - imCentre)",
      b: "imCentre + s*(re - reCentre) + c*(im - imCentre)",
      angle: "power*atan2(2*b, a^2 + b^2 - 1)",
      size: "exp(power/2*log(((a - 1)^2 + b^2)/((a + 1)^2 + b^2)))",
      p: "1 - size*cos(angle)",
      q: "size*sin(angle)",
      x: "xNose + ((xTail - xNose)*p - (yTail - yNose)*q)/(p^2 + q^2)",
      y: "yNose + ((yTail - yNose)*p + (xTail - xNose)*q)/(p^2 + q^2)",
    }),
  "final",
);

export const TURN = 2 * Math.PI;

/** How the wall bends at one t of the section's own. */
export interface Bend {
  readonly t: number;
  /** The rate at which its direction turns with t, and with the distance along it. */
  readonly turning: number;
  readonly curvature: number;
}

const STEP = TURN / 400;

/** All round the section, but for its tail. */
export function bendsOf({ point }: AirfoilSection): Bend[] {
  const points = Array.from({ length: 401 }, (_, k) => point(k * STEP));
  const chords = points.slice(1).map(([x, y], k) => [x - points[k][0], y - points[k][1]]);
  return chords.slice(5, -4).map(([dx, dy], k) => {
    const [ex, ey] = chords[k + 4];
    const angle = Math.atan2(ex * dy - ey * dx, ex * dx + ey * dy);
    return {
      t: (k + 5) * STEP,
      turning: angle / STEP,
      curvature: (2 * angle) / (Math.hypot(dx, dy) + Math.hypot(ex, ey)),
    };
  });
}

/** The map's poles: the tail, and a point half the nose's radius inside where it bends most. */
function polesOf(section: AirfoilSection): Record<(typeof POLES)[number], number> {
  const { point, noseRadius, tailAngle } = section;
  const bends = bendsOf(section).filter((bend) => Math.abs(bend.t - Math.PI) < 1);
  const weights = bends.map(({ curvature }) => Math.max(0, curvature) ** 4);
  const t =
    dot(
      weights,
      bends.map((bend) => bend.t),
    ) / weights.reduce((sum, weight) => sum + weight);
  const [[xTail, yTail], [x, y], ahead, behind] = [0, t, t - STEP, t + STEP].map(point);
  const [dx, dy] = [behind[0] - ahead[0], behind[1] - ahead[1]];
  const inset = noseRadius / 2 / Math.hypot(dx, dy);
  return { xTail, yTail, xNose: x - inset * dy, yNose: y + inset * dx, power: 2 - tailAngle / Math.PI };
}

/** The centre of the near-circle's bounding box. */
function centreOf(section: AirfoilSection, poles: ReturnType<typeof polesOf>): Record<"reCentre" | "imCentre", number> {
  const points = Array.from({ length: 63 }, (_, k) => {
    const [x, y] = section.point((TURN * (k + 1)) / 64);
    return opened.at({ ...poles, x, y, side: k < 32 ? 1 : -1 });
  });
  const middle = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  return { reCentre: middle([1, ...points.map(({ re }) => re)]), imCentre: middle(points.map(({ im }) => im)) };
}

/** t runs clockwise, from the tail along the lower side, so that t and η are right-handed. η is the log of the radius. */
export function placeLattice(
  model: Model,
  section: AirfoilSection,
  { t, eta, walls: [tWall] }: Lattice,
  sides: readonly number[],
): Fields<"x" | "y"> {
  const wall = section.at(model, difference(model, model.constant(TURN), tWall));
  const fixed = polesOf(section);
  const constants = mapValues({ ...fixed, ...centreOf(section, fixed) }, (value) => model.constant(value));
  const poles = { ...constants, xTail: first(wall.x), yTail: first(wall.y) };
  const inner = (field: Field): Field => field.subarray(1, -1);
  const { re, im } = model.map(opened, { ...mapValues(wall, inner), ...poles, side: inner(model.constant(sides)) });
  const [one, zero] = [model.constant(1), model.constant(0)];
  const off = slotRange(tWall.length, t.length - tWall.length);
  const outer = model.map(closed, {
    ...poles,
    ...{ re: join(one, re, one), im: join(zero, im, zero) },
    ...{ eta: pick(eta, off), t: pick(t, off), tWall },
  });
  return mapValues(outer, (field, name) => join(wall[name], field));
}
