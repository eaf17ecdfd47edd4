// A flow's field for ParaView and Tecplot.

import type { Patch } from "../../cases/scene.js";
import { maxNorm } from "../../linalg/vector.js";
import { mapValues } from "../../model/field.js";
import { escaped } from "../../report/markup.js";

const TYPES = new Map<unknown, string>([
  [Float64Array, "Float64"],
  [Int32Array, "Int32"],
  [Uint8Array, "UInt8"],
]);
const [VTK_LINE, VTK_QUAD] = [3, 9];

/** VTK's inline binary form: the byte count and then the bytes, together in base 64. */
function dataArray(attributes: string, values: Float64Array | Int32Array | Uint8Array): string {
  const bytes = Buffer.concat(
    [Uint32Array.of(values.byteLength), values].map((array) =>
      Buffer.from(array.buffer, array.byteOffset, array.byteLength),
    ),
  );
  return `<DataArray type="${TYPES.get(values.constructor)}" ${attributes} format="binary">${bytes.toString("base64")}</DataArray>`;
}

/** Twice the area of a polygon, positive if its corners run anticlockwise. */
function signedArea({ x, y }: Patch, corners: readonly number[]): number {
  const [first, ...rest] = corners;
  const arms = rest.map((corner) => [x[corner] - x[first], y[corner] - y[first]]);
  return arms.slice(1).reduce((sum, [dx, dy], k) => sum + arms[k][0] * dy - arms[k][1] * dx, 0);
}

/** An area below this share of the patch's extent squared is round-off. */
const NO_AREA = 1e-15;

/** Segments of a line, or quadrilaterals that run anticlockwise. Those of no size, as where a fan is born, are left out. */
function cellsIn(patch: Patch): number[][] {
  const { columns, x, y } = patch;
  const rows = x.length / columns;
  const corners = Array.from(
    { length: Math.max(1, rows - 1) * (columns - 1) },
    (_, k) => Math.floor(k / (columns - 1)) * columns + (k % (columns - 1)),
  );
  if (rows === 1) return corners.map((k) => [k, k + 1]).filter(([a, b]) => x[a] !== x[b] || y[a] !== y[b]);
  const least = NO_AREA * Math.max(maxNorm(x), maxNorm(y)) ** 2;
  return corners.flatMap((k) => {
    const cell = [k, k + 1, k + columns + 1, k + columns];
    const area = signedArea(patch, cell);
    return Math.abs(area) > least ? [area > 0 ? cell : cell.reverse()] : [];
  });
}

/** With the points of all the patches numbered in one run, from `first`. */
function cellsOf(patches: readonly Patch[], first: number): number[][] {
  let next = first;
  return patches.flatMap((patch) => {
    const start = next;
    next += patch.x.length;
    return cellsIn(patch).map((cell) => cell.map((corner) => start + corner));
  });
}

/** An unstructured grid. The patches all hold the same quantities. */
export function vtuText(patches: readonly Patch[]): string {
  const all = (part: (patch: Patch) => Float64Array): Float64Array =>
    Float64Array.from(patches.flatMap((patch) => [...part(patch)]));
  const [x, y] = [all((patch) => patch.x), all((patch) => patch.y)];
  const cells = cellsOf(patches, 0);
  const points = new Float64Array(3 * x.length).map((_, k) => [x, y][k % 3]?.[Math.floor(k / 3)] ?? 0);
  const values = mapValues(patches[0].values, (_, name) => all((patch) => patch.values[name]));
  const types = Uint8Array.from(cells, ({ length }) => (length === 2 ? VTK_LINE : VTK_QUAD));
  const offsets = Int32Array.from(cells, ({ length }) => length);
  for (let k = 1; k < offsets.length; k++) offsets[k] += offsets[k - 1];
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian"><UnstructuredGrid>',
    `<Piece NumberOfPoints="${x.length}" NumberOfCells="${cells.length}">`,
    `<Points>${dataArray('NumberOfComponents="3"', points)}</Points>`,
    "<Cells>",
    dataArray('Name="connectivity"', Int32Array.from(cells.flat())),
    dataArray('Name="offsets"', offsets),
    dataArray('Name="types"', types),
    "</Cells><PointData>",
    ...Object.entries(values).map(([name, column]) => dataArray(`Name="${escaped(name)}"`, column)),
    "</PointData></Piece></UnstructuredGrid></VTKFile>\n",
  ].join("\n");
}

export function pvdText(frames: readonly { readonly time: number; readonly file: string }[]): string {
  const sets = frames.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escaped(file)}"/>`);
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="0.1"><Collection>',
    ...sets,
    "</Collection></VTKFile>\n",
  ].join("\n");
}

/** Lines as strips, a twentieth as high as they are long, with the same values at top and bottom. */
function asStrips(lines: readonly Patch[]): Patch[] {
  const ends = lines.flatMap(({ x }) => [x[0], x[x.length - 1]]);
  const height = (Math.max(...ends) - Math.min(...ends)) / 20;
  const twice = (values: Float64Array): Float64Array => Float64Array.from([...values, ...values]);
  return lines.map(({ columns, x, y, values }) => ({
    ...{ columns, x: twice(x), y: twice(y).map((at, i) => (i < columns ? at : at + height)) },
    values: mapValues(values, twice),
  }));
}

/**
 * Tecplot's ASCII form, as one zone of quadrilaterals. A line is widened to a strip, since VTK reads no zone of
 * segments, and meshio no ordered zone.
 */
export function tecplotText(title: string, field: readonly Patch[]): string {
  const patches = field.every(({ columns, x }) => x.length === columns) ? asStrips(field) : field;
  const names = Object.keys(patches[0].values);
  const nodes = patches.flatMap(({ x, y, values }) =>
    Array.from(x, (_, i) =>
      [x[i], y[i], ...names.map((name) => values[name][i])].map((value) => value.toExponential(11)).join(" "),
    ),
  );
  const cells = cellsOf(patches, 1);
  return [
    `TITLE = "${title.replace(/[^\u0020-\u007e]|["\\]/g, " ").slice(0, 200)}"`,
    `VARIABLES = ${["X", "Y", ...names].map((name) => `"${name}"`).join(", ")}`,
    `ZONE NODES = ${nodes.length}, ELEMENTS = ${cells.length}, DATAPACKING = POINT, ZONETYPE = FEQUADRILATERAL`,
    ...nodes,
    ...cells.map((cell) => cell.join(" ")),
    "",
  ].join("\n");
}
