// A case may name a table in place of a shape. Its points are put into the case, which then stands by itself.
import { resolve } from "node:path";
import * as z from "zod/mini";
import { valueAt, withKey } from "../cases/keys.js";
import { check, choice, expecting, group } from "../cases/schema.js";
import { InputError } from "../model/input-error.js";
import { sectionForm, sectionIn } from "./section-table.js";
import { isCoordinate, shapeIn, type TableShape } from "./tables/columns.js";
import { column, fileKeys } from "./tables/file-keys.js";
import { readTable } from "./tables/table.js";

const wallForm = group({
  ...fileKeys,
  columns: z.optional(group({ x: column, y: column, r: column, diameter: column, area: column })),
});

/** The forms that only a case file may have, by the key that they stand under. */
export const fileForms = {
  body: group({
    ...fileKeys,
    shape: z.optional(choice(["profile"])),
    axis: z.optional(z.number(expecting("the r of the axis"))),
  }),
  area: group(fileKeys),
  lower: wallForm,
  upper: wallForm,
};

/** The one problem that takes each. */
export const takenBy: Readonly<Record<string, string>> = {
  body: "blunt-body",
  area: "duct",
  lower: "channel",
  upper: "channel",
};

/** What may stand beside x. The first is what a table with no header holds. */
const SECOND_COLUMNS = {
  body: ["r", "diameter"],
  area: ["area", "r", "diameter"],
  lower: ["y", "r", "diameter", "area"],
  upper: ["y", "r", "diameter", "area"],
} as const;

/** A duct or a channel in SI, as one with a temperature is, has its lengths in metres whatever the table's unit. */
function contourOf({ points, quantity, metres = 1, notes }: TableShape, data: unknown): object {
  const isSi = ["inlet.totalTemperature", "gas.cp"].some((key) => valueAt(data, key) !== undefined);
  if (!isSi || metres === 1) return { points, quantity, notes };
  return {
    points: points.map(([x, y]) => [metres * x, metres ** (quantity === "area" ? 2 : 1) * y]),
    quantity,
    notes: [...notes, "The contour is converted to metres, since the case is in SI."],
  };
}

/** Sets a key. Naming a file takes away the shape, or the points, that stood in its place. */
export function withSetting(data: unknown, key: string, value: unknown): unknown {
  const [, shape] = /^(body|area|lower|upper)\.file$/.exec(key) ?? [];
  const isUnread = valueAt(data, key) !== undefined && valueAt(data, `${shape}.points`) === undefined;
  return withKey(shape && !isUnread ? withKey(data, shape, null) : data, key, value);
}

export const pathOfTable = (file: string, folder: string): string => resolve(folder, file.replaceAll("\\", "/"));

/** `folderOf` gives the folder that the path under a key is relative to. */
export function withTables(data: unknown, folderOf: (key: string) => string): { filled: unknown; paths: string[] } {
  const paths: string[] = [];
  const whole = (["body", "area", "lower", "upper"] as const).reduce((filled, key) => {
    const given = valueAt(filled, key);
    if (valueAt(given, "file") === undefined || valueAt(given, "points") !== undefined) return filled;
    if (valueAt(filled, "problem") === "pointed-body")
      throw new InputError(
        `only a ${takenBy[key]} can be read from a table. Give a pointed nose as shape: formula.`,
        `${key}.file`,
      );
    const isSection = key === "body" && valueAt(filled, "problem") === "airfoil";
    const form = isSection ? sectionForm : fileForms[key];
    const { file, columns, decimal, ...rest } = check(z.object({ [key]: form }), { [key]: given })[key];
    try {
      const path = pathOfTable(file, folderOf(`${key}.file`));
      paths.push(path);
      const table = readTable(path, {
        source: file,
        holds: "points",
        isKnown: isCoordinate,
        decimal,
        decimalSetting: `${key}.decimal: point or comma`,
      });
      if (isSection) return withKey(filled, key, { file, ...rest, ...sectionIn(table, columns) });
      const shape = shapeIn(table, key, SECOND_COLUMNS[key], columns);
      const read =
        key === "body"
          ? { shape: "profile", ...rest, points: shape.points, notes: shape.notes }
          : contourOf(shape, data);
      return withKey(filled, key, { file, ...read });
    } catch (error) {
      throw error instanceof InputError && !error.key ? new InputError(error.problem, `${key}.file`) : error;
    }
  }, data);
  return { filled: whole, paths };
}
