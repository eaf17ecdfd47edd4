import { LuDecomposition, Matrix } from "ml-matrix";
import { Lu, type Precision } from "../../src/linalg/lu.js";
import { seededRandom } from "../studies/random-cases.js";
import { duration, type Figure, fastest, MissingPeer, runPython } from "./measure.js";

const SIZE = 1250;
const entries = (): Float64Array => Float64Array.from({ length: SIZE * SIZE }, seededRandom(1));

function secondsToFactor(precision: Precision): number {
  const [lu, matrix] = [new Lu(SIZE, { precision }), entries()];
  return fastest(15, () => {
    lu.matrix.set(matrix);
    lu.factor();
  });
}

export function benchLu(): Figure[] {
  const [ours, matrix] = [secondsToFactor("double"), Matrix.from1DArray(SIZE, SIZE, entries())];
  const peer = fastest(3, () => new LuDecomposition(matrix));
  const detail = `${duration(ours)} against ${duration(peer)}`;
  return [{ name: `LU at n = ${SIZE}: times faster than ml-matrix`, detail, value: peer / ours, atLeast: 15 }];
}

export function secondsOfOpenBlas(): number {
  const seconds = runPython<number | null>("lu.py", String(SIZE));
  if (seconds === null) throw new MissingPeer("it needs SciPy to use OpenBLAS (Debian's libopenblas0-pthread)");
  return seconds;
}

export function benchOpenBlas(): Figure[] {
  // In turns, so that a drift in the machine's speed falls on all alike.
  const rounds = Array.from({ length: 5 }, () => [
    secondsOfOpenBlas(),
    secondsToFactor("double"),
    secondsToFactor("single"),
  ]);
  const [peer, double, single] = [0, 1, 2].map((k) => Math.min(...rounds.map((round) => round[k])));
  return [
    {
      name: `LU at n = ${SIZE}: share of OpenBLAS's speed`,
      detail: `${duration(double)} against ${duration(peer)}`,
      value: peer / double,
      atLeast: 0.4,
    },
    { name: "and in single precision, as Newton's method takes it", detail: duration(single), value: peer / single },
  ];
}
