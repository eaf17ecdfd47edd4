import fc from "fast-check";
import { expect, test } from "vitest";
import { variable } from "../../src/model/expression.js";
import { parseFormula } from "../../src/model/formula.js";
import { groupedCode, plainCode } from "../../src/model/formula-code.js";
import { cutIntoPieces } from "../../src/model/pieces.js";
import { between, expectClose, largestDifference } from "../helpers.js";

/** Inputs whose names start with p are parameters. */
function graphOf(inputs, definitions, formulas) {
  const scope = Object.fromEntries(inputs.map((name) => [name, variable()]));
  const variables = Object.values(scope);
  for (const [name, text] of Object.entries(definitions)) scope[name] = parseFormula(text, scope);
  const changing = new Set(variables.filter((_, k) => !inputs[k].startsWith("p")));
  return { variables, results: formulas.map((text) => parseFormula(text, scope)), changing, isCompensated: true };
}

/** At several points at once, and away from the start of the output. */
function run(loop, points, results) {
  const values = Float64Array.from(points.flat());
  const out = new Float64Array(3 + results * points.length);
  loop(values, Int32Array.from(values.keys()), points.length, out, 3);
  return Array.from(out.subarray(3), (value) => value + 0);
}

function densePartials({ loop, pattern }, points) {
  const entries = run(loop, points, pattern.flat().length);
  let next = 0;
  return pattern.flatMap((row) => {
    const dense = points[0].map(() => points.map(() => 0));
    for (const k of row) dense[k] = points.map(() => entries[next++]);
    return dense.flat();
  });
}

const NAMES = ["x", "y", "z", "w", "p1", "p2"];

/** Formulas whose leaves are blanks, so that one shape can be filled in many ways. */
const { template } = fc.letrec((tie) => ({
  template: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    fc.constantFrom("@", "@", "@", "#"),
    fc.tuple(tie("template"), fc.constantFrom(" + ", " - ", " + ", "*"), tie("template")).map((s) => `(${s.join("")})`),
    fc
      .tuple(
        fc.constantFrom(
          ...[
            "-A",
            "sin(A)",
            "tanh(A)^2",
            "A/(2 + cos(B))",
            "(2 + sin(A))^#",
            "(2 + sin(A))^1.5",
            "atan2(A, 3 + sin(B))",
          ],
          ...["(A > # ? B : 0)", "(@ > 0.1 ? A : B)", "max(A, B)", "abs(A)", "floor(A)*B", "(A + B + #)"],
        ),
        tie("template"),
        tie("template"),
      )
      .map(([text, a, b]) => text.replace("A", a).replace("B", b)),
  ),
}));

const graphs = fc
  .tuple(
    fc.array(template, { minLength: 3, maxLength: 3 }),
    fc.array(template, { minLength: 1, maxLength: 3 }),
    fc.array(fc.noBias(fc.nat(1e4)), { minLength: 97, maxLength: 97 }),
  )
  .map(([ofDefinitions, ofResults, draws]) => {
    let drawn = 0;
    const pick = (list) => list[draws[drawn++ % draws.length] % list.length];
    const fill = (text, names) =>
      text.replace(/[@#]/g, (blank) => pick(blank === "@" ? names : [0, 1, 2, 0.3, 0.7, 5]));
    const names = [...NAMES];
    const definitions = {};
    for (const text of [...ofDefinitions, ...ofDefinitions]) {
      definitions[`d${names.length}`] = fill(text, names);
      names.push(`d${names.length}`);
    }
    return { definitions, formulas: ofResults.flatMap((text) => [0, 1, 2, 3].map(() => fill(text, names))) };
  });

const numbers = between(-1.5, 1.5).map((value) => value + 1e-7 * Math.E);
const points = fc.array(fc.array(numbers, { minLength: 6, maxLength: 6 }), { minLength: 1, maxLength: 3 });

test("grouped code gives the very values and round-off bounds of plain code, and its derivatives to round-off", () => {
  fc.assert(
    fc.property(graphs, points, fc.boolean(), ({ definitions, formulas }, at, isCompensated) => {
      const graph = { ...graphOf(NAMES, definitions, formulas), isCompensated };
      const [plain, grouped] = [plainCode(graph), groupedCode(graph)];
      for (const part of ["values", "roundOff"])
        expect(run(grouped[part](), at, formulas.length)).toEqual(run(plain[part](), at, formulas.length));
      const [expected, actual] = [plain, grouped].map((code) => densePartials(code.partials(), at));
      const size = Math.max(1, ...expected.map(Math.abs));
      for (const [k, partial] of expected.entries()) expectClose(actual[k], partial, 1e-13 * size);

      const { factored } = grouped.partials();
      const [inputs, slots] = [at[0], Int32Array.from(NAMES.keys())];
      const factors = factored.at(Float64Array.from(inputs), slots);
      const partial = (r, k) => expected[(r * inputs.length + k) * at.length];
      const tangents = Float64Array.from([...inputs, ...formulas.map(() => 0)]);
      factored.forward(factors, tangents, slots, inputs.length);
      const weights = tangents.map((_, k) => (k < inputs.length ? 0 : Math.cos(k)));
      factored.backward(factors, weights, slots, inputs.length);
      for (const r of formulas.keys()) {
        const slope = inputs.reduce((sum, change, k) => sum + partial(r, k) * change, 0);
        expectClose(tangents[inputs.length + r], slope, 1e-12 * size);
      }
      for (const k of inputs.keys()) {
        const slope = formulas.reduce((sum, _, r) => sum + partial(r, k) * weights[inputs.length + r], 0);
        expectClose(weights[k], slope, 1e-12 * size);
      }
    }),
    { numRuns: 30 },
  );
});

test("the bound on a tangent's round-off is the plain one where nothing is shared, and near it across a cut", () => {
  const at = [[0.3, 0.7, 1.1, -0.4, 0.9, 0.2]];
  const bounds = (definitions) =>
    [plainCode, groupedCode].map((code) =>
      run(code(graphOf(["x", "y", "p"], definitions, ["d*x + p*y", "e*y + p*x"])).tangentRoundOff(), at, 2),
    );
  const [plain, grouped] = bounds({ d: "sin(x*y)", e: "sin(y*x)" });
  for (const r of [0, 1]) expectClose(grouped[r] / plain[r], 1, 1e-12);
  const [whole, cut] = bounds({ d: "(x*y + 1e6*x) - 1e6*x", e: "d" });
  for (const r of [0, 1]) expect(cut[r] / whole[r]).toSatisfy((ratio) => ratio > 0.2 && ratio < 5);
});

test("formulas that all differ are cut finer, into shapes that repeat, and give the same numbers", () => {
  const terms = ["x*y", "p1*z", "w/(1 + x^2)", "sin(y)"];
  const formulas = Array.from({ length: 256 }, (_, i) => [0, 2, 4, 6].map((bit) => terms[(i >> bit) & 3]).join(" - "));
  const [graph, at] = [graphOf(NAMES, {}, formulas), [[0.3, 0.7, 1.1, -0.4, 0.9, 0.2]]];
  const { groups } = cutIntoPieces(graph.variables, graph.results, graph.changing);
  expect(new Set(groups.map(({ shape }) => shape)).size).toBeLessThan(60);
  const [plain, grouped] = [plainCode(graph), groupedCode(graph)];
  for (const part of ["values", "roundOff"]) expect(run(grouped[part](), at, 256)).toEqual(run(plain[part](), at, 256));
  expect(largestDifference(densePartials(grouped.partials(), at), densePartials(plain.partials(), at))).toBeLessThan(
    1e-14,
  );
});

test("a shared definition that is undefined on the branch not taken spoils no derivative", () => {
  const graph = graphOf(["x", "y"], { root: "sqrt(x)" }, ["x > 0 ? root : y", "x > 0 ? 2*root : 3*y"]);
  expect(densePartials(groupedCode(graph).partials(), [[-1, 5]])).toEqual([0, 1, 0, 3]);
});

test("formulas that differ only in their variables and numbers share a shape, and a shared sum is cut short", () => {
  const names = Array.from({ length: 300 }, (_, i) => `u${i}`);
  const formulas = names.map((name, i) => `${i + 2}*(mean - ${name}) - ${name}^3`);
  const graph = graphOf(names, { mean: `(${names.join(" + ")})/300` }, formulas);
  const { groups } = cutIntoPieces(graph.variables, graph.results, graph.changing);
  expect(groups.at(-1).count).toBe(300);
  expect(new Set(groups.map(({ shape }) => shape)).size).toBeLessThanOrEqual(4);
  expect(Math.max(...groups.map(({ shape }) => shape.placeholders.length))).toBeLessThan(100);
  const state = names.map((_, i) => Math.sin(i));
  const partials = densePartials(groupedCode(graph).partials(), [state]);
  const exact = (i, j) => (i + 2) / 300 - (i === j ? i + 2 + 3 * state[i] ** 2 : 0);
  const errors = partials.map((partial, k) => Math.abs(partial - exact(Math.floor(k / 300), k % 300)));
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-12);
});
