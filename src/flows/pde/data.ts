// Two grids can both miss a narrow source, and agree. So each grid is held against the case's own formulas, on a finer one.
import type { Grid } from "../../accuracy/discretisation.js";
import type { AxisBasis } from "../../spectral/axes.js";
import { resample } from "../../spectral/basis.js";
import type { PdeSpec } from "./schema.js";
import type { Datum, Statement } from "./statement.js";

/** The fewest points to look at each way, along a line and over a plane. */
const SAMPLES = [4099, 263];
/** A jump may lie anywhere between two nodes, which moves twice what interpolation is seen to miss. */
const MARGIN = 2;
/** As shares of the span. They are uneven, so that a periodic forcing is not always seen at its zeros. */
export const SAMPLED_TIMES = [0, 0.13, 0.38, 0.71, 1];

export function timeAt({ span = [0, 0] }: PdeSpec, share: number): number {
  return span[0] + share * (span[1] - span[0]);
}

/** At the product of some points, the first direction running fastest. */
function valuesOf(
  { notation }: Statement,
  spec: PdeSpec,
  { kernel }: Datum,
  time: number,
  points: readonly ArrayLike<number>[],
): Float64Array {
  const count = points.reduce((product, { length }) => product * length, 1);
  const stride = kernel.inputs.length;
  const inputs = new Float64Array(count * stride);
  kernel.inputs.forEach((name, k) => {
    const term = notation.terms.get(name);
    const fixed = term?.kind === "time" ? time : term ? Number(spec.parameters?.[name]) : Number.NaN;
    const [along, repeats] =
      term?.kind === "coordinate" ? [points[term.direction], term.direction ? points[0].length : 1] : [[fixed], 1];
    for (let i = 0; i < count; i++) inputs[i * stride + k] = along[Math.floor(i / repeats) % along.length];
  });
  const values = new Float64Array(count * kernel.outputs.length);
  kernel.values(
    inputs,
    new Int32Array(inputs.length).map((_, i) => i),
    count,
    values,
    0,
  );
  return values.subarray(0, count);
}

/** The largest share of any datum that the grid leaves out, in the mean. One that is infinite at a node is passed over. */
export function dataError(statement: Statement, spec: PdeSpec, grid: Grid, axes: readonly AxisBasis[]): number {
  const errors = statement.data.map((datum) => {
    const { side, kernel } = datum;
    const varies = (d: number): boolean => d !== side?.direction && kernel.inputs.includes(`ξ ${d}`);
    const directions = [...grid.keys()].filter(varies);
    const fixed = (d: number): number[] => [d === side?.direction ? side.end : 0];
    const nodes = grid.map((_, d) => (varies(d) ? axes[d].nodes : fixed(d)));
    const points = grid.map((count, d) => {
      const length = Math.max(SAMPLES[directions.length - 1] ?? 0, (directions.length > 1 ? 2 : 4) * count + 3);
      return varies(d) ? Float64Array.from({ length }, (_, i) => (i + 0.5) / length) : fixed(d);
    });
    let [missed, whole] = [0, 0];
    for (const share of datum.usesTime ? SAMPLED_TIMES : [0]) {
      const [coarse, fine] = [nodes, points].map((at) => valuesOf(statement, spec, datum, timeAt(spec, share), at));
      const seen = resample(
        directions.map((d) => axes[d]),
        coarse,
        directions.map((d) => points[d]),
      );
      for (let i = 0; i < fine.length; i++) {
        missed += Math.abs(seen[i] - fine[i]);
        whole += Math.abs(fine[i]);
      }
    }
    return Math.min(1, (MARGIN * missed) / whole) || 0;
  });
  return Math.max(0, ...errors);
}
