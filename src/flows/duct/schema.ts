import * as z from "zod/mini";
import { gas } from "../../cases/gas.js";
import { originKeys, pointList } from "../../cases/points.js";
import { choice, commonKeys, expecting, group, lineGrid, number, tolerance } from "../../cases/schema.js";
import { formula, steppingKeys, timeKey, vocabularyKeys } from "../../cases/time-schema.js";
import { InputError } from "../../model/input-error.js";

const value = z.optional(formula);
const piece = group({ area: formula, to: z.optional(number("the x at which this piece ends")) });

const contour = group({
  points: pointList(2, "[[0, 2], [1, 1], [3, 2]]"),
  quantity: z._default(choice(["area", "radius"]), "area"),
  ...originKeys,
});

export const schema = group({
  problem: z.literal("duct"),
  area: z.union(
    [formula, z.array(piece).check(z.minLength(1), z.maxLength(100)), contour],
    expecting(
      'a formula in x, a table such as { file: contour.csv }, or a list of pieces such as [{ area: "2 - x", to: 1 }, { area: x }]',
    ),
  ),
  domain: z.optional(
    z.tuple(
      [number("a position"), number("a position")],
      expecting("the x of the inlet and of the outlet, such as [0, 1]"),
    ),
  ),
  inlet: group({
    totalPressure: value,
    totalDensity: value,
    totalTemperature: value,
    pressure: value,
    density: value,
    velocity: value,
  }),
  outlet: z.prefault(group({ pressure: value, density: value }), {}),
  gas,
  tolerance,
  grid: lineGrid,
  time: timeKey,
  ...vocabularyKeys,
  ...steppingKeys,
  ...commonKeys,
});

export type DuctCase = z.output<typeof schema>;
export type ContourSpec = z.output<typeof contour>;

/** A case whose area is given by formulas, fitted if it was given by points. */
export type DuctSpec = Omit<DuctCase, "area" | "domain"> & {
  readonly area: Exclude<DuctCase["area"], ContourSpec>;
  readonly domain: [number, number];
};

const INLETS = ["totalDensity totalPressure", "totalPressure totalTemperature", "density pressure velocity"];

/** One formula of a contour, with its key in the case and the stretch that it covers. */
export interface AreaPiece {
  readonly key: string;
  readonly formula: string | number;
  readonly from: number;
  readonly to: number;
}

export function piecesOf({ area, domain }: DuctSpec): AreaPiece[] {
  if (!Array.isArray(area)) return [{ key: "area", formula: area, from: domain[0], to: domain[1] }];
  const edges = [domain[0], ...area.slice(0, -1).map(({ to }) => to ?? Number.NaN), domain[1]];
  return area.map((piece, k) => ({ key: `area.${k}.area`, formula: piece.area, from: edges[k], to: edges[k + 1] }));
}

/** Refuses keys that contradict each other. */
export function checkDuct(spec: DuctSpec): void {
  const { domain, inlet, outlet } = spec;
  if (!(domain[1] > domain[0]))
    throw new InputError(
      `runs from ${domain[0]} to ${domain[1]}. Give the inlet first: the gas flows towards larger x.`,
      "domain",
    );
  const given = Object.entries(inlet).flatMap(([key, entry]) => (entry === undefined ? [] : [key]));
  if (!INLETS.includes(given.sort().join(" "))) {
    const remedy =
      "Give totalPressure with totalDensity or totalTemperature; or, if it is supersonic, density, velocity and pressure.";
    throw new InputError(`has ${given.join(", ") || "no values"}. ${remedy}`, "inlet");
  }
  if (outlet.pressure !== undefined && outlet.density !== undefined)
    throw new InputError("has both pressure and density. Keep one.", "outlet");
  const pieces = piecesOf(spec);
  const wrong = pieces.findIndex(({ from, to }) => !(to > from));
  if (wrong >= 0)
    throw new InputError(
      "each piece but the last needs a `to`, in rising order and inside the domain.",
      `area.${Math.min(wrong, pieces.length - 2)}.to`,
    );
}
