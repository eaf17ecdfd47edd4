/** A unit, by its size in SI, or in degrees for an angle. */
export interface Unit {
  readonly name: string;
  readonly kind: "length" | "area" | "time" | "speed" | "pressure" | "density" | "temperature" | "angle" | "number";
  readonly size: number;
  /** The SI value of its zero. */
  readonly zero?: number;
}

const LENGTHS = {
  m: 1,
  metres: 1,
  meters: 1,
  km: 1e3,
  cm: 1e-2,
  mm: 1e-3,
  um: 1e-6,
  µm: 1e-6,
  μm: 1e-6,
  in: 0.0254,
  inch: 0.0254,
  inches: 0.0254,
  ft: 0.3048,
  feet: 0.3048,
  kft: 304.8,
};

const SIZES: Record<Unit["kind"], Readonly<Record<string, number>>> = {
  length: LENGTHS,
  area: Object.fromEntries(Object.entries(LENGTHS).map(([name, size]) => [`${name}2`, size ** 2])),
  time: { s: 1, sec: 1, ms: 1e-3, min: 60, h: 3600 },
  speed: { "m/s": 1, "km/s": 1e3, "km/h": 1 / 3.6, "ft/s": 0.3048, fps: 0.3048, kt: 1852 / 3600, mph: 0.44704 },
  pressure: {
    pa: 1,
    hpa: 100,
    kpa: 1e3,
    mpa: 1e6,
    bar: 1e5,
    mbar: 100,
    atm: 101325,
    psi: 6894.757293168,
    psf: 47.88025898,
  },
  density: { "kg/m3": 1, "g/cm3": 1e3, "slug/ft3": 515.3788184 },
  temperature: { k: 1, c: 1, degc: 1, r: 5 / 9, degr: 5 / 9, f: 5 / 9, degf: 5 / 9 },
  angle: { "°": 1, deg: 1, degrees: 1, rad: 180 / Math.PI },
  number: { "-": 1, "1": 1, "": 1 },
};

export function unitNamed(name: string): Unit | undefined {
  const key = name
    .toLowerCase()
    .replace(/°(?=.)|[\s^*]/g, "")
    .replace("²", "2")
    .replace("³", "3");
  const [kind, sizes] = Object.entries(SIZES).find(([, sizes]) => Object.hasOwn(sizes, key)) ?? [];
  const zero = /^(deg)?c$/.test(key) ? 273.15 : /^(deg)?f$/.test(key) ? (459.67 * 5) / 9 : 0;
  return sizes && { name, kind: kind as Unit["kind"], size: sizes[key], zero };
}

/** Parts a heading such as "x [mm]", "r (m)", "x, mm" or "altitude_km" into a name and a unit. */
export function splitHeading(heading: string): { name: string; unit?: string } {
  const bracketed = /^(.*?)\s*[[({]\s*(.*?)\s*[\])}]$/.exec(heading);
  if (bracketed?.[1]) return { name: bracketed[1], unit: bracketed[2] };
  const [, name, unit] = /^(.+?)(?:\s+in\s+|\s*[_,/\s]\s*)([^_,\s]+)$/.exec(heading) ?? [];
  const spelt = unit?.replace(/^(k?m)ps$/, "$1/s");
  // A single letter after a name is more often a subscript or a scale, as in x/R.
  const isUnit = spelt !== undefined && /^(..+|[msK])$/.test(spelt) && unitNamed(spelt) !== undefined;
  return isUnit ? { name, unit: spelt } : { name: heading };
}
