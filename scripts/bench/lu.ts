import { LuDecomposition, Matrix } from "ml-matrix";
import { Lu } from "../../src/linalg/lu.js";
import { seededRandom } from "../studies/random-cases.js";
import { duration, type Figure, fastest } from "./measure.js";

const SIZE = 1250;

export function benchLu(): Figure[] {
  const entries = Float64Array.from({ length: SIZE * SIZE }, seededRandom(1));
  const lu = new Lu(SIZE);
  const ours = fastest(8, () => {
    lu.matrix.set(entries);
    lu.factor();
  });
  const matrix = Matrix.from1DArray(SIZE, SIZE, entries);
  const peer = fastest(3, () => new LuDecomposition(matrix));
  const detail = `${duration(ours)} against ${duration(peer)}`;
  return [{ name: `LU at n = ${SIZE}: times faster than ml-matrix`, detail, value: peer / ours, atLeast: 15 }];
}
