import { inverse, type Matrix, matrixFrom } from "../linalg/matrix.js";
import type { ModalBasis } from "../linalg/sites.js";

/**
 * Bases for values at all the nodes of a Chebyshev grid but the first, where the function is `zero` or `level`. Each
 * trial function is a pair Tₖ + cTₖ₊₁ that meets that condition. Equations are expanded in the Uₖ, in which a
 * derivative has one diagonal; an equation that holds no derivative keeps its trial basis.
 */
export function edgeBases(count: number): Record<"zero" | "level" | "levelUndifferentiated", ModalBasis> {
  const n = count - 1;
  const atNodes = (value: (angle: number, k: number) => number): Matrix =>
    matrixFrom(n, n, (i, k) => value((Math.PI * (n - 1 - i)) / n, k));
  const zero = atNodes((angle, k) => Math.cos(k * angle) + Math.cos((k + 1) * angle));
  const level = atNodes((angle, k) => Math.cos(k * angle) + (k / (k + 1)) ** 2 * Math.cos((k + 1) * angle));
  const test = inverse(atNodes((angle, k) => (angle === 0 ? k + 1 : Math.sin((k + 1) * angle) / Math.sin(angle))));
  return {
    zero: { trial: zero, test },
    level: { trial: level, test },
    levelUndifferentiated: { trial: level, test: inverse(level) },
  };
}
