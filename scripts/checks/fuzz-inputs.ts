// Seeded files for the readers: shipped cases with values spoilt or text spliced, random formulas, and damaged tables.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { parse, stringify } from "yaml";
import { withKey } from "../../src/cases/keys.js";

/** A case, and the table.csv that it may name. */
export interface Files {
  readonly case: string;
  readonly table?: string;
}

const QUICK_CASES = [
  ...["paraboloid", "sphere-mach-5", "free-form-nose", "cone-40", "cone-at-incidence", "nozzle", "nozzle-hot-air"],
  ...["duct-supersonic-inflow", "stagnation-line", "bouncing-ball", "robertson", "hydrogen-reactor", "sod"],
  ...["regular-reflection", "cone-cylinder-flare", "nozzle-back-pressure-step", "bratu", "fisher-wave"],
];

function caseOf(name: string): object {
  const { reference: _, title: __, ...input } = parse(readFileSync(`problems/${name}.yaml`, "utf8"));
  return "rtol" in input ? input : { ...input, tolerance: 1e-3 };
}

const cases = QUICK_CASES.map(caseOf);

/** Channels and airfoils take a second or more each, so they get the coarsest grid and a small share of the runs. */
const coarse = (name: string): object => ({ ...caseOf(name), grid: 3 });
const slowCases = ["gamm-bump", "nozzle-throat", "elliptic-channel", "naca0012-subsonic", "joukowski"].map(coarse);
const SLOW_SHARE = 0.1;

function entriesOf(value: unknown, prefix = ""): [key: string, value: unknown][] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]): [string, unknown][] => [
    [prefix + key, inner],
    ...entriesOf(inner, `${prefix}${key}.`),
  ]);
}

const odd = fc.oneof(
  fc.constantFrom(0, -0, 1, -1, 0.5, 2, 90, 1e-9, 1e9, 1e-300, 1e300, 5e-324, Number.MAX_VALUE, Infinity, Number.NaN),
  fc.constantFrom<unknown>(null, true, "", "x", "1/0", "1,5", "__proto__", [], [[]], [1], [2, 1], [0, 0], {}, { a: 1 }),
  fc.constantFrom(...cases.flatMap((input) => entriesOf(input).map(([, value]) => value))),
);

function spoil(input: object): fc.Arbitrary<string> {
  const change = fc.constantFrom(...entriesOf(input)).chain(([key, value]) => {
    const scaled = fc.constantFrom(-1, 1e-6, 0.01, 0.3, 3, 100, 1e6).map((factor) => factor * Number(value));
    return (typeof value === "number" ? fc.oneof(odd, scaled) : odd).map((other) => withKey(input, key, other));
  });
  const borrowed = fc
    .constantFrom(...cases.flatMap(Object.entries))
    .map(([key, value]) => ({ ...input, [key]: value }));
  return fc.oneof({ arbitrary: change, weight: 4 }, borrowed).map((changed) => stringify(changed));
}

/** The text with a few stretches cut, repeated, or replaced by one of `pieces`. */
function spliced(text: string, pieces: readonly string[]): fc.Arbitrary<string> {
  const edit = fc.tuple(
    fc.noBias(fc.nat(text.length)),
    fc.nat(12),
    fc.constantFrom(...pieces),
    fc.constantFrom(1, 1, 2, 3000),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (before, [at, cut, piece, times]) => before.slice(0, at) + piece.repeat(times) + before.slice(at + cut),
        text,
      ),
    );
}

const MARKS = ["", " ", "\n", "\r", "\t", "\0", "\ufeff", "é", '"', "'", "#", ",", ".", "-", "9", "e999"];
const YAML_MARKS = [...MARKS, ": ", "- ", "[", "]", "{", "}", "&a ", "*a", "<<: ", "!!set ", "? ", "|", "\n---\n"];
const TABLE_MARKS = [...MARKS, ";", "NaN", "1D-3", "[mm]", "x,r\n", "0,0\n", "1e308,1e308\n", "\n1\n"];

function formulaIn(...names: string[]): fc.Arbitrary<string> {
  const { formula } = fc.letrec<{ formula: string }>((again) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...names, ...names, "0", "1", "2", "0.5", "pi", "1e308", "1e-320"),
      fc.tuple(again("formula"), fc.constantFrom(..."+-*/^<"), again("formula")).map((parts) => `(${parts.join(" ")})`),
      fc
        .tuple(fc.constantFrom("-", "sqrt", "log", "exp", "sin", "tan", "abs", "asin", "tanh"), again("formula"))
        .map(([name, inner]) => `${name}(${inner})`),
      fc.tuple(again("formula"), again("formula")).map(([a, b]) => `(${names[0]} < 0.7 ? ${a} : ${b})`),
    ),
  }));
  const garbled = formula.chain((text) => spliced(text, [...MARKS, ..."()[]^?:=;`$", "this", "a.b", "constructor"]));
  return fc.oneof({ arbitrary: formula, weight: 3 }, garbled);
}

const duct = { problem: "duct", inlet: { totalPressure: 1, totalDensity: 1 }, outlet: { pressure: 0.75 } };
const still = { density: 1, pressure: 1 };
const withFormula = fc
  .oneof(
    formulaIn("x", "t").map((x) => ({ problem: "ode", equations: { x }, initial: { x: 0.5 }, span: [0, 1] })),
    formulaIn("x").map((x) => ({ problem: "ode", equations: { x }, initial: { x: 0.5 } })),
    formulaIn("x").map((area) => ({ ...duct, area, domain: [0.2, 2] })),
    formulaIn("x").map((initial) => ({ problem: "burgers", initial, domain: [0, 1], time: 0.05 })),
    formulaIn("x").map((density) => ({
      problem: "shock-tube",
      domain: [-1, 1],
      time: 0.05,
      left: still,
      right: { ...still, density },
    })),
    formulaIn("z").map((r) => ({
      problem: "pointed-body",
      mach: 3,
      body: { shape: "formula", radius: `0.1*z*${r}`, length: 1 },
    })),
  )
  .map((input) => stringify({ ...input, tolerance: 1e-3 }));

const rows = (header: string, row: (s: number) => number[]): string =>
  [header, ...Array.from({ length: 25 }, (_, k) => row(k / 24).map((value) => value.toFixed(5)))].join("\n");

const damaged = ({ input, table }: { input: object; table: string }): fc.Arbitrary<Files> =>
  fc.record({ case: fc.constant(stringify(input)), table: spliced(table, TABLE_MARKS) });

const withTable = fc
  .constantFrom(
    {
      input: { problem: "blunt-body", mach: 5, body: { file: "table.csv" } },
      table: rows("x,r", (s) => [1 - Math.cos(1.4 * s), Math.sin(1.4 * s)]),
    },
    { input: { ...duct, area: { file: "table.csv" } }, table: rows("x,area", (s) => [s, 1 + 2 * (s - 0.4) ** 2]) },
  )
  .chain(damaged);

const withSlowTable = fc
  .constantFrom(
    {
      input: { ...coarse("joukowski"), body: { file: "table.csv" } },
      table: rows("x,y", (s) => [
        Math.cos(Math.PI * s) ** 2,
        0.15 * Math.cos(Math.PI * s) * Math.sin(Math.PI * s) ** 2,
      ]),
    },
    {
      input: { ...coarse("nozzle-throat"), upper: { file: "table.csv" } },
      table: rows("x,r", (s) => [4 * s - 3, 1 + (4 * s - 3) ** 2 / 8]),
    },
  )
  .chain(damaged);

const withSlowFormula = fc
  .oneof(
    formulaIn("x").map((wall) => ({ upper: `2 + 0.1*${wall}` })),
    formulaIn("x", "y").map((pressure) => ({ outlet: { pressure: `0.9 + 0.01*${pressure}` } })),
  )
  .map((keys) => stringify({ ...coarse("gaussian-bump"), ...keys }));

function filesFrom(inputs: object[], formulas: fc.Arbitrary<string>, tables: fc.Arbitrary<Files>): fc.Arbitrary<Files> {
  const spoilt = fc.constantFrom(...inputs).chain(spoil);
  const garbled = fc.constantFrom(...inputs).chain((input) => spliced(stringify(input), YAML_MARKS));
  const alone = fc.oneof(spoilt, spoilt, garbled, formulas).map((text) => ({ case: text }));
  return fc.oneof({ arbitrary: alone, weight: 4 }, tables);
}

export function fuzzInputs(seed: number, count: number): Files[] {
  const sample = (files: fc.Arbitrary<Files>, numRuns: number): Files[] =>
    fc.sample(files, { seed, numRuns, unbiased: true });
  return [
    ...sample(filesFrom(cases, withFormula, withTable), count),
    ...sample(filesFrom(slowCases, withSlowFormula, withSlowTable), Math.round(SLOW_SHARE * count)),
  ];
}
