// Brings a fitted wall to a sharp tail.
import { raised, seriesAt, type WallSeries } from "./series.js";

/** The longest continuation of a blunt tail, in chords. */
const LONGEST = 0.02;

const thicknessAt = (series: WallSeries, s: number): number => seriesAt(series, s).y - seriesAt(series, -s).y;

export const baseOf = (series: WallSeries): number => thicknessAt(series, 1);

/** How fast the thickness falls with x at the tail. */
function taperOf(series: WallSeries): number {
  const [upper, lower] = [1, -1].map((s) => seriesAt(series, s));
  return lower.dy / lower.dx - upper.dy / upper.dx;
}

/** The x at which the tangents at a blunt tail meet, if that is near. */
export function meetingOf(series: WallSeries): number | undefined {
  const reach = baseOf(series) / taperOf(series);
  return reach > 0 && reach <= LONGEST ? series.tail + reach : undefined;
}

/** Takes the base's thickness off as x^4.5, or as a higher power if the sides spread. The camber line is kept. */
export function thinnedToPoint(series: WallSeries): WallSeries {
  const base = baseOf(series);
  const power = 9 + 2 * Math.ceil(Math.min(30, Math.max(0, (-2 * taperOf(series)) / base) || 0));
  return raised(series, (s) => (-base / 2) * s ** power);
}

/** A fit to a cusp may cross itself by about the points' scatter. This adds twice the thickness that parts its sides. */
export function uncrossed(series: WallSeries): WallSeries {
  const wedge = (s: number): number => s ** 9 * (1 - s * s);
  const stations = Array.from({ length: 100 }, (_, k) => Math.cos(0.5 * ((k + 0.5) / 100) ** 1.5));
  const needed = Math.max(-taperOf(series), ...stations.map((s) => -thicknessAt(series, s) / wedge(s)));
  return needed > 0 ? raised(series, (s) => needed * wedge(s)) : series;
}

export function hasThickness(series: WallSeries): boolean {
  return Array.from({ length: 199 }, (_, k) => Math.cos((Math.PI * (k + 1)) / 400)).every(
    (s) => thicknessAt(series, s) > 0,
  );
}
