// The cubic through the start of a step of Radau's and its three stages.

export const ROOT6 = Math.sqrt(6);
export const [C1, C2] = [(4 - ROOT6) / 10, (4 + ROOT6) / 10];
export const NODES = [C1, C2, 1];

/** Writes the weights on a step's increments that give its polynomial's change from its start, x steps later. */
export function collocationWeights(x: number, out: Float64Array, at: number): Float64Array {
  out[at] = (x * (x - C2) * (x - 1)) / (C1 * (C1 - C2) * (C1 - 1));
  out[at + 1] = (x * (x - C1) * (x - 1)) / (C2 * (C2 - C1) * (C2 - 1));
  out[at + 2] = (x * (x - C1) * (x - C2)) / ((1 - C1) * (1 - C2));
  return out;
}
