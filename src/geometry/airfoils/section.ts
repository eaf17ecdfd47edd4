// An airfoil's section: its outline, checked and measured.
import type { Point2D } from "../../cases/points.js";
import { rowMatrix } from "../../linalg/matrix.js";
import { product } from "../../model/arithmetic.js";
import { type Field, join } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { numeric } from "../../model/numeric.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import { crossingOf, signedArea } from "../polygon.js";
import { fittedOutline } from "./fitted.js";
import { mappedCircleOutline } from "./karman-trefftz.js";
import { nacaOutline } from "./naca.js";
import type { Outline } from "./outline.js";
import type { SectionSpec } from "./schema.js";

export interface AirfoilSection extends Outline {
  /** What `at` gives, in plain numbers. */
  point(t: number): Point2D;
  /** The least radius of curvature round the nose. */
  readonly noseRadius: number;
  /** Included, in radians; 0 for a cusp. */
  readonly tailAngle: number;
  area(model: Model): Field;
  /** Other fits that the points allow as well. The flows past them show the error that comes from the fit. */
  rivals?(): AirfoilSection[];
}

type PointAt = (t: number) => Point2D;

const SAMPLES = 400;
/** Tail angles smaller than this are round-off. */
const CUSP = 1e-6;

/** ∮ x dy, by Clenshaw-Curtis quadrature on each smooth piece. */
function addArea(model: Model, { at, joints }: Outline): Field {
  const { nodes, weights, derivative } = chebyshevGrid(65);
  const ends = [...new Set([0, ...joints, Math.PI, 2 * Math.PI])].sort((a, b) => a - b);
  const strips = ends.slice(1).map((end, k) => {
    const { x, y } = at(model, model.constant(nodes.map((node) => ends[k] + node * (end - ends[k]))));
    return product(model, x, model.applyToColumns(derivative, y));
  });
  return model.applyToColumns(rowMatrix(strips.flatMap(() => [...weights])), join(...strips));
}

/** From the circles through three points in a row. */
function noseRadiusOf(point: PointAt): number {
  const points = Array.from({ length: 301 }, (_, k) => point(Math.PI + (k - 150) / 400));
  const radii = points.slice(2).map((_, i) => {
    const corners = points.slice(i, i + 3);
    const sides = corners.map(([x, y], k) => Math.hypot(x - corners[(k + 1) % 3][0], y - corners[(k + 1) % 3][1]));
    return (sides[0] * sides[1] * sides[2]) / (4 * Math.abs(signedArea(corners)));
  });
  return Math.min(...radii);
}

/** The angle between the chords from the tail to either side, extrapolated to chords of no length. */
function tailAngleOf(point: PointAt): number {
  const [x, y] = point(0);
  const direction = (t: number): number => Math.atan2(point(t)[1] - y, x - point(t)[0]);
  const between = (t: number): number => direction(t) - direction(2 * Math.PI - t);
  const angle = 2 * between(2e-4) - between(4e-4);
  return Math.abs(angle) < CUSP ? 0 : angle;
}

function faultOf({ point, tailAngle }: AirfoilSection): string | undefined {
  const polygon = Array.from({ length: SAMPLES }, (_, k) => point((2 * Math.PI * k) / SAMPLES));
  if (signedArea(polygon) <= 0) return "the upper side lies below the lower";
  const crossing = crossingOf(polygon) ?? (tailAngle < 0 ? polygon[0] : undefined);
  return crossing && `the section crosses itself at x = ${crossing[0].toFixed(3)}`;
}

function measured(outline: Outline): AirfoilSection {
  const wall = numeric(1, (model, [t]) => {
    const { x, y } = outline.at(model, t);
    return [x, y];
  });
  const point = (t: number): Point2D => {
    const [x, y] = wall([t]);
    return [x, y];
  };
  const area = (model: Model): Field => addArea(model, outline);
  return { ...outline, point, noseRadius: noseRadiusOf(point), tailAngle: tailAngleOf(point), area };
}

function uncheckedSection(body: SectionSpec): AirfoilSection {
  if (body.shape === "naca") return measured(nacaOutline(body));
  if ("centre" in body) return measured(mappedCircleOutline(body));
  const outline = fittedOutline(body);
  const rivals = (): AirfoilSection[] =>
    outline
      .rivals()
      .map(measured)
      .filter((rival) => !faultOf(rival));
  return { ...measured(outline), rivals };
}

export function sectionOf(body: SectionSpec): AirfoilSection {
  const section = uncheckedSection(body);
  const fault = faultOf(section);
  if (!fault) return section;
  const remedy =
    body.upper || body.lower
      ? "Raise the upper weights, or reduce the lower ones: both are added to y."
      : section.fit
        ? "The points there are too few or too scattered for its thickness. Give more, or more digits."
        : "Give it less camber or less thickness.";
  throw new InputError(`${fault}. ${remedy}`, "body");
}
