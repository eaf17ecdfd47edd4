import type { Tensor } from "@tensorflow/tfjs-core";
import { apply, constant, type Expression, fold, inDependencyOrder } from "./expression.js";
import { operations } from "./operations.js";
import { getRecorder } from "./recording-backend.js";

/** The arguments through which a derivative can reach a node. */
export function differentiableArguments(node: Expression): readonly Expression[] {
  if (node.kind === "constant" || node.kind === "variable" || operations[node.kind].isFlat) return [];
  return node.kind === "select" ? node.args.slice(1) : node.args;
}

/** The nodes on a differentiable path from any of the variables to the output. Only these are replayed on tfjs. */
function activeNodes(output: Expression, variables: readonly Expression[]): Set<Expression> {
  const order = inDependencyOrder([output]);
  const varying = new Set(variables);
  for (const node of order) if (differentiableArguments(node).some((arg) => varying.has(arg))) varying.add(node);
  const active = new Set(varying.has(output) ? [output] : []);
  for (const node of order.reverse()) {
    if (active.has(node)) for (const arg of differentiableArguments(node)) if (varying.has(arg)) active.add(arg);
  }
  return active;
}

/** ∂output/∂variable for each variable, as expressions, by `tf.grads` on the recording backend. */
export function gradient(output: Expression, variables: readonly Expression[]): Expression[] {
  const active = activeNodes(output, variables);
  if (output.kind === "variable" || active.size === 0) return variables.map((v) => constant(Number(v === output)));
  const { tf, tensorOf, expressionOf, run } = getRecorder();
  const used = variables.filter((v) => active.has(v));
  const positions = new Map(used.map((v, k) => [v, k]));
  const replay = (...tensors: Tensor[]): Tensor => {
    const [result] = fold<Tensor | undefined>([output], (node, args) => {
      if (!active.has(node) || node.kind === "constant") return undefined;
      if (node.kind === "variable") return tensors[positions.get(node) as number];
      // tfjs uses a condition as a factor, so it must be exactly 0 or 1.
      if (node.kind === "select") args[0] = tensorOf(apply("select", node.args[0], constant(1), constant(0)), "bool");
      return run(
        node.kind,
        args.map((arg, i) => arg ?? tensorOf(node.args[i])),
      );
    });
    return result as Tensor;
  };
  let partials: Expression[] = [];
  tf.tidy(() => {
    partials = tf
      .grads(replay)(
        used.map((v) => tensorOf(v)),
        tensorOf(constant(1)),
      )
      .map(expressionOf);
  });
  return variables.map((v) => partials[positions.get(v) ?? -1] ?? constant(0));
}

/** The rate of change of the output when each variable changes at the rate paired with it. */
export function rateOfChange(output: Expression, rates: readonly (readonly [Expression, Expression])[]): Expression {
  const variables = rates.map(([variable]) => variable);
  return gradient(output, variables).reduce(
    (sum, partial, i) => apply("add", sum, apply("multiply", partial, rates[i][1])),
    constant(0),
  );
}
