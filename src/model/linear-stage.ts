import type { Matrix } from "../linalg/matrix.js";
import type { Stencil } from "../linalg/operator.js";
import { Product } from "../linalg/product.js";
import { specialise } from "./compile.js";
import type { Field } from "./field.js";
import type { SparseRows } from "./sparse-rows.js";
import type { Stage } from "./stage.js";
import { StencilStage } from "./stencil-stage.js";

const products = new WeakMap<Matrix, Product[]>();

/** A stage copies its result out at once, so stages of the same matrix and width share a product. */
function productFor(matrix: Matrix, lines: number): Product {
  const known = products.get(matrix) ?? [];
  const found = known.find(({ columns }) => columns === lines);
  if (found) return found;
  const product = new Product(matrix.rows, matrix.columns, lines);
  product.left.set(matrix.data);
  products.set(matrix, [...known, product]);
  return product;
}

/** A constant matrix times a field that is laid out as a matrix, with `lines` columns. */
export class LinearStage implements Stage {
  readonly length: number;
  readonly lines: number;
  readonly lowOrder: Stage | undefined;
  private readonly product: Product;

  constructor(
    readonly matrix: Matrix & { readonly lowOrder?: Stencil },
    readonly inputs: Field,
    readonly start: number,
  ) {
    this.lines = inputs.length / matrix.columns;
    this.length = matrix.rows * this.lines;
    this.lowOrder = matrix.lowOrder && new StencilStage(matrix.lowOrder, inputs, start);
    this.product = productFor(matrix, this.lines);
  }

  get cost(): number {
    return 400 + 12 * this.inputs.length + 0.8 * this.length * this.matrix.columns;
  }

  evaluate(values: Float64Array): void {
    const { inputs, product } = this;
    const { right } = product;
    for (let i = 0; i < inputs.length; i++) right[i] = values[inputs[i]];
    values.set(product.multiply(), this.start);
  }

  specialisedTo(values: Float64Array): () => void {
    const { inputs, product, start } = this;
    return specialise(
      "for (let i = 0; i < inputs.length; i++) right[i] = values[inputs[i]]; values.set(product.multiply(), start);",
      { values, inputs, product, start, right: product.right },
    );
  }

  partials(): Float64Array {
    return this.matrix.data;
  }

  forward(_: Float64Array, tangents: Float64Array): void {
    this.evaluate(tangents);
  }

  backward(_: Float64Array, weights: Float64Array): void {
    const { inputs, lines, start } = this;
    const { rows, columns, data } = this.matrix;
    for (let row = 0; row < rows; row++) {
      for (let line = 0; line < lines; line++) {
        const weight = weights[start + row * lines + line];
        if (weight === 0) continue;
        for (let k = 0; k < columns; k++) weights[inputs[k * lines + line]] += data[row * columns + k] * weight;
      }
    }
  }

  chain(_: Float64Array, rows: SparseRows): void {
    const { matrix, inputs, lines, start } = this;
    const { columns, data } = matrix;
    rows.prepare(columns, matrix.rows);
    for (let row = 0; row < matrix.rows; row++)
      for (let k = 0; k < columns; k++) rows.weights[k * matrix.rows + row] = data[row * columns + k];
    for (let line = 0; line < lines; line++) {
      const { sources } = rows;
      for (let k = 0; k < columns; k++) sources[k] = inputs[k * lines + line];
      rows.combine(columns, matrix.rows, start + line, lines);
    }
  }

  termsOf(slot: number): [number, number][] {
    const { matrix, inputs, lines, start } = this;
    const [row, line] = [Math.floor((slot - start) / lines), (slot - start) % lines];
    const weights = matrix.data.subarray(row * matrix.columns, (row + 1) * matrix.columns);
    return Array.from(weights, (weight, k): [number, number] => [inputs[k * lines + line], weight]).filter(
      ([, weight]) => weight !== 0,
    );
  }

  tangent(inputRates: Field, start: number): Stage {
    return new LinearStage(this.matrix, inputRates, start);
  }
}
