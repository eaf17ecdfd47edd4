// The keys that give the shape of a channel.

import * as z from "zod/mini";
import { originKeys } from "../../cases/points.js";
import { choice, expecting, group, number } from "../../cases/schema.js";
import { formula, vocabularyKeys } from "../../cases/time-schema.js";
import { contourPoints, domain, pieceList } from "../contours/schema.js";

const bump = group({
  shape: choice(["bump"]),
  thickness: number("the bump's height over its chord, from -0.49 to 0.49", { from: -0.49, to: 0.49 }),
  from: z._default(number("the x at which the bump begins"), 0),
  to: z._default(number("the x at which the bump ends"), 1),
  base: z._default(number("the y of the flat wall"), 0),
});

const table = group({
  points: contourPoints,
  quantity: z._default(choice(["y", "radius", "area"]), "y"),
  ...originKeys,
});

const curve = group({ x: formula, y: formula });

const wall = z.union(
  [z.string(), z.number(), pieceList({ y: formula }, expecting("from 1 to 100 pieces")), bump, table, curve],
  expecting(
    'a number, a formula in x, { shape: bump, thickness: 0.1 }, a table such as { file: wall.csv }, a list of pieces such as [{ y: "2 - x", to: 1 }, { y: x }], or a curve such as { x: cos(t), y: sin(t) }',
  ),
);

export const wallKeys = {
  domain,
  lower: z._default(wall, 0),
  upper: wall,
  symmetry: z._default(choice(["planar", "axisymmetric"]), "planar"),
  ...vocabularyKeys,
};

export type WallsSpec = z.output<z.ZodMiniObject<typeof wallKeys>>;
export type WallSpec = z.output<typeof wall>;
export type BumpSpec = z.output<typeof bump>;
export type WallTable = z.output<typeof table>;
export type WallName = "lower" | "upper";

export const WALL_NAMES = ["lower", "upper"] as const;

export const isTable = (given: WallSpec): given is WallTable => typeof given === "object" && "points" in given;
export const isCurve = (given: WallSpec): given is z.output<typeof curve> => typeof given === "object" && "x" in given;
