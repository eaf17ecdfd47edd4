import { gradient } from "./autodiff.js";
import { type Expression, fold, inDependencyOrder, isConstant } from "./expression.js";
import { operations } from "./operations.js";

/**
 * Evaluates expressions at `count` points. Input k of point i is `values[slots[i * inputs + k]]`, and result r goes
 * to `out[start + r * count + i]`.
 */
export type Loop = (values: Float64Array, slots: Int32Array, count: number, out: Float64Array, start: number) => void;

/** The source of a loop over the partial derivatives that are not identically zero, and which ones those are. */
export interface RecordedPartials {
  readonly source: string;
  /** For each output, the inputs that it depends on. The loop's results come in this order. */
  readonly pattern: readonly (readonly number[])[];
}

export interface CompiledPartials {
  readonly loop: Loop;
  readonly pattern: RecordedPartials["pattern"];
  readonly factored?: FactoredPartials;
}

/**
 * The partials at one point as factors of the chain rule. Where n outputs share a sum of n inputs there are 2n of these,
 * and n² partials. `slots` are those of the inputs, and the outputs fill those from `start`.
 */
export interface FactoredPartials {
  at(values: Float64Array, slots: Int32Array, out?: Float64Array): Float64Array;
  forward(factors: Float64Array, tangents: Float64Array, slots: Int32Array, start: number): void;
  backward(factors: Float64Array, weights: Float64Array, slots: Int32Array, start: number): void;
  /** In the order of the pattern. */
  multipliedOut(factors: Float64Array): Float64Array;
}

/** The body of a `Loop`, with each distinct subexpression computed once. If `zeroAbsorbs`, 0 × ∞ and 0/0 are 0. */
export function loopSource(inputs: readonly Expression[], results: readonly Expression[], zeroAbsorbs = false): string {
  const locals = new Map<string, string>();
  const local = (source: string): string => {
    if (!locals.has(source)) locals.set(source, `t${locals.size}`);
    return locals.get(source) as string;
  };
  const positions = new Map(inputs.map((input, k) => [input, k]));
  const names = fold<string>(results, (node, args) => {
    if (node.kind === "constant") return `(${node.value})`;
    if (node.kind === "variable") {
      if (!positions.has(node)) throw new Error("An expression uses a variable that is not among its kernel's inputs");
      return local(`values[slots[at + ${positions.get(node)}]]`);
    }
    if (node.kind === "add" || node.kind === "multiply") args.sort();
    const source = operations[node.kind].source(...args);
    const factors = node.kind === "multiply" ? args : node.kind === "divide" ? [args[0]] : [];
    if (!zeroAbsorbs || factors.length === 0) return local(source);
    return local(`${factors.map((factor) => `${factor} === 0`).join(" || ")} ? 0 : ${source}`);
  });
  return [
    `for (let i = 0, at = 0; i < count; i++, at += ${inputs.length}) {`,
    ...Array.from(locals, ([source, name]) => `const ${name} = ${source};`),
    ...names.map((name, r) => `out[start + ${r} * count + i] = ${name};`),
    "}",
  ].join("\n");
}

/** No derivative is taken by the inputs that are `held`. */
export function recordPartials(
  inputs: readonly Expression[],
  outputs: readonly Expression[],
  zeroAbsorbs = false,
  held?: ReadonlySet<Expression>,
): RecordedPartials {
  const positions = new Map(inputs.map((input, k) => [input, k]));
  const rows = outputs.map((output) => {
    const used = inDependencyOrder([output])
      .flatMap((node) => (held?.has(node) ? [] : (positions.get(node) ?? [])))
      .sort((a, b) => a - b);
    const variables = used.map((k) => inputs[k]);
    return gradient(output, variables).flatMap((partial, e) => (isConstant(partial, 0) ? [] : { k: used[e], partial }));
  });
  const nonZero = rows.flatMap((row) => row.map(({ partial }) => partial));
  return { source: loopSource(inputs, nonZero, zeroAbsorbs), pattern: rows.map((row) => row.map(({ k }) => k)) };
}

/** Where the chain rule meets 0 × ∞, as in a saturated exponential or √(u² + v²) at rest, the zero prevails. */
export function guardedPartials(
  inputs: readonly Expression[],
  outputs: readonly Expression[],
  held?: ReadonlySet<Expression>,
): CompiledPartials {
  const { source, pattern } = recordPartials(inputs, outputs, false, held);
  const [plain, entries] = [compileLoop(source), pattern.flat().length];
  let absorbing: Loop | undefined;
  const loop: Loop = (values, slots, count, out, start) => {
    plain(values, slots, count, out, start);
    let sum = 0;
    for (let i = start; i < start + entries * count; i++) sum += out[i];
    if (!Number.isNaN(sum)) return;
    absorbing ??= compileLoop(recordPartials(inputs, outputs, true, held).source);
    absorbing(values, slots, count, out, start);
  };
  return { loop, pattern };
}

export function compileLoop(source: string): Loop {
  return new Function("values", "slots", "count", "out", "start", source) as Loop;
}

let specialisations = 0;

/**
 * Statements compiled for these very arrays and numbers. An optimising compiler then builds their addresses and lengths
 * into the code, which about halves the cost of each access. The serial number keeps it from sharing an earlier copy.
 */
export function specialise(source: string, constants: Readonly<Record<string, unknown>>): () => void {
  const text = `const { ${Object.keys(constants)} } = constants; return () => { ${source} }; // ${specialisations++}`;
  return new Function("constants", text)(constants);
}
