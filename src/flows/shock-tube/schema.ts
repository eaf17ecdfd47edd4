import * as z from "zod/mini";
import { choice, expecting, group, number } from "../../cases/schema.js";
import { formula } from "../../cases/time-schema.js";
import { type InitialRegion, type LineCase, lineKeys, position } from "../../methods/fronts/line-case.js";
import { InputError } from "../../model/input-error.js";

const gamma = number("a ratio of specific heats above 1 and at most 10 (air has 1.4)", { above: 1, to: 10 });
const stateKeys = { density: formula, velocity: z._default(formula, 0), pressure: formula };
const side = group({ ...stateKeys, gamma: z.optional(gamma) });
const region = group({ from: z.optional(position), to: z.optional(position), ...stateKeys, gamma: z.optional(gamma) });

const end = z.union(
  [choice(["open", "wall"]), group(stateKeys), group({ piston: formula })],
  expecting(
    'open, wall, a piston\'s velocity such as { piston: "0.3*t" }, or the density, velocity and pressure of an inflow',
  ),
);
const regionList = expecting(
  "a list of 1 to 50 regions, such as [{ to: 0, density: 1, pressure: 1 }, { density: 0.1, pressure: 0.1 }]",
);

export const schema = group({
  problem: z.literal("shock-tube"),
  left: z.optional(side),
  right: z.optional(side),
  diaphragm: z.optional(position),
  regions: z.optional(z.array(region, regionList).check(z.minLength(1, regionList), z.maxLength(50, regionList))),
  ends: z._default(
    z.union(
      [choice(["open", "wall"]), z.tuple([end, end])],
      expecting("open, wall, or one for each end, as in [wall, open]"),
    ),
    "open",
  ),
  gas: z.prefault(group({ gamma: z._default(gamma, 1.4) }), {}),
  ...lineKeys,
});

export type TubeSpec = z.output<typeof schema>;

type Listed = z.output<typeof region> & { readonly key: string; readonly toKey: string };

function listed({ left, right, diaphragm, regions, domain }: TubeSpec): Listed[] {
  if (!regions) {
    if (!left || !right)
      throw new InputError(
        "is missing. Give left and right, each with a density and a pressure; or regions.",
        left ? "right" : "left",
      );
    return [
      { ...left, key: "left", toKey: "diaphragm", to: diaphragm ?? 0 },
      { ...right, key: "right", toKey: "domain.1" },
    ];
  }
  const extra = Object.entries({ left, right, diaphragm }).find(([, value]) => value !== undefined);
  if (extra) throw new InputError("cannot be given together with regions. Keep one form.", extra[0]);
  return regions.map((each, k) => {
    const [start, next] = [k === 0 ? domain[0] : regions[k - 1].to, regions[k + 1]];
    if (each.from !== undefined && start !== undefined && each.from !== start)
      throw new InputError(
        `is ${each.from}, so the regions ${each.from < start ? "overlap" : "leave a gap"}. Give ${start}, or leave it out.`,
        `regions.${k}.from`,
      );
    if (next ? (each.to ?? next.from) === undefined : (each.to ?? domain[1]) !== domain[1])
      throw new InputError(
        next
          ? "is missing. Give the x at which this region ends."
          : `must be ${domain[1]}, the end of the domain, or left out.`,
        `regions.${k}.to`,
      );
    const toKey = !next ? "domain.1" : each.to === undefined ? `regions.${k + 1}.from` : `regions.${k}.to`;
    return { ...each, to: each.to ?? next?.from, key: `regions.${k}`, toKey };
  });
}

/** The case in general form, and each region's ratio of specific heats by its key. */
export function lineOf(spec: TubeSpec): { line: LineCase; gammas: (readonly [string, number])[] } {
  const all = listed(spec);
  const gammas = all.map(({ key, gamma: own }) =>
    own === undefined ? (["gas.gamma", spec.gas.gamma] as const) : ([`${key}.gamma`, own] as const),
  );
  const regions = all.map(
    ({ key, toKey, to, density, velocity, pressure }, k): InitialRegion => ({
      key,
      material: gammas.findIndex(([name]) => name === gammas[k][0]),
      values: { density, velocity, pressure },
      to: [toKey, to ?? spec.domain[1]],
    }),
  );
  const ends = (typeof spec.ends === "string" ? [spec.ends, spec.ends] : spec.ends).map((each, k) =>
    typeof each === "string"
      ? { kind: each }
      : { kind: "piston" in each ? ("wall" as const) : ("open" as const), given: { key: `ends.${k}`, values: each } },
  );
  return { line: { spec, regions, ends, parameters: Object.fromEntries(gammas) }, gammas };
}
