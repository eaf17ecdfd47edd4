import { apply, constant, type Expression, fold, isConstant, rebuild } from "./expression.js";
import { operations } from "./operations.js";

const [ZERO, UNIT] = [constant(0), constant(Number.EPSILON / 2)];
/** An argument's error is magnified this much to see its effect, which would otherwise be lost in rounding itself. */
const MAGNIFICATION = constant(256);

type Errors = ReadonlyMap<Expression, Expression>;

const size = (node: Expression): Expression => apply("abs", node);
const sum = (...terms: Expression[]): Expression => terms.reduce((a, b) => apply("add", a, b));
const times = (a: Expression, b: Expression): Expression => apply("multiply", a, b);

/**
 * Bounds on the scatter that rounding leaves in each root, by a running error analysis (Higham, 2002, §3.3). Only the
 * `changing` variables count: whatever depends on the others alone is rounded the same way every time. Variables
 * that stand for earlier results have `inherited` bounds.
 */
export function roundOffOf(
  roots: readonly Expression[],
  changing: ReadonlySet<Expression>,
  inherited?: Errors,
): Expression[] {
  return fold<Expression>(roots, (node, errors) => {
    const own = times(UNIT, size(node));
    if (node.kind === "constant" || node.kind === "variable")
      return inherited?.get(node) ?? (changing.has(node) ? own : ZERO);
    if (operations[node.kind].isFlat || errors.every((error) => isConstant(error, 0))) return ZERO;
    const [a, b] = node.args;
    switch (node.kind) {
      case "negate":
      case "abs":
        return errors[0];
      case "select":
        return apply("select", a, errors[1], errors[2]);
      case "add":
      case "subtract":
        return sum(own, ...errors);
      case "multiply":
        return sum(own, times(errors[0], size(b)), times(errors[1], size(a)));
      case "divide":
        return sum(own, apply("divide", sum(errors[0], times(errors[1], size(node))), size(b)));
      case "atan2": {
        // A small move across its cut would look like a large effect.
        const turn = sum(times(errors[0], size(b)), times(errors[1], size(a)));
        return sum(own, apply("divide", turn, sum(times(a, a), times(b, b))));
      }
      default: {
        const effects = errors.map((error, k) => {
          if (isConstant(error, 0)) return ZERO;
          const moved = rebuild(node, node.args.with(k, sum(node.args[k], times(MAGNIFICATION, error))));
          const effect = apply("divide", size(apply("subtract", moved, node)), MAGNIFICATION);
          // At the edge of the function's domain the effect is NaN, and is left out.
          return apply("select", apply("greater", effect, ZERO), effect, ZERO);
        });
        return sum(own, ...effects);
      }
    }
  });
}

const isSum = ({ kind, args }: Expression): boolean =>
  kind === "add" || kind === "subtract" || (kind === "negate" && isSum(args[0]));

/** Whether it has three terms or more, and so can gain by compensation. */
export const isLongSum = (node: Expression): boolean => isSum(node) && node.args.some(isSum);

/** What rounding takes from the outermost sum of each root. Variables that stand for earlier sums have `inherited` errors. */
export function summationErrors(roots: readonly Expression[], inherited?: Errors): Expression[] {
  const minus = (a: Expression, b: Expression): Expression => apply("subtract", a, b);
  return fold<Expression>(roots, (node, [ofA, ofB]) => {
    if (node.kind === "negate") return apply("negate", ofA);
    if (node.kind !== "add" && node.kind !== "subtract") return inherited?.get(node) ?? ZERO;
    const signed = (term: Expression): Expression => (node.kind === "add" ? term : apply("negate", term));
    // Knuth's two-sum.
    const [a, b] = [node.args[0], signed(node.args[1])];
    const kept = minus(node, a);
    return sum(ofA, signed(ofB), sum(minus(a, minus(node, kept)), minus(b, kept)));
  });
}

/**
 * The roots, with the rounding errors of their outermost sums added back (Ogita, Rump and Oishi, 2005). A term that one
 * rate gains and another loses then cancels exactly, so a conserved total does not drift and swamp a trace species.
 */
export function withCompensatedSums(roots: readonly Expression[]): Expression[] {
  const errors = summationErrors(roots);
  return roots.map((root, k) => (isLongSum(root) ? sum(root, errors[k]) : root));
}
