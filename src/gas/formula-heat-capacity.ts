// The integrals of a user's c_p(T). The axis of ln T is cut into panels on which a polynomial holds c_p to round-off, so
// that they end at any kink. A table has the integrals up to each panel, and Clenshaw-Curtis quadrature adds the rest.

import { rowMatrix } from "../linalg/matrix.js";
import { type Field, repeatEach } from "../model/field.js";
import { parseFormula } from "../model/formula.js";
import { Kernel } from "../model/kernel.js";
import { pointwise } from "../model/pointwise.js";
import { recordOf } from "../model/records.js";
import { tail } from "../spectral/basis.js";
import { chebyshevGrid } from "../spectral/chebyshev.js";
import { type HeatCapacity, lookUp } from "./heat-capacity.js";

const RULE = chebyshevGrid(13);
const WEIGHTS = rowMatrix(RULE.weights);
/** The last Chebyshev coefficients of c_p on a panel, over c_p. The quadrature's own error is far less. */
const TAIL = 1e-12;
/** In ln T. The rule integrates dT itself to round-off over the widest, and the narrowest steps over a jump in c_p. */
const [WIDEST, NARROWEST] = [1, 1e-13];
/** A panel narrower than this share of the widest is taken to end near a kink, which is then found by bisection. */
const SMOOTH_SHARE = 1 / 16;
/** In kelvin. The outermost panels serve beyond these. */
const [COLDEST, HOTTEST] = [1e-3, 1e6];
const MOST_PANELS = 500;

const COLUMNS = ["start", "heat", "phi"] as const;
/** The temperature at which a panel starts, and the integrals up to there. */
type PanelEdge = Record<(typeof COLUMNS)[number], number>;

const path = pointwise("temperature on a logarithmic path", ["end", "start", "fraction"], {
  span: "log(end/start)",
  T: "start*exp(fraction*span)",
});
const integrand = pointwise("heat-capacity integrands", ["cp", "T", "span", "heatBefore", "phiBefore"], {
  phi: "phiBefore + cp*span",
  heat: "heatBefore + cp*span*T",
});

const isGas = (cp: number): boolean => cp > 1 && cp < Infinity;

/** The panels' edges outwards from `anchor`, as far as the formula describes a gas. A row of NaN marks an early end. */
function edgesFrom(cp: (T: number) => number, anchor: number, direction: 1 | -1): PanelEdge[] {
  const rows = [{ start: anchor, heat: 0, phi: 0 }];
  for (let [row] = rows; row.start > COLDEST && row.start < HOTTEST; rows.push(row)) {
    const { start, heat, phi } = row;
    const temperatures = (width: number): Float64Array =>
      RULE.nodes.map((at) => start * Math.exp(direction * width * at));
    const isResolved = (width: number): boolean => {
      const values = temperatures(width).map(cp);
      return values.every(isGas) && tail(RULE, values) < TAIL * values[0];
    };
    let width = WIDEST;
    while (width > NARROWEST && !isResolved(width)) width /= 2;
    if (width < SMOOTH_SHARE * WIDEST)
      for (let more = width / 2; more > NARROWEST; more /= 2) if (isResolved(width + more)) width += more;
    const T = temperatures(width);
    const [values, span] = [T.map(cp), direction * width];
    if (rows.length > MOST_PANELS || !values.every(isGas)) {
      rows.push({ start: T[T.length - 1], heat: Number.NaN, phi: Number.NaN });
      break;
    }
    row = {
      start: T[T.length - 1],
      heat: heat + span * RULE.integrate(values.map((value, k) => value * T[k])),
      phi: phi + span * RULE.integrate(values),
    };
  }
  return rows;
}

/** A formula in T, integrated from `anchor`. */
export function formulaHeatCapacity(formula: string, anchor: number): HeatCapacity {
  const kernel = new Kernel(["T"], ["cp"], (given) => ({ cp: parseFormula(formula, given, "gas.cp") }));
  const [colder, hotter] = ([-1, 1] as const).map((way) => edgesFrom((T) => kernel.at({ T }).cp, anchor, way));
  const rows = [...colder.reverse(), ...hotter.slice(1)];
  const table = new Kernel(["T"], COLUMNS, ({ T }) => recordOf(COLUMNS, (name) => lookUp(T, rows, (row) => row[name])));
  return (model, end) => {
    const { start, heat: heatBefore, phi: phiBefore } = model.map(table, { T: end });
    const nodes = path(model, { end, start, fraction: repeatEach(model.constant(RULE.nodes), end.length) });
    const { cp } = model.map(kernel, nodes);
    const { heat, phi } = integrand(model, { ...nodes, cp, heatBefore, phiBefore });
    const integral = (field: Field): Field => model.applyToColumns(WEIGHTS, field);
    return { cp: cp.subarray(-end.length), heat: integral(heat), phi: integral(phi) };
  };
}
