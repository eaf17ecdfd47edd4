// A flow's field for ParaView and Tecplot.
import type { Patch } from "../../flows/scene.js";
import { escaped } from "./markup.js";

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

function cellsOf({ columns, x }: Patch, first: number): number[][] {
  const rows = x.length / columns;
  return Array.from({ length: Math.max(1, rows - 1) * (columns - 1) }, (_, k) => {
    const corner = first + Math.floor(k / (columns - 1)) * columns + (k % (columns - 1));
    return rows === 1 ? [corner, corner + 1] : [corner, corner + 1, corner + columns + 1, corner + columns];
  });
}

/** An unstructured grid. The patches all hold the same quantities. */
export function vtuText(patches: readonly Patch[]): string {
  const all = (part: (patch: Patch) => Float64Array): Float64Array =>
    Float64Array.from(patches.flatMap((patch) => [...part(patch)]));
  const [x, y] = [all((patch) => patch.x), all((patch) => patch.y)];
  const cells = patches.flatMap((patch, k) =>
    cellsOf(
      patch,
      patches.slice(0, k).reduce((count, before) => count + before.x.length, 0),
    ),
  );
  const points = new Float64Array(3 * x.length).map((_, k) => [x, y][k % 3]?.[Math.floor(k / 3)] ?? 0);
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
    dataArray(
      'Name="types"',
      Uint8Array.from(cells, ({ length }) => (length === 2 ? VTK_LINE : VTK_QUAD)),
    ),
    "</Cells><PointData>",
    ...Object.keys(patches[0].values).map((name) =>
      dataArray(
        `Name="${escaped(name)}"`,
        all(({ values }) => values[name]),
      ),
    ),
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

/** Tecplot's ASCII form, as one zone of finite elements, which more readers take than ordered zones. */
export function tecplotText(title: string, patches: readonly Patch[]): string {
  const names = Object.keys(patches[0].values);
  const nodes = patches.flatMap(({ x, y, values }) =>
    Array.from(x, (_, i) =>
      [x[i], y[i], ...names.map((name) => values[name][i])].map((value) => value.toExponential(11)).join(" "),
    ),
  );
  const cells = patches.flatMap((patch, k) =>
    cellsOf(
      patch,
      patches.slice(0, k).reduce((count, before) => count + before.x.length, 1),
    ),
  );
  const type = cells[0].length === 2 ? "FELINESEG" : "FEQUADRILATERAL";
  return [
    `TITLE = "${title.replace(/[^\u0020-\u007e]|["\\]/g, " ").slice(0, 200)}"`,
    `VARIABLES = ${["X", "Y", ...names].map((name) => `"${name}"`).join(", ")}`,
    `ZONE NODES = ${nodes.length}, ELEMENTS = ${cells.length}, DATAPACKING = POINT, ZONETYPE = ${type}`,
    ...nodes,
    ...cells.map((cell) => cell.join(" ")),
    "",
  ].join("\n");
}
