// The first guess at the stages of a step of Radau's, from the polynomial of the step before.
import { Product } from "../../linalg/product.js";
import { C1, C2, collocationWeights, NODES } from "./collocation.js";

/** x steps after its start, a step's cubic misses a smooth solution by a multiple of this, which changes slowly. */
function nodalProduct(x: number): number {
  return x * (x - C1) * (x - C2) * (x - 1);
}

/** The miss of a step that is shorter than this share of the last is mostly round-off. */
const LEAST_RATIO = 1e-3;

export class Predictor {
  /** Its right side holds the last step's three increments, and then that multiple. */
  private readonly product: Product;
  /** The length of the step in hand over that of the last, or 0 if there is none. */
  private ratio = 0;

  constructor(private readonly size: number) {
    this.product = new Product(3, 4, size);
  }

  /** The three increments of a step that is `ratio` times as long as the last. With no last step it is 0, as they are. */
  guess(ratio: number): Float64Array {
    const { left } = this.product;
    this.ratio = ratio;
    for (let s = 0; s < 3; s++) {
      collocationWeights(1 + NODES[s] * ratio, left, 4 * s);
      left[4 * s + 2] -= 1;
      left[4 * s + 3] = nodalProduct(1 + NODES[s] * ratio);
    }
    return this.product.multiply();
  }

  /** Takes the increments of an accepted step. If it `learns`, how far the cubic missed them corrects the next guess. */
  accept(increments: Float64Array, learns: boolean): void {
    const { size, ratio } = this;
    const { left, right } = this.product;
    if (learns) {
      const [a, b, c, miss] = left.subarray(8);
      const factor = ratio > LEAST_RATIO ? ratio ** 4 / miss : 0;
      for (let i = 0; i < size; i++)
        right[3 * size + i] =
          factor * (increments[2 * size + i] - a * right[i] - b * right[size + i] - c * right[2 * size + i]);
    }
    right.set(increments);
  }
}
