import { pointwise } from "../model/pointwise.js";

/** The 1976 US Standard Atmosphere: each layer's base, in geopotential metres, and its lapse rate in K/m. */
const LAYERS = [
  [0, -0.0065],
  [11000, 0],
  [20000, 0.001],
  [32000, 0.0028],
  [47000, 0],
  [51000, -0.0028],
  [71000, -0.002],
];
export const HIGHEST_ALTITUDE = 86000;
/** g₀M₀/R*, in K/m. */
const HYDROSTATIC = (9.80665 * 0.0289644) / 8.31432;

const climb = LAYERS.flatMap(([base, lapse], k) => [
  [`depth${k}`, `(height < ${base} ? 0 : min(height, ${LAYERS[k + 1]?.[0] ?? 1e6}) - ${base})`],
  [`T${k + 1}`, `T${k} + ${lapse}*depth${k}`],
  [`fall${k + 1}`, `fall${k} + ${lapse === 0 ? `depth${k}/T${k}` : `log(T${k + 1}/T${k})/${lapse}`}`],
]);

/** Temperature and pressure, in SI, at a geometric altitude in metres. */
export const standardAtmosphere = pointwise("standard atmosphere", ["altitude"], {
  height: "6356766*altitude/(6356766 + altitude)",
  T0: "288.15",
  fall0: "0",
  ...(Object.fromEntries(climb) as object),
  temperature: `T${LAYERS.length}`,
  pressure: `101325*exp(-${HYDROSTATIC}*fall${LAYERS.length})`,
});
