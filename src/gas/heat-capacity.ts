// c_p(T) of a thermally perfect gas, over its gas constant, with T in kelvin.

import { rowMatrix } from "../linalg/matrix.js";
import { type Field, repeatEach } from "../model/field.js";
import { derive } from "../model/formula.js";
import { addFormulas } from "../model/formulas.js";
import { builtInKernel } from "../model/kernel.js";
import type { Model } from "../model/model.js";
import { pointwise } from "../model/pointwise.js";
import { chebyshevGrid } from "../spectral/chebyshev.js";

/** c_p, with ∫ c_p dT and ∫ c_p dT/T from any fixed temperature. */
export type HeatCapacity = (model: Model, T: Field) => Record<"cp" | "heat" | "phi", Field>;

/** The GRI-Mech 3.0 fits of c_p/R in powers of T, below and above 1000 K. */
const NITROGEN = [
  [3.298677, 1.4082404e-3, -3.963222e-6, 5.641515e-9, -2.444854e-12],
  [2.92664, 1.4879768e-3, -5.68476e-7, 1.0097038e-10, -6.753351e-15],
];
const OXYGEN = [
  [3.78245636, -2.99673416e-3, 9.84730201e-6, -9.68129509e-9, 3.24372837e-12],
  [3.28253784, 1.48308754e-3, -7.57966669e-7, 2.09470555e-10, -2.16717794e-14],
];
/** Where both fits hold. Outside it c_p keeps its last value. */
export const AIR_RANGE = [200, 3500] as const;

const air = builtInKernel("air", ["T"], ["cp", "heat", "phi"], (v) => {
  const [cold, hot] = [0, 1].map((range) =>
    NITROGEN[range].map((c, k) => 0.78 * c + 0.21 * OXYGEN[range][k] + (k === 0 ? 0.01 * 2.5 : 0)),
  );
  const sum = (term: (c: number, k: number, T: string) => string): string[] =>
    [cold, hot].map((fit, range) => fit.map((c, k) => term(c, k, range === 0 ? "low" : "high")).join(" + "));
  const [cpLow, cpHigh] = sum((c, k, T) => `${c}*${T}^${k}`);
  return derive(v, {
    held: `min(max(T, ${AIR_RANGE[0]}), ${AIR_RANGE[1]})`,
    low: "held < 1000 ? held : 1000",
    high: "held < 1000 ? 1000 : held",
    cp: `held < 1000 ? ${cpLow} : ${cpHigh}`,
    heat: `${sum((c, k, T) => `${c / (k + 1)}*${T}^${k + 1}`).join(" + ")} + cp*(T - held)`,
    phi: `${sum((c, k, T) => (k === 0 ? `${c}*log(${T}/1000)` : `${c / k}*${T}^${k}`)).join(" + ")} + cp*log(T/held)`,
  });
});

/** 78% nitrogen, 21% oxygen and 1% argon by moles. */
export const airHeatCapacity: HeatCapacity = (model, T) => model.map(air, { T });

const QUADRATURE_NODES = 33;
const abscissa = pointwise("temperature on a logarithmic path", ["end", "start", "fraction"], {
  span: "log(end/start)",
  T: "start*exp(fraction*span)",
});
const integrand = pointwise("heat-capacity integrands", ["cp", "T", "span"], { phi: "cp*span", heat: "phi*T" });

/** A user's formula in T, integrated from `start` by Clenshaw-Curtis quadrature in ln T. */
export function formulaHeatCapacity(formula: string, start: number): HeatCapacity {
  const { nodes, weights } = chebyshevGrid(QUADRATURE_NODES);
  return (model, end) => {
    const path = abscissa(model, {
      end,
      start: model.constant(start),
      fraction: repeatEach(model.constant(nodes), end.length),
    });
    const cp = addFormulas(model, { "gas.cp": formula }, { T: path.T }, {})["gas.cp"];
    const { heat, phi } = integrand(model, { ...path, cp });
    const integral = (field: Field): Field => model.applyToColumns(rowMatrix(weights), field);
    return { cp: cp.subarray(-end.length), heat: integral(heat), phi: integral(phi) };
  };
}
