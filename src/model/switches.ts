// A formula changes branch where a comparison, sign, floor, abs, min, max or atan2 does. Each is rewritten so that it can
// be held on one side, which leaves q smooth through a step, while its condition shows when the side should change.
import { rateOfChange } from "./autodiff.js";
import { apply, constant, constantOf, type Expression, fold, rebuild, substitute, variable } from "./expression.js";
import type { Slide, Switch } from "./system.js";

export interface HeldSwitch extends Switch {
  /** The variable that holds it: the sign of its condition or, for floor, the whole part. NaN leaves it free. */
  readonly side: Expression;
  readonly condition: Expression;
}

interface Rule {
  readonly kind: Switch["kind"];
  condition(args: readonly Expression[]): Expression;
  held(side: Expression, node: Expression): Expression;
}

interface Rewritten {
  readonly node: Expression;
  readonly changes: boolean;
  readonly spreads: boolean;
}

/** Among more formulas than this, a switch that several repeat is made one, since each that is crossed evaluates them all. */
const MANY_FORMULAS = 30;

const [ZERO, ONE] = [constant(0), constant(1)];
const first = ([a]: readonly Expression[]): Expression => a;
const difference = ([a, b]: readonly Expression[]): Expression => apply("subtract", a, b);
const ifNegative = (side: Expression, a: Expression, b: Expression): Expression =>
  apply("select", apply("less", side, ZERO), a, b);

function comparison(name: "less" | "lessOrEqual" | "greater" | "greaterOrEqual"): Rule {
  return { kind: "jump", condition: difference, held: (side) => apply(name, side, ZERO) };
}

/** An angle that has crossed the cut from this side goes on past ±π. */
function continuedAngle(side: Expression, angle: Expression): Expression {
  const turned = apply("add", angle, apply("multiply", side, constant(2 * Math.PI)));
  return ifNegative(apply("add", apply("multiply", side, angle), constant(Math.PI / 2)), turned, angle);
}

const rules: Partial<Record<Expression["kind"], Rule>> = {
  less: comparison("less"),
  lessOrEqual: comparison("lessOrEqual"),
  greater: comparison("greater"),
  greaterOrEqual: comparison("greaterOrEqual"),
  sign: { kind: "jump", condition: first, held: (side) => side },
  floor: { kind: "floor", condition: first, held: (side) => side },
  atan2: { kind: "jump", condition: first, held: continuedAngle },
  abs: { kind: "kink", condition: first, held: (side, { args: [a] }) => ifNegative(side, apply("negate", a), a) },
  max: { kind: "kink", condition: difference, held: (side, { args: [a, b] }) => ifNegative(side, b, a) },
  min: { kind: "kink", condition: difference, held: (side, { args: [a, b] }) => ifNegative(side, a, b) },
};

/** Whether an operation has a point at which it has no derivative. */
export function isNotSmooth({ kind, args }: Expression): boolean {
  return kind in rules || kind === "sqrt" || (kind === "pow" && !Number.isInteger(constantOf(args[1])));
}

/** The roots, with one node for all the switches that are written alike. */
function withRepeatsShared(roots: readonly Expression[]): Expression[] {
  const known = new Map<string | Expression, { id: number; node: Expression }>();
  return fold<{ id: number; node: Expression }>(roots, (original, args) => {
    const { kind } = original;
    const key =
      kind === "variable"
        ? original
        : kind === "constant"
          ? String(original.value)
          : `${kind} ${args.map(({ id }) => id)}`;
    const earlier = known.get(key);
    if (earlier && kind in rules) return earlier;
    const node = rebuild(
      original,
      args.map((arg) => arg.node),
    );
    const own = { id: earlier?.id ?? known.size, node };
    known.set(key, own);
    return own;
  }).map(({ node }) => node);
}

/**
 * The roots with their switches made holdable, inner ones first. A switch counts if its condition depends on a variable
 * that changes in time, and on none that differs from point to point.
 */
export function holdSwitches(
  roots: readonly Expression[],
  changing: ReadonlySet<Expression>,
  spread: ReadonlySet<Expression>,
): { roots: Expression[]; switches: HeldSwitch[] } {
  const switches: HeldSwitch[] = [];
  const rewritten = fold<Rewritten>(
    roots.length > MANY_FORMULAS ? withRepeatsShared(roots) : roots,
    (original, args) => {
      const changes = changing.has(original) || args.some((arg) => arg.changes);
      const spreads = spread.has(original) || args.some((arg) => arg.spreads);
      const node = rebuild(
        original,
        args.map((arg) => arg.node),
      );
      const rule = rules[original.kind];
      if (!rule || !changes || spreads) return { node, changes, spreads };
      const side = variable();
      switches.push({ kind: rule.kind, side, condition: rule.condition(node.args) });
      const isHeld = apply("lessOrEqual", side, side);
      return { node: apply("select", isHeld, rule.held(side, node), node), changes, spreads };
    },
  );
  return { roots: rewritten.map(({ node }) => node), switches };
}

/**
 * Filippov's sliding motion (1988, §4): where both sides drive a condition g back to zero, the rates are the mixture
 * of the two that keeps it there. `results` holds the rates and then the conditions. The leading
 * switch's condition becomes the share of the second side, which stays between 0 and 1 for as long as the sliding lasts.
 * `rates` pairs each variable that moves with the place of its rate among the results, or with none for time.
 */
export function slideAlong(
  results: readonly Expression[],
  { members, sides }: Slide,
  switches: readonly HeldSwitch[],
  rates: readonly (readonly [Expression, number | undefined])[],
): Expression[] {
  const lead = results.length - switches.length + members[0];
  const [a, b] = sides.map((values) =>
    substitute(results, new Map(members.map((k, m) => [switches[k].side, constant(values[m])]))),
  );
  const [speedA, speedB] = [a, b].map((side) =>
    rateOfChange(
      side[lead],
      rates.map(([moving, place]) => [moving, place === undefined ? ONE : side[place]]),
    ),
  );
  const share = apply("divide", speedA, apply("subtract", speedA, speedB));
  return a.map((value, r) => {
    if (r === lead) return share;
    return value === b[r] ? value : apply("add", value, apply("multiply", share, apply("subtract", b[r], value)));
  });
}
