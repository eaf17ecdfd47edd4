import { addScaled, dot } from "./vector.js";

/**
 * Solves A x = b by GMRES (Saad and Schultz, 1986), to a residual of `tolerance` relative to b. Returns undefined
 * if that takes more than `mostIterations`.
 */
export function gmres(
  apply: (x: Float64Array) => Float64Array,
  b: Float64Array,
  tolerance: number,
  mostIterations: number,
): Float64Array | undefined {
  const norm = Math.sqrt(dot(b, b));
  const basis: Float64Array[] = [b.map((entry) => entry / norm)];
  /** The columns of the Hessenberg matrix, made triangular by the rotations. */
  const triangle: number[][] = [];
  const rotations: [number, number][] = [];
  const residual = [norm];
  for (let k = 0; !(Math.abs(residual[k]) <= tolerance * norm); k++) {
    if (k === mostIterations || Number.isNaN(residual[k])) return undefined;
    const next = apply(basis[k]);
    const column = basis.map((vector) => {
      const overlap = dot(vector, next);
      addScaled(next, -overlap, vector);
      return overlap;
    });
    const length = Math.sqrt(dot(next, next));
    basis.push(next.map((entry) => entry / length));
    rotations.forEach(([cos, sin], i) => {
      [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
    });
    const diagonal = Math.hypot(column[k], length);
    const [cos, sin] = [column[k] / diagonal, length / diagonal];
    rotations.push([cos, sin]);
    triangle.push(column.with(k, diagonal));
    residual.push(-sin * residual[k]);
    residual[k] *= cos;
  }
  const x = new Float64Array(b.length);
  for (let k = triangle.length - 1; k >= 0; k--) {
    const weight = residual[k] / triangle[k][k];
    for (let i = 0; i < k; i++) residual[i] -= weight * triangle[k][i];
    addScaled(x, weight, basis[k]);
  }
  return x;
}
