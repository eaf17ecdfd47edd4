import { expect, test } from "vitest";
import { matrixFrom } from "../../src/linalg/matrix.js";
import { modalBand } from "../../src/linalg/modal-band.js";
import { fromRows } from "../../src/linalg/sparse.js";
import { slotRange } from "../../src/model/field.js";

test.each([2, 7])("the band of reach %i is that of test · A · trial, whatever the lines' bases", (reach) => {
  const [nodes, count] = [7, 5];
  const scrambled = (seed) => matrixFrom(nodes, nodes, (i, j) => Math.sin(seed + i * i + 3 * j * (i + j)));
  const bases = [1, 2].map((seed) => ({ trial: scrambled(seed), test: scrambled(10 * seed) }));
  // Unknown 0 lies on no line. Each line is dense within itself and with the first, and diagonal with the others.
  const lines = Array.from({ length: count }, (_, k) => ({
    members: slotRange(1 + k * nodes, nodes),
    modes: bases[k % 2],
  }));
  const lineOf = Int32Array.from({ length: 1 + nodes * count }, (_, i) => Math.floor((i - 1) / nodes));
  const entry = (i, j) =>
    lineOf[j] <= 0 || lineOf[i] === lineOf[j] || (i - j) % nodes === 0 ? Math.cos(i + 2 * j * j) : 0;
  const a = fromRows(Array.from(lineOf, (_, i) => Array.from(lineOf, (_, j) => [j, entry(i, j)])));

  const { matrix, stride, size } = modalBand(a, lines, reach);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const [k, m] = [Math.floor(row / count), Math.floor(column / count)];
      const [left, right] = [lines[row % count], lines[column % count]];
      let sum = 0;
      for (let i = 0; i < nodes; i++)
        for (let j = 0; j < nodes; j++)
          sum +=
            left.modes.test.data[k * nodes + i] *
            entry(left.members[i], right.members[j]) *
            right.modes.trial.data[j * nodes + m];
      expect(matrix[row * stride + column]).toBeCloseTo(Math.abs(k - m) <= reach ? sum : 0, 5);
    }
  }
});
