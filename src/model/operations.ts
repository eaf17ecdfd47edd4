/** One scalar operation: its value, its float64 source text, and the tfjs kernel whose gradient it takes. */
export interface Operation {
  readonly arity: number;
  readonly value: (...args: number[]) => number;
  readonly source: (...args: string[]) => string;
  readonly kernel: string;
  /** Piecewise constant: no derivative passes through it. */
  readonly isFlat?: true;
}

type MathFunction = { [K in keyof Math]: Math[K] extends (...args: number[]) => number ? K : never }[keyof Math];

function math(name: MathFunction & string, kernel: string, arity = 1): Operation {
  return { arity, kernel, value: Math[name], source: (...args) => `Math.${name}(${args.join(", ")})` };
}

function infix(symbol: string, kernel: string, value: (a: number, b: number) => number): Operation {
  return { arity: 2, kernel, value, source: (a, b) => `${a} ${symbol} ${b}` };
}

function comparison(symbol: string, kernel: string, holds: (a: number, b: number) => boolean): Operation {
  return {
    arity: 2,
    kernel,
    isFlat: true,
    value: (a, b) => Number(holds(a, b)),
    source: (a, b) => `${a} ${symbol} ${b} ? 1 : 0`,
  };
}

/** Small whole and half powers are written as products and roots, which cost a tenth of Math.pow. */
export const isSmallPower = (power: number): boolean =>
  Number.isInteger(2 * power) && power !== 0 && Math.abs(power) <= 4;

function powerSource(base: string, exponent: string): string {
  const power = Number(exponent.replace(/[()]/g, ""));
  if (!isSmallPower(power)) return `Math.pow(${base}, ${exponent})`;
  const factors: string[] = new Array(Math.floor(Math.abs(power))).fill(base);
  if (!Number.isInteger(power)) factors.push(`Math.sqrt(${base})`);
  return power > 0 ? factors.join(" * ") : `1 / (${factors.join(" * ")})`;
}

/** The operations that a formula calls by name. */
export const functions = {
  abs: math("abs", "Abs"),
  acos: math("acos", "Acos"),
  acosh: math("acosh", "Acosh"),
  asin: math("asin", "Asin"),
  asinh: math("asinh", "Asinh"),
  atan: math("atan", "Atan"),
  atan2: math("atan2", "Atan2", 2),
  atanh: math("atanh", "Atanh"),
  cos: math("cos", "Cos"),
  cosh: math("cosh", "Cosh"),
  exp: math("exp", "Exp"),
  expm1: math("expm1", "Expm1"),
  floor: { ...math("floor", "Floor"), isFlat: true },
  log: math("log", "Log"),
  log1p: math("log1p", "Log1p"),
  max: math("max", "Maximum", 2),
  min: math("min", "Minimum", 2),
  pow: { ...math("pow", "Pow", 2), source: powerSource },
  sign: { ...math("sign", "Sign"), isFlat: true },
  sin: math("sin", "Sin"),
  sinh: math("sinh", "Sinh"),
  sqrt: math("sqrt", "Sqrt"),
  tan: math("tan", "Tan"),
  tanh: math("tanh", "Tanh"),
} satisfies Record<string, Operation>;

const operators = {
  add: infix("+", "Add", (a, b) => a + b),
  subtract: infix("-", "Sub", (a, b) => a - b),
  multiply: infix("*", "Multiply", (a, b) => a * b),
  divide: infix("/", "RealDiv", (a, b) => a / b),
  negate: { arity: 1, kernel: "Neg", value: (a) => -a, source: (a) => `-${a}` },
  less: comparison("<", "Less", (a, b) => a < b),
  lessOrEqual: comparison("<=", "LessEqual", (a, b) => a <= b),
  greater: comparison(">", "Greater", (a, b) => a > b),
  greaterOrEqual: comparison(">=", "GreaterEqual", (a, b) => a >= b),
  select: {
    arity: 3,
    kernel: "Select",
    value: (c, a, b) => (c !== 0 ? a : b),
    source: (c, a, b) => `${c} !== 0 ? ${a} : ${b}`,
  },
} satisfies Record<string, Operation>;

export type OperationName = keyof typeof functions | keyof typeof operators;

export const operations: Record<OperationName, Operation> = { ...functions, ...operators };
