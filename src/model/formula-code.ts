// Two ways to compile a user's formulas. Both give the same values and bounds, and the same derivatives to round-off.
import { rateOfChange } from "./autodiff.js";
import { type CompiledPartials, compileLoop, guardedPartials, type Loop, loopSource } from "./compile.js";
import { type Expression, variable } from "./expression.js";
import { PiecePartials } from "./piece-partials.js";
import { PieceSweep } from "./piece-sweep.js";
import { cutIntoPieces, type Role, type Shape } from "./pieces.js";
import { isLongSum, roundOffOf, summationErrors, withCompensatedSums } from "./round-off.js";

export interface FormulaGraph {
  readonly variables: readonly Expression[];
  readonly results: readonly Expression[];
  /** The variables that are not parameters or sides. */
  readonly changing: ReadonlySet<Expression>;
  /** Whether sums are worth compensating. Over a whole grid that would cost too much. */
  readonly isCompensated: boolean;
}

/** Each method compiles afresh. */
export interface FormulaCode {
  /** The body of `values`, if that is a single loop. */
  source?(): string;
  values(): Loop;
  partials(): CompiledPartials;
  roundOff(): Loop;
  tangentRoundOff(): Loop;
}

/** One function for all the formulas, which is quickest while it is small enough for V8 to optimise. */
export function plainCode({ variables, results, changing, isCompensated }: FormulaGraph): FormulaCode {
  const source = (): string => loopSource(variables, isCompensated ? withCompensatedSums(results) : results);
  return {
    source,
    values: () => compileLoop(source()),
    partials: () => guardedPartials(variables, results),
    roundOff: () => compileLoop(loopSource(variables, roundOffOf(results, changing))),
    tangentRoundOff() {
      const pairs = variables.map((own) => [own, variable()] as const);
      const rates = pairs.map(([, rate]) => rate);
      const tangents = results.map((result) => rateOfChange(result, pairs));
      return compileLoop(loopSource([...variables, ...rates], roundOffOf(tangents, new Set([...changing, ...rates]))));
    },
  };
}

/** The placeholders in some roles, or their counterparts in another layer. */
const among = ({ roles }: Shape, layer: readonly Expression[], ...wanted: Role[]): Expression[] =>
  layer.filter((_, k) => wanted.includes(roles[k]));

/** Those of one layer, each with its counterpart in another. */
function paired(
  shape: Shape,
  [from, to]: readonly (readonly Expression[])[],
  ...roles: Role[]
): [Expression, Expression][] {
  const counterparts = among(shape, to, ...roles);
  return among(shape, from, ...roles).map((node, k) => [node, counterparts[k]]);
}

/** One small loop for each shape of formula, which is differentiated and compiled only once. */
export function groupedCode({ variables, results, changing, isCompensated }: FormulaGraph): FormulaCode {
  const pieces = cutIntoPieces(variables, results, changing);
  return {
    values() {
      const sums = isCompensated ? results.flatMap((result, r) => (isLongSum(result) ? [r] : [])) : [];
      if (sums.length === 0) return new PieceSweep(pieces, 1, ({ root }) => [root]).loopFor(0);
      const sweep = new PieceSweep(pieces, 2, (shape, layers) => [
        shape.root,
        ...summationErrors([shape.root], new Map(paired(shape, layers, "piece", "exact piece"))),
      ]);
      const [{ numbers }, rounded, errors] = [sweep, sweep.placesOfResults(0), sweep.placesOfResults(1)];
      return (values, slots, count, out, start) => {
        for (let i = 0; i < count; i++) {
          sweep.run(values, slots, i);
          for (let r = 0; r < rounded.length; r++) out[start + r * count + i] = numbers[rounded[r]];
          for (let k = 0; k < sums.length; k++) out[start + sums[k] * count + i] += numbers[errors[sums[k]]];
        }
      };
    },
    partials: () => new PiecePartials(pieces),
    roundOff: () =>
      new PieceSweep(pieces, 2, (shape, layers) => [
        shape.root,
        ...roundOffOf(
          [shape.root],
          new Set(among(shape, layers[0], "variable")),
          new Map(paired(shape, layers, "piece")),
        ),
      ]).loopFor(1),
    tangentRoundOff: () =>
      new PieceSweep(pieces, 4, (shape, [values, rates, bounds, rateBounds]) => {
        const pairs = paired(shape, [values, rates], "parameter", "variable", "exact piece", "piece");
        const both = [shape.root, rateOfChange(shape.root, pairs)];
        const rounded = [...among(shape, values, "variable"), ...among(shape, rates, "variable", "parameter")];
        const inherited = [
          ...paired(shape, [values, bounds], "piece"),
          ...paired(shape, [rates, rateBounds], "piece", "exact piece"),
        ];
        return [...both, ...roundOffOf(both, new Set(rounded), new Map(inherited))];
      }).loopFor(3, 2),
  };
}
