/** A unit, by its size in SI, or in degrees for an angle. */
export interface Unit {
  /** Its powers of metres, kilograms, seconds, kelvins, moles and degrees. */
  readonly powers: readonly number[];
  readonly size: number;
  /** The SI value of its zero. */
  readonly zero?: number;
}

/** Longer text is prose. */
const LONGEST_HEADING = 200;

const POWERS = {
  number: [0, 0, 0, 0, 0, 0],
  length: [1, 0, 0, 0, 0, 0],
  area: [2, 0, 0, 0, 0, 0],
  volume: [3, 0, 0, 0, 0, 0],
  mass: [0, 1, 0, 0, 0, 0],
  time: [0, 0, 1, 0, 0, 0],
  frequency: [0, 0, -1, 0, 0, 0],
  temperature: [0, 0, 0, 1, 0, 0],
  amount: [0, 0, 0, 0, 1, 0],
  angle: [0, 0, 0, 0, 0, 1],
  speed: [1, 0, -1, 0, 0, 0],
  force: [1, 1, -2, 0, 0, 0],
  pressure: [-1, 1, -2, 0, 0, 0],
  energy: [2, 1, -2, 0, 0, 0],
  power: [2, 1, -3, 0, 0, 0],
  density: [-3, 1, 0, 0, 0, 0],
  "specific heat": [2, 0, -2, -1, 0, 0],
} as const;

export type Kind = keyof typeof POWERS;

const [FOOT, POUND, MILE, KNOT] = [0.3048, 0.45359237, 1609.344, 1852 / 3600];
const POUND_FORCE = 9.80665 * POUND;

/** The names of each unit, its kind and its size. */
const NAMED: readonly (readonly [names: string, kind: Kind, size: number, zero?: number])[] = [
  ["- 1 none nd unitless dimensionless nondimensional non-dimensional ratio", "number", 1],
  ["% percent", "number", 0.01],
  ["thousand thousands", "number", 1e3],
  ["million millions", "number", 1e6],
  ["m metre metres meter meters", "length", 1],
  ["km kilometre kilometres kilometer kilometers", "length", 1e3],
  ["cm centimetre centimetres centimeter centimeters", "length", 1e-2],
  ["mm millimetre millimetres millimeter millimeters", "length", 1e-3],
  ["um μm micron microns", "length", 1e-6],
  ["in inch inches", "length", 0.0254],
  ["ft foot feet", "length", FOOT],
  ["kft", "length", 1e3 * FOOT],
  ["yd", "length", 3 * FOOT],
  ["mi mile miles", "length", MILE],
  ["nmi", "length", 1852],
  ["L", "volume", 1e-3],
  ["kg", "mass", 1],
  ["g", "mass", 1e-3],
  ["lb lbm", "mass", POUND],
  ["slug slugs", "mass", POUND_FORCE / FOOT],
  ["s sec secs second seconds", "time", 1],
  ["ms msec", "time", 1e-3],
  ["us μs", "time", 1e-6],
  ["ns", "time", 1e-9],
  ["min mins minute minutes", "time", 60],
  ["h hr hrs hour hours", "time", 3600],
  ["day days", "time", 86400],
  ["Hz", "frequency", 1],
  ["kHz", "frequency", 1e3],
  ["K degK kelvin", "temperature", 1],
  ["C degC celsius", "temperature", 1, 273.15],
  ["R degR rankine", "temperature", 5 / 9],
  ["F degF fahrenheit", "temperature", 5 / 9, (459.67 * 5) / 9],
  ["mol", "amount", 1],
  ["kmol", "amount", 1e3],
  ["° deg degree degrees", "angle", 1],
  ["rad radian radians", "angle", 180 / Math.PI],
  ["mps", "speed", 1],
  ["kmps", "speed", 1e3],
  ["kph kmh", "speed", 1 / 3.6],
  ["fps", "speed", FOOT],
  ["mph", "speed", MILE / 3600],
  ["kt kts knot knots", "speed", KNOT],
  ["N", "force", 1],
  ["kN", "force", 1e3],
  ["lbf", "force", POUND_FORCE],
  ["Pa", "pressure", 1],
  ["hPa mbar", "pressure", 100],
  ["kPa", "pressure", 1e3],
  ["MPa", "pressure", 1e6],
  ["mPa", "pressure", 1e-3],
  ["bar", "pressure", 1e5],
  ["atm", "pressure", 101325],
  ["Torr", "pressure", 101325 / 760],
  ["psi psia", "pressure", 6894.757293168],
  ["psf", "pressure", 47.88025898],
  ["J", "energy", 1],
  ["kJ", "energy", 1e3],
  ["Btu", "energy", 1055.05585262],
  ["W", "power", 1],
  ["kW", "power", 1e3],
];

const UNITS = NAMED.flatMap(([names, kind, size, zero]) =>
  names.split(" ").map((name) => ({ name, unit: { powers: POWERS[kind], size, zero } })),
);

const BY_NAME = new Map(UNITS.map(({ name, unit }) => [name, unit]));
/** Of two that differ only in letter case, the first. */
const BY_LOWER_CASE = new Map(UNITS.toReversed().map(({ name, unit }) => [name.toLowerCase(), unit]));

function simpleUnit(text: string): Unit | undefined {
  const name = text.replace(/^[°º](?=.)/, "");
  return BY_NAME.get(name) ?? BY_LOWER_CASE.get(name.toLowerCase());
}

/** Products, quotients and powers, as in kg/m^3 and J kg-1 K-1. All that follows a slash divides, as in J/kg K. */
function compoundUnit(text: string): Unit | undefined {
  const parts = text
    .replace(/\bsq\.? ?(\w+)/gi, "$1^2")
    .replace(/\b(k?m)s\^?-1$/i, "$1/s")
    .replace(/kgK/i, "kg K")
    .split(/\/|\bper\b/);
  let [powers, size]: [readonly number[], number] = [POWERS.number, 1];
  for (const [k, part] of parts.entries()) {
    for (const factor of part.split(/[\s*·⋅.()]+|-(?=\p{L})/u).filter(Boolean)) {
      const [, name, exponent = "1"] = /^(.+?)(?:\^?([+-]?\d))?$/.exec(factor) as RegExpExecArray;
      const [unit, power] = [simpleUnit(name), Number(exponent) * (k > 0 ? -1 : 1)];
      if (!unit || /^\d./.test(factor)) return undefined;
      powers = powers.map((each, d) => each + power * unit.powers[d]);
      size *= unit.size ** power;
    }
  }
  return { powers, size };
}

/** A power of ten in front of a unit, or in place of one. */
const SCALE = /^([x×*] ?)?(?:1(?:\.0)?e([+-]?\d+)|10 ?\^ ?([+-]?\d+)|1(0+))(?![\d.])/i;

export function unitNamed(name: string): Unit | undefined {
  if (name.length > LONGEST_HEADING) return undefined;
  const text = name.replace("**", "^").replace(/ ?\^ ?| (?=\d$)/g, "^");
  const [scale = "", times, ...powers] = SCALE.exec(text) ?? [];
  const exponent = Number(powers[0] ?? powers[1] ?? powers[2]?.length ?? 0);
  const rest = text.slice(scale.length).trim();
  // "Re × 10⁻⁶" heads numbers in millions as often as in millionths.
  if (times && exponent < 0 && rest === "") return undefined;
  const unit = simpleUnit(rest.replace(/[\s.]/g, "")) ?? compoundUnit(rest);
  return unit && { ...unit, size: unit.size * Number(`1e${exponent}`) };
}

export function kindOf({ powers }: Unit): Kind | undefined {
  return (Object.keys(POWERS) as Kind[]).find((kind) => POWERS[kind].every((power, d) => power === powers[d]));
}

/** The kinds that are known for units even without brackets. */
const USUAL: readonly Kind[] = [
  ...(["length", "area", "time", "speed", "pressure", "density"] as const),
  ...(["temperature", "angle", "specific heat"] as const),
];

export function isUsualUnit(name: string): boolean {
  const unit = unitNamed(name);
  return USUAL.some((kind) => unit && kind === kindOf(unit));
}

/** Parts a heading such as "x [mm]", "r (m)", "x, mm" or "altitude_km" into a name and a unit. */
export function splitHeading(heading: string): { name: string; unit?: string } {
  if (heading.length > LONGEST_HEADING) return { name: heading };
  const bracketed = /^(.*?)\s*[[({]\s*(.*?)\s*[\])}]$/s.exec(heading);
  if (bracketed?.[1]) return { name: bracketed[1], unit: bracketed[2] };
  const slashed = heading.replace(/_(k?m|ft)_(per_)?s$/, "_$1/s");
  const [, name, unit = ""] = /^(.+?)(?:\s+in\s+|\s*[_,/\s]\s*)([^_,\s]+)$/.exec(slashed) ?? [];
  // A single letter after a name is more often a subscript or a scale, as in x/R.
  return /^(..+|[msK])$/.test(unit) && isUsualUnit(unit) ? { name, unit } : { name: heading };
}
