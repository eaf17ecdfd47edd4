// A plain second-order scheme for two gases along a line: MUSCL-Hancock with minmod slopes and the HLLC flux. The ratio
// of specific heats is carried as 1/(γ − 1), in Abgrall's form, which keeps the pressure level at the interface.

/** Density, velocity, pressure and 1/(γ − 1). */
export type Primitive = [number, number, number, number];

const minmod = (a: number, b: number): number => (a * b <= 0 ? 0 : Math.abs(a) < Math.abs(b) ? a : b);

/** Writes the fluxes of mass, momentum and energy, then the face's velocity and that times 1/(γ − 1). */
function hllc(left: Float64Array, right: Float64Array, at: number, out: Float64Array): void {
  const [l, r] = [4 * at, 4 * at + 4];
  const soundLeft = Math.sqrt(((1 + 1 / left[l + 3]) * left[l + 2]) / left[l]);
  const soundRight = Math.sqrt(((1 + 1 / right[r + 3]) * right[r + 2]) / right[r]);
  const slowest = Math.min(left[l + 1] - soundLeft, right[r + 1] - soundRight) - 1e-9;
  const fastest = Math.max(left[l + 1] + soundLeft, right[r + 1] + soundRight) + 1e-9;
  const massLeft = left[l] * (slowest - left[l + 1]);
  const massRight = right[r] * (fastest - right[r + 1]);
  const middle =
    (right[r + 2] - left[l + 2] + massLeft * left[l + 1] - massRight * right[r + 1]) / (massLeft - massRight);
  const side = middle >= 0 ? left : right;
  const k = middle >= 0 ? l : r;
  const wave = middle >= 0 ? Math.min(0, slowest) : Math.max(0, fastest);
  const outer = middle >= 0 ? slowest : fastest;
  const density = side[k];
  const u = side[k + 1];
  const p = side[k + 2];
  const energy = side[k + 3] * p + 0.5 * density * u * u;
  const ratio = (outer - u) / (outer - middle);
  const velocity = u + wave * (ratio - 1);
  out[5 * at] = density * velocity;
  out[5 * at + 1] = density * u * u + p + wave * density * (ratio * middle - u);
  out[5 * at + 2] =
    (energy + p) * u + wave * (ratio * (energy + (middle - u) * (density * middle + p / (outer - u))) - energy);
  out[5 * at + 3] = velocity;
  out[5 * at + 4] = velocity * side[k + 3];
}

/** The cells' primitive values at the end, four to a cell. The two cells at each end are given by `exact`. */
export function finiteVolumes(
  cells: number,
  [start, end]: readonly [number, number],
  until: number,
  exact: (x: number, t: number) => Primitive,
): Float64Array {
  const spacing = (end - start) / cells;
  const centre = (i: number): number => start + (i + 0.5) * spacing;
  const w = Float64Array.from(Array.from({ length: cells }, (_, i) => exact(centre(i), 0)).flat());
  const [low, high, flux, slope] = [4 * cells, 4 * cells, 5 * cells, 4].map((length) => new Float64Array(length));
  for (let t = 0; t < until; ) {
    let fastest = 0;
    for (let k = 0; k < w.length; k += 4)
      fastest = Math.max(fastest, Math.abs(w[k + 1]) + Math.sqrt(((1 + 1 / w[k + 3]) * w[k + 2]) / w[k]));
    const ratio = Math.min(0.7 / fastest, (until - t) / spacing);
    for (let k = 4; k < w.length - 4; k += 4) {
      for (let v = 0; v < 4; v++) slope[v] = minmod(w[k + v] - w[k + v - 4], w[k + v + 4] - w[k + v]);
      for (let v = 0; v < 4; v++) {
        const coupling =
          v === 0
            ? w[k] * slope[1]
            : v === 1
              ? slope[2] / w[k]
              : v === 2
                ? (1 + 1 / w[k + 3]) * w[k + 2] * slope[1]
                : 0;
        const middle = w[k + v] - 0.5 * ratio * (w[k + 1] * slope[v] + coupling);
        const floor = v === 1 ? -Infinity : 0;
        low[k + v] = Math.max(floor, middle - 0.5 * slope[v]);
        high[k + v] = Math.max(floor, middle + 0.5 * slope[v]);
      }
    }
    for (let i = 1; i < cells - 2; i++) hllc(high, low, i, flux);
    for (let i = 2, k = 8, f = 10; i < cells - 2; i++, k += 4, f += 5) {
      const density = w[k] - ratio * (flux[f] - flux[f - 5]);
      const momentum = w[k] * w[k + 1] - ratio * (flux[f + 1] - flux[f - 4]);
      const energy = w[k + 3] * w[k + 2] + 0.5 * w[k] * w[k + 1] ** 2 - ratio * (flux[f + 2] - flux[f - 3]);
      w[k + 3] -= ratio * (flux[f + 4] - flux[f - 1] - w[k + 3] * (flux[f + 3] - flux[f - 2]));
      w[k] = density;
      w[k + 1] = momentum / density;
      w[k + 2] = Math.max(0, (energy - (0.5 * momentum * momentum) / density) / w[k + 3]);
    }
    t = ratio * spacing >= (until - t) * (1 - 1e-12) ? until : t + ratio * spacing;
    for (const i of [0, 1, cells - 2, cells - 1]) w.set(exact(centre(i), t), 4 * i);
  }
  return w;
}
