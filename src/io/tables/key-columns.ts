// Which key of a case a column sets, and in what unit.
import { InputError } from "../../model/input-error.js";
import type { Heading } from "./header.js";
import { type Kind, kindOf, type Unit, unitNamed } from "./units.js";

/** What a heading may be instead of the key, in lower case and without spaces. */
const ALIASES: Readonly<Record<string, RegExp>> = {
  time: /^(t|(flight|elapsed)time)$/,
  temperature: /^t$/,
  altitude: /^(alt|h|height|(geometric)?altitude([am]sl|above(mean)?sealevel)?)$/,
  velocity: /^(v|tas|(total|flight|freestream)?(vel|velocity|speed)|(true)?airspeed|velocitymagnitude)$/,
  mach: /^(m|ma|(flight|freestream)?mach(number|no\.?)?)$/,
};

/** What each key measures, by its name. The rest are plain numbers. */
const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/^(time|maxStep|spectrum\.from|(span|times|breakTimes)\.\d+)$/, "time"],
  [/(altitude|radius|length|\.axial|\.radial|\.axis|outerWall|diaphragm|\.to|\.from|^domain\.\d)$/i, "length"],
  [/area$/, "area"],
  [/(velocity|speed|piston)$/i, "speed"],
  [/pressure$/i, "pressure"],
  [/density$/i, "density"],
  [/temperature$/i, "temperature"],
  [/(angle|incidence)$/i, "angle"],
  [/constant$/, "specific heat"],
];

/** Keys that the user has named, and whose meaning only the case's formulas know. */
const OWN = /^(parameters|definitions|initial)\.\D/;
/** Units of SI that only such keys can have, and which are taken as they stand. */
const ELECTRICAL = /^(A|V|H|T|S|Ω|[Oo]hms?|Wb)$/;

const kindFor = (key: string): Kind => KINDS.find(([pattern]) => pattern.test(key))?.[1] ?? "number";
const folded = (text: string): string => text.toLowerCase().replace(/[\s_#-]/g, "");

/** The keys of a case, by each name that a column may give them. */
export class KeyIndex {
  /** In order of preference: the key as it is spelt, in any case, and the same for the end of a dotted key. */
  private readonly spellings = [0, 1, 2, 3].map(() => new Map<string, string[]>());

  constructor(private readonly known: readonly string[]) {
    for (const key of known) {
      const ends = Array.from(key.matchAll(/\./g), ({ index }) => key.slice(index + 1));
      for (const [rank, names] of [[key], [folded(key)], ends, ends.map(folded)].entries()) {
        const keys = this.spellings[rank];
        for (const name of names) keys.get(name)?.push(key) ?? keys.set(name, [key]);
      }
    }
  }

  /** The keys that a heading could stand for. The whole of it comes first, since `p_min` need not be p in minutes. */
  read({ name, unit, text }: Heading): { keys: string[]; unit: string } {
    const whole = name === text ? undefined : this.named(text);
    if (whole) return { keys: whole, unit: "" };
    return { keys: this.named(name) ?? this.aliased(name, unit), unit: unit ?? "" };
  }

  private named(name: string): string[] | undefined {
    return this.spellings.map((keys, rank) => keys.get(rank % 2 ? folded(name) : name)).find(Boolean);
  }

  /** The keys that have this alias. A unit tells a time `T` from a temperature, and a mass `m` from a Mach number. */
  private aliased(name: string, unitName = ""): string[] {
    const unit = unitNamed(unitName);
    const isTold = name.length === 1 && unit !== undefined && kindOf(unit) !== "number";
    const fits = (key: string): boolean => (isTold ? kindOf(unit) === kindFor(key) : key !== "temperature");
    const keys = Object.keys(ALIASES).filter((key) => ALIASES[key].test(folded(name)) && this.named(key)?.[0] === key);
    const rivals = name === "T" && !isTold ? this.known.filter((key) => /temperature$/i.test(key)) : [];
    return [...keys.filter(fits), ...rivals];
  }
}

export interface UnitConversion extends Pick<Unit, "size" | "zero"> {
  readonly note?: string;
}

/** How the numbers of a column become the values of its key. A unit that cannot be applied is refused. */
export function conversionFor(key: string, unitName: string, { text }: Heading, source: string): UnitConversion {
  const [unit, wanted, isOwn] = [unitNamed(unitName), kindFor(key), OWN.test(key)];
  const asWritten = { size: 1, note: `The column "${text}" is taken as it is written, whatever its unit.` };
  const inSi = `The column "${text}" is converted to SI. The rest of the case must be in SI too.`;
  if (isOwn && ELECTRICAL.test(unitName)) return { size: 1 };
  // An angle in a formula may be meant in either unit, and C and F are coulombs and farads too.
  if (isOwn && unit && unit.powers.at(-1) !== 0) return /^rad/.test(unitName) ? { size: 1 } : asWritten;
  if (isOwn && unit && (wanted === "temperature" || !/^[CF]$/.test(unitName)))
    return { ...unit, note: unit.size === 1 && !unit.zero ? undefined : inSi };
  if (!isOwn && unit && [wanted, "number"].includes(kindOf(unit) as Kind))
    return { ...unit, note: wanted === "length" && key.includes(".") && unit.size !== 1 ? inSi : undefined };
  const isRemark = !unit && wanted === "number" && /\([\p{L} ]+\)$/u.test(text) && !/\b(per|log|ln)\b/i.test(unitName);
  if (isRemark) return asWritten;
  const remedy =
    wanted === "number" || isOwn
      ? "Give the values as the case takes them, with no unit in the heading."
      : "Give it in SI, and angles in degrees.";
  throw new InputError(`${source}: "${unitName}" is no known unit of ${key}. ${remedy}`);
}
