import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gradient } from "../../src/model/autodiff.js";
import { parseFormula } from "../../src/model/formula.js";
import { Kernel } from "../../src/model/kernel.js";
import { functions, operations } from "../../src/model/operations.js";
import { between, expectRelative } from "../helpers.js";

const { sqrt, cos, sin, exp, log, cosh, sinh } = Math;

function differentiated(formula) {
  return new Kernel(["x", "y"], ["value", "byX", "byY"], (v) => {
    const value = parseFormula(formula, v);
    const [byX, byY] = gradient(value, [v.x, v.y]);
    return { value, byX, byY };
  });
}

// Each operation's formula and its derivatives by hand, for x and y between 0.05 and 0.95.
const rules = {
  abs: ["abs(x - y)", (x, y) => (x > y ? [1, -1] : [-1, 1])],
  acos: ["acos(x)", (x) => [-1 / sqrt(1 - x * x), 0]],
  acosh: ["acosh(x + 1)", (x) => [1 / sqrt(x * (x + 2)), 0]],
  asin: ["asin(x)", (x) => [1 / sqrt(1 - x * x), 0]],
  asinh: ["asinh(x)", (x) => [1 / sqrt(1 + x * x), 0]],
  atan: ["atan(x)", (x) => [1 / (1 + x * x), 0]],
  atan2: ["atan2(x, y)", (x, y) => [y / (x * x + y * y), -x / (x * x + y * y)]],
  atanh: ["atanh(x)", (x) => [1 / (1 - x * x), 0]],
  cos: ["cos(x)", (x) => [-sin(x), 0]],
  cosh: ["cosh(x)", (x) => [sinh(x), 0]],
  exp: ["exp(x)", (x) => [exp(x), 0]],
  expm1: ["expm1(x)", (x) => [exp(x), 0]],
  floor: ["floor(7*x)*y", (x) => [0, Math.floor(7 * x)]],
  log: ["log(x)", (x) => [1 / x, 0]],
  log1p: ["log1p(x)", (x) => [1 / (1 + x), 0]],
  max: ["max(x, y)", (x, y) => (x >= y ? [1, 0] : [0, 1])],
  min: ["min(x, y)", (x, y) => (x <= y ? [1, 0] : [0, 1])],
  pow: ["x^y", (x, y) => [y * x ** (y - 1), x ** y * log(x)]],
  sign: ["sign(x - 2)*y", () => [0, -1]],
  sin: ["sin(x)", (x) => [cos(x), 0]],
  sinh: ["sinh(x)", (x) => [cosh(x), 0]],
  sqrt: ["sqrt(x)", (x) => [0.5 / sqrt(x), 0]],
  tan: ["tan(x)", (x) => [1 / cos(x) ** 2, 0]],
  tanh: ["tanh(x)", (x) => [1 / cosh(x) ** 2, 0]],
  add: ["x + y", () => [1, 1]],
  subtract: ["x - y", () => [1, -1]],
  multiply: ["0.1*x*y", (x, y) => [0.1 * y, 0.1 * x]],
  divide: ["x/y", (x, y) => [1 / y, -x / y ** 2]],
  negate: ["-x", () => [-1, 0]],
  less: ["(x < 0.5)*y", (x) => [0, Number(x < 0.5)]],
  lessOrEqual: ["(x <= 0.5)*y", (x) => [0, Number(x <= 0.5)]],
  greater: ["(x > 0.5)*y", (x) => [0, Number(x > 0.5)]],
  greaterOrEqual: ["(x >= 0.5)*y", (x) => [0, Number(x >= 0.5)]],
  select: ["floor(4*x) ? x*y : sin(y)", (x, y) => (x >= 0.25 ? [y, x] : [0, cos(y)])],
};

test("every operation has a rule above", () => {
  expect(Object.keys(rules).sort()).toEqual(Object.keys(operations).sort());
});

test.each(Object.entries(rules))("the derivative of %s is right to 1e-14", (_, [formula, byHand]) => {
  const kernel = differentiated(formula);
  fc.assert(
    fc.property(between(0.05, 0.95), between(0.05, 0.95), (x, y) => {
      const { byX, byY } = kernel.at({ x, y });
      expectRelative(byX, byHand(x, y)[0], 1e-14);
      expectRelative(byY, byHand(x, y)[1], 1e-14);
    }),
  );
});

test.each(Object.entries(functions))("%s compiles to the function of that name", (name, { arity }) => {
  const x = name === "acosh" ? 1.3 : 0.3;
  expect(differentiated(`${name}(${arity === 1 ? "x" : "x, y"})`).at({ x, y: 0.7 }).value).toBe(Math[name](x, 0.7));
});

test.each([-4, -2.5, -1, -0.5, 0.5, 1.5, 2, 3, 4, 1 / 3, 7])("x^%f keeps its exponent in float64", (power) => {
  const { value, byX } = differentiated(`x^(${power})`).at({ x: 1.7, y: 0 });
  expectRelative(value, 1.7 ** power, 1e-14);
  expectRelative(byX, power * 1.7 ** (power - 1), 1e-14);
});

test.each([
  ["x > 0 ? sqrt(x) : 0", -1],
  ["x > 0 ? -log(x)/x : 3", 0],
  ["sqrt(max(x, 0))", -1],
  ["y^x", 2],
  ["x^2", 0],
])("%s has a zero derivative at %f, not NaN", (formula, x) => {
  expect(Math.abs(differentiated(formula).at({ x, y: 0 }).byX)).toBe(0);
});

test("derivatives can be differentiated", () => {
  const kernel = new Kernel(["x"], ["third"], ({ x }) => ({
    third: [1, 2, 3].reduce((f) => gradient(f, [x])[0], parseFormula("x*exp(0.3*x)", { x })),
  }));
  expectRelative(kernel.at({ x: 2 }).third, (3 * 0.09 + 0.027 * 2) * exp(0.6), 1e-14);
});

test("a program's own tfjs is left as it was", () => {
  const program = `
    import tf from "@tensorflow/tfjs-core";
    import { gradient } from "./src/model/autodiff.ts";
    import { apply, variable } from "./src/model/expression.ts";
    class Mine extends tf.KernelBackend { write() { return {}; } memory() { return {}; } }
    tf.registerBackend("mine", () => new Mine());
    tf.scalar(1);
    const look = () => [tf.getBackend(), tf.memory().numTensors, Object.keys(tf.engine().registry), tf.getGradient("Sin")];
    const before = look();
    const x = variable();
    console.log(JSON.stringify([gradient(apply("sin", x), [x])[0].kind, before, look()]));`;
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", program], {
    encoding: "utf8",
  });
  expect(stderr).toBe("");
  const untouched = ["mine", 1, ["mine"], null];
  expect(JSON.parse(stdout)).toEqual(["cos", untouched, untouched]);
});
