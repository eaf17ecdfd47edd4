// The figures of a sweep.

import { thinned } from "../../cases/points.js";
import type { Curve, Figure } from "../../cases/scene.js";
import { leadingNames } from "./result-names.js";
import type { SweepLayout, SweepRow } from "./summary.js";

const MOST_CURVES = 7;
const MOST_FIGURES = 8;
const MOST_ROWS = 3000;
const MOST_MARKED = 60;
/** A polar gives the incidence at so many points, over all its curves, and at least at the ends of each. */
const MOST_CAPTIONS = 9;

/** The rows of one curve, in order along it. */
interface RowGroup {
  readonly label: string;
  readonly members: readonly SweepRow[];
  readonly isScattered?: boolean;
}

const numberIn = (values: SweepRow["results"], name: string): number => Number(values[name] ?? Number.NaN);

/** A group for each setting of the other keys, if those are few. */
function groupsAlong(along: string, keys: readonly string[], rows: readonly SweepRow[]): RowGroup[] {
  const labelOf = ({ inputs }: SweepRow): string =>
    keys
      .filter((key) => key !== along)
      .map((key) => `${key} = ${inputs[key]}`)
      .join(", ");
  const labels = [...new Set(rows.map(labelOf))];
  const shown = rows
    .filter((_, i) => i % Math.ceil(rows.length / MOST_ROWS) === 0)
    .sort((a, b) => Number(a.inputs[along]) - Number(b.inputs[along]));
  return labels.length > MOST_CURVES
    ? [{ label: "", members: shown, isScattered: true }]
    : labels.map((label) => ({ label, members: shown.filter((row) => labelOf(row) === label) }));
}

function curveOf({ label, isScattered }: RowGroup, x: readonly number[], y: readonly number[]): Curve {
  // A line alone would not show a value that stands between two gaps.
  const hasLoneValue = y.some((value, i) => Number.isFinite(value) && ![y[i - 1], y[i + 1]].some(Number.isFinite));
  return { label, x, y, style: isScattered ? "dots" : y.length > MOST_MARKED && !hasLoneValue ? "solid" : "marked" };
}

function varies(name: string, rows: readonly SweepRow[]): boolean {
  const having = rows.filter(({ results }) => typeof results[name] === "number");
  if (having.length > 0 && rows.some(({ results }) => results[name] === null)) return true;
  return having.some(
    ({ results, errors }) => Math.abs(Number(results[name]) - Number(having[0].results[name])) > errors[name],
  );
}

function polarFigures(keys: readonly string[], rows: readonly SweepRow[]): Figure[] {
  const key = keys.find((name) => name === "incidence" || name === "parameters.incidence");
  if (!key) return [];
  const having = rows.filter(({ inputs, results }) =>
    [inputs[key], results.lift, results.drag].every((value) => typeof value === "number"),
  );
  if (new Set(having.map(({ inputs }) => inputs[key])).size < 2) return [];
  const angleOf = ({ inputs }: SweepRow): string =>
    `${Number(numberIn(inputs, key).toFixed(6))}${key === "incidence" ? "°" : ""}`.replace("-", "−");
  // Without a shock the drag is zero, and its errors would fill the whole axis.
  const dragOf = ({ results, errors }: SweepRow): number =>
    Math.abs(numberIn(results, "drag")) < errors.drag ? 0 : numberIn(results, "drag");
  const groups = groupsAlong(key, keys, having);
  const curves = groups.map((group): Curve => {
    const { members, isScattered } = group;
    const count = Math.max(2, Math.floor(MOST_CAPTIONS / groups.length));
    const captioned = isScattered ? [] : thinned([...members.keys()], count);
    const lifts = members.map(({ results }) => numberIn(results, "lift"));
    return { ...curveOf(group, members.map(dragOf), lifts), captions: captioned.map((i) => [i, angleOf(members[i])]) };
  });
  const ordered = having.toSorted((a, b) => numberIn(a.inputs, key) - numberIn(b.inputs, key));
  const title = `Polar: lift against drag, for incidence from ${thinned(ordered, 2).map(angleOf).join(" to ")}`;
  return [{ name: "polar", title, x: { label: "drag" }, y: { label: "lift" }, curves }];
}

/** Any polar, and then each result against the input that changes most often. */
export function sweepFigures({ columns, keyCount, isTrajectory }: SweepLayout, rows: readonly SweepRow[]): Figure[] {
  const keys = isTrajectory ? [] : columns.slice(0, keyCount);
  const variety = (key: string): number =>
    new Set(rows.map(({ inputs }) => inputs[key]).filter((value) => typeof value === "number")).size;
  const along = isTrajectory ? "time" : keys.toReversed().sort((a, b) => variety(b) - variety(a))[0];
  const groups = groupsAlong(along, keys, rows);
  const figures = leadingNames(rows)
    .filter((name) => varies(name, rows))
    .slice(0, MOST_FIGURES)
    .map((name) => ({
      ...{ name: `sweep-${name}`, title: `${name} against ${along}`, x: { label: along }, y: { label: name } },
      curves: groups.map((group) =>
        curveOf(
          group,
          group.members.map(({ inputs }) => numberIn(inputs, along)),
          group.members.map(({ results }) => numberIn(results, name)),
        ),
      ),
    }));
  return [...polarFigures(keys, rows), ...figures];
}

export function loadFigure(name: string, running: Curve): Figure {
  return { name, title: `${name} so far`, x: { label: "time" }, y: { label: name }, curves: [running] };
}
