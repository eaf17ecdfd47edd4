import * as z from "zod/mini";
import { gas } from "../../cases/gas.js";
import { checkInlet, inletKeys } from "../../cases/inlet.js";
import { originKeys } from "../../cases/points.js";
import { choice, commonKeys, expecting, group, lineGrid, tolerance } from "../../cases/schema.js";
import { formula, steppingKeys, timeKey, vocabularyKeys } from "../../cases/time-schema.js";
import { type FormulaPiece, formulaPiece, intervalsOf } from "../../geometry/contours/pieces.js";
import { checkDomain, contourPoints, domain, pieceList } from "../../geometry/contours/schema.js";
import { InputError } from "../../model/input-error.js";

const value = z.optional(formula);

const contour = group({
  points: contourPoints,
  quantity: z._default(choice(["area", "radius"]), "area"),
  ...originKeys,
});

export const schema = group({
  problem: z.literal("duct"),
  area: z.union(
    [formula, pieceList({ area: formula }), contour],
    expecting(
      'a formula in x, a table such as { file: contour.csv }, or a list of pieces such as [{ area: "2 - x", to: 1 }, { area: x }]',
    ),
  ),
  domain,
  inlet: group(inletKeys(value)),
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

export function piecesOf(spec: DuctSpec): FormulaPiece[] {
  const { area, domain } = spec;
  if (!Array.isArray(area)) return [formulaPiece("area", area, domain, spec)];
  return intervalsOf(area, domain, "area").map((span, k) => formulaPiece(`area.${k}.area`, area[k].area, span, spec));
}

/** Refuses keys that contradict each other. */
export function checkDuct({ domain, inlet, outlet }: DuctSpec): void {
  checkDomain(domain);
  checkInlet(inlet);
  if (outlet.pressure !== undefined && outlet.density !== undefined)
    throw new InputError("has both pressure and density. Keep one.", "outlet");
}
