// The amounts of the conserved quantities in a row of subdomains.
import { rowMatrix } from "../../linalg/matrix.js";
import { product, sum } from "../../model/arithmetic.js";
import { type Field, join, parted } from "../../model/field.js";
import { gridOf } from "../interpolant.js";
import { asNodes } from "./medium.js";
import type { MarchContext } from "./problem.js";
import { nodesOf, positionsOf, type Snapshot, type Subdomain } from "./snapshot.js";

/** The integral of each conserved density over a subdomain that starts at `start`, and that of its magnitude. */
export function contentsOf(
  { trace, equations }: MarchContext,
  subdomain: Subdomain,
  start: Field,
): { amounts: Field; sizes: number[] } {
  const { material, traced } = subdomain;
  const { nodes, weights, integrate } = gridOf(2 * nodesOf(subdomain) + 2);
  const fine = trace.applyToRows(gridOf(nodesOf(subdomain)).interpolation(nodes), join(...traced.values));
  const x = sum(trace, start, product(trace, traced.width, trace.constant(nodes)));
  const { densities } = equations.conserved(asNodes({ values: parted(fine, traced.values.length), material }, x));
  return {
    amounts: product(trace, traced.width, trace.applyToRows(rowMatrix(weights), join(...densities))),
    sizes: densities.map((density) => subdomain.width * integrate(trace.read(density).map(Math.abs))),
  };
}

export interface Budget {
  readonly initial: number;
  readonly entered: number;
  readonly final: number;
  /** The size of the terms, to judge their balance by. */
  readonly size: number;
}

/** Of each conserved quantity. The equations are not in conservation form, so these balance only as well as the flow is solved. */
export function budgetsOf(context: MarchContext, first: Snapshot, last: Snapshot): Budget[] {
  const { trace, problem } = context;
  const [before, after] = [first, last].map((snapshot) => {
    const positions = positionsOf(snapshot);
    const contents = snapshot.subdomains.map((subdomain, k) =>
      contentsOf(context, subdomain, trace.constant(positions[k])),
    );
    return contents.map(({ amounts, sizes }) => ({ amounts: trace.read(amounts), sizes }));
  });
  return problem.medium.budgets.map((_, b, { length }) => {
    const [initial, final, early, late] = (["amounts", "sizes"] as const).flatMap((part) =>
      [before, after].map((subdomains) => subdomains.reduce((sum, subdomain) => sum + subdomain[part][b], 0)),
    );
    return { initial, final, entered: last.crossed[b] - last.crossed[length + b], size: Math.max(early, late) };
  });
}
