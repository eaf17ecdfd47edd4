// What a flow shows of a solution, as plain data. Files and pictures are made from it.

/** Columns by their headings. */
export type Table = Readonly<Record<string, readonly (number | string)[]>>;

/** Values on a structured mesh, row by row. A flow along a line has one row. */
export interface Patch {
  readonly columns: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly values: Readonly<Record<string, Float64Array>>;
}

export interface Curve {
  /** For the legend. */
  readonly label?: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Text to set beside some of the points, by their indices. */
  readonly captions?: readonly (readonly [index: number, text: string])[];
  /** `solid` is the default. `body` is filled, `bold` and `thin` are black, and `marked` is a line with dots. */
  readonly style?: "solid" | "dashed" | "dots" | "marked" | "bold" | "thin" | "body" | "bars";
}

export interface Axis {
  readonly label: string;
  readonly isLogarithmic?: boolean;
  /** Whether it runs from high to low, as one of Cp does. */
  readonly isReversed?: boolean;
  /** Names for the places 0, 1, 2 and so on. */
  readonly names?: readonly string[];
}

export interface Figure {
  /** Of its file. */
  readonly name: string;
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly curves: readonly Curve[];
  /** Whether a unit is equally long on both axes. */
  readonly isTrueShape?: boolean;
  /** Filled contours of one of the patches' values, and perhaps one contour of another as a line. */
  readonly shading?: {
    readonly patches: readonly Patch[];
    readonly of: string;
    readonly label: string;
    readonly isSigned?: boolean;
    readonly line?: { readonly of: string; readonly at: number; readonly label: string };
  };
}

export interface Scene {
  readonly tables: Readonly<Record<string, Table>>;
  readonly patches: readonly Patch[];
  readonly figures: readonly Figure[];
  /** The flow at some times of a run. */
  readonly frames?: readonly { readonly time: number; patches(): readonly Patch[] }[];
}

/** Points with each gap cut into equal parts, so that there are at least so many. */
export function subdivided(points: ArrayLike<number>, least: number): Float64Array {
  const parts = Math.max(2, Math.ceil(least / (points.length - 1)));
  return Float64Array.from({ length: (points.length - 1) * parts + 1 }, (_, k) => {
    const [gap, share] = [Math.floor(k / parts), (k % parts) / parts];
    return share === 0 ? points[gap] : points[gap] + share * (points[gap + 1] - points[gap]);
  });
}

export function rowOf({ columns, x, y, values }: Patch, row: number): Record<string, number[]> {
  const start = row < 0 ? x.length + row * columns : row * columns;
  return Object.fromEntries(
    Object.entries({ x, y, ...values }).map(([name, all]) => [name, [...all.subarray(start, start + columns)]]),
  );
}

/** A table as a patch along the x axis. */
export function patchAlong(table: Readonly<Record<string, readonly number[]>>, along: string): Patch {
  const { [along]: x, ...others } = table;
  const values = Object.fromEntries(Object.entries(others).map(([name, column]) => [name, Float64Array.from(column)]));
  return { columns: x.length, x: Float64Array.from(x), y: new Float64Array(x.length), values };
}

/** One figure for each of some columns of a table, against another. `labels` names the axes. */
export function profileFigures(
  table: Readonly<Record<string, readonly number[]>>,
  along: string,
  labels: Readonly<Record<string, string>>,
): Figure[] {
  return Object.keys(labels)
    .filter((name) => name !== along)
    .map((name) => ({
      name,
      title: labels[name].split(",")[0],
      x: { label: labels[along] },
      y: { label: labels[name] },
      curves: [{ x: table[along], y: table[name] }],
    }));
}

/** Contours of Mach number and pressure, with the sonic line. The labels are a body's, unless others are given. */
export function contourFigures(
  patches: readonly Patch[],
  curves: readonly Curve[],
  { x = "z", y = "r", pressure = "p/p∞" }: Partial<Record<"x" | "y" | "pressure", string>> = {},
): Figure[] {
  const line = { of: "mach", at: 1, label: "sonic line" };
  return [
    ["mach", "Mach number", "M"],
    ["pressure", "Pressure", pressure],
  ].map(([name, title, label]) => ({
    ...{ name, title, x: { label: x }, y: { label: y }, isTrueShape: true, curves },
    shading: { patches, of: name, label, line },
  }));
}

/** The scene of a flow along one coordinate, from a table of it. */
export function profileScene(profile: Record<string, number[]>, along: string, labels: Record<string, string>): Scene {
  return {
    tables: { profile },
    patches: [patchAlong(profile, along)],
    figures: profileFigures(profile, along, labels),
  };
}

export function columnsFrom<Value>(rows: readonly Readonly<Record<string, Value>>[]): Record<string, Value[]> {
  return Object.fromEntries(Object.keys(rows[0] ?? {}).map((name) => [name, rows.map((row) => row[name])]));
}
