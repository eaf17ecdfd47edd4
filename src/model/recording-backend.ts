import type { NamedTensorInfoMap, Tensor, TensorInfo } from "@tensorflow/tfjs-core";
import { loadTfjs } from "#tfjs";
import { apply, constant, type Expression } from "./expression.js";
import { type OperationName, operations } from "./operations.js";

/** tfjs on a backend whose tensors hold expressions, and whose kernels record an operation instead of computing it. */
export interface Recorder {
  readonly tf: ReturnType<typeof loadTfjs>;
  tensorOf(expression: Expression, dtype?: Dtype): Tensor;
  expressionOf(tensor: TensorInfo): Expression;
  run(name: OperationName, args: Tensor[]): Tensor;
}

type Dtype = "float32" | "bool";

interface Holder {
  readonly expression: Expression;
}

type Rule = (args: Expression[], attributes: Readonly<Record<string, unknown>>) => Expression;

const BACKEND = "recording";
const ARGUMENT_NAMES = [[], ["x"], ["a", "b"], ["condition", "t", "e"]];
const [ZERO, ONE] = [constant(0), constant(1)];

/** Kernels that only tfjs's own gradient rules call, with their arities. */
const helperKernels: Record<string, [number, Rule]> = {
  Identity: [1, ([x]) => x],
  Reshape: [1, ([x]) => x],
  // A comparison becomes a choice, which `simplify` knows how to keep NaN out of.
  Cast: [1, ([x]) => (/^(less|greater)/.test(x.kind) ? apply("select", x, ONE, ZERO) : x)],
  ZerosLike: [1, () => ZERO],
  Square: [1, ([x]) => apply("multiply", x, x)],
  LogicalNot: [1, ([x]) => apply("select", x, ZERO, ONE)],
  Step: [1, ([x], { alpha }) => apply("select", apply("greater", x, ZERO), ONE, constant(Number(alpha)))],
};

const holding = (expression: Expression, dtype: TensorInfo["dtype"]): TensorInfo => ({
  dataId: { expression },
  shape: [],
  dtype,
});
const expressionOf = (tensor: TensorInfo): Expression => (tensor.dataId as Holder).expression;

function createRecorder(): Recorder {
  const tf = loadTfjs();
  const unused = (): never => {
    throw new Error("tfjs asked for a service that recording does not provide");
  };
  const isTypedArray = (value: unknown): value is Float32Array => ArrayBuffer.isView(value);
  tf.env().setPlatform(BACKEND, { isTypedArray, now: unused, fetch: unused, encode: unused, decode: unused });

  class RecordingBackend extends tf.KernelBackend {
    /** Numbers that a gradient rule makes for itself arrive rounded to float32, which only simple ones survive. */
    override write(values: ArrayLike<unknown>): Holder {
      const value = Number(values[0]);
      if (!Number.isInteger(16 * value)) throw new Error(`A tfjs gradient rule holds the float32 constant ${value}`);
      return { expression: constant(value) };
    }
    override incRef(): void {}
    override disposeData = (): boolean => false;
    override numDataIds = (): number => 0;
    override floatPrecision = (): 32 => 32;
  }
  tf.registerBackend(BACKEND, () => new RecordingBackend());

  const register = (kernelName: string, arity: number, rule: Rule, dtype: Dtype = "float32"): void =>
    tf.registerKernel({
      kernelName,
      backendName: BACKEND,
      kernelFunc: ({ inputs, attrs = {} }) => {
        const args = ARGUMENT_NAMES[arity].map((name) => expressionOf(inputs[name] as TensorInfo));
        return holding(rule(args, attrs), kernelName === "Identity" ? (inputs.x as TensorInfo).dtype : dtype);
      },
    });
  for (const [name, { kernel, arity, isFlat }] of Object.entries(operations)) {
    register(
      kernel,
      arity,
      (args) => apply(name as OperationName, ...args),
      isFlat && arity === 2 ? "bool" : "float32",
    );
  }
  for (const [kernel, [arity, rule]] of Object.entries(helperKernels)) register(kernel, arity, rule);

  const engine = tf.engine();
  const tensorOf = (expression: Expression, dtype: Dtype = "float32"): Tensor =>
    engine.makeTensorFromTensorInfo(holding(expression, dtype), engine.backend);
  return {
    tf,
    tensorOf,
    expressionOf,
    run(name, args) {
      const inputs: NamedTensorInfoMap = Object.fromEntries(
        args.map((arg, i) => [ARGUMENT_NAMES[args.length][i], arg]),
      );
      return engine.runKernel(operations[name].kernel, inputs as Record<string, Tensor>);
    },
  };
}

let recorder: Recorder | undefined;

/** tfjs starts on first use, so a program that needs only prerecorded kernels never pays for it. */
export function getRecorder(): Recorder {
  recorder ??= createRecorder();
  return recorder;
}
