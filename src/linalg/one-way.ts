// Some variables follow the others but barely act on them, as entropy does on a flow. Leaving that action out makes the
// matrix block triangular, and its blocks cost far less to factor than the whole.
import type { Factors } from "./lu.js";
import { groupedBy, ownersOf, placesOf, type Site } from "./sites.js";
import { multiplySparse, multiplySparseTransposed, type SparseMatrix } from "./sparse.js";
import { addScaled } from "./vector.js";

/**
 * A variable barely acts on another if it has less than this share of the other's rows. Tuned on blunt bodies and
 * cones, where entropy has 0.001 to 0.012 and the next weakest over 0.08.
 */
const WEAK = 0.03;
const SAMPLED_ROWS = 21;

/** The unknowns of the variables that act on one another, and then of each variable that barely acts on those before it. */
export function oneWayGroups(jacobian: SparseMatrix, scale: Float64Array, sites: readonly Site[]): Int32Array[] {
  const { size, starts, ends, columns, entries } = jacobian;
  const variables = groupedBy(sites, ({ variable }) => variable);
  const [variableOf, count] = [ownersOf(variables, size), variables.length];
  const [shares, row] = [new Float64Array(count * count), new Float64Array(count)];
  variables.forEach((members, v) => {
    const samples = Math.min(members.length, SAMPLED_ROWS);
    for (let sample = 0; sample < samples; sample++) {
      // The golden ratio spreads the rows evenly, whatever the length of a grid line.
      const i = members[Math.floor(((sample * 0.618034) % 1) * members.length)];
      row.fill(0);
      for (let k = starts[i]; k < ends[i]; k++) row[variableOf[columns[k]]] += Math.abs(entries[k]) * scale[columns[k]];
      const whole = samples * row.reduce((sum, part) => sum + part);
      for (let w = 0; w < count; w++) shares[v * count + w] += row[w] / whole || 0;
    }
  });
  const [active, passive] = [new Set(variables.keys()), [] as Int32Array[]];
  const actionOf = (v: number): number => Math.max(...Array.from(active, (w) => (w === v ? 0 : shares[w * count + v])));
  while (active.size > 1) {
    const weakest = [...active].reduce((least, v) => (actionOf(v) < actionOf(least) ? v : least));
    if (actionOf(weakest) >= WEAK) break;
    active.delete(weakest);
    passive.unshift(variables[weakest]);
  }
  return [variableOf.map((_, i) => i).filter((i) => active.has(variableOf[i])), ...passive];
}

/** Some rows of a matrix, with the columns that have a place. It is padded with empty rows to `size`. */
function restricted(a: SparseMatrix, rows: Int32Array, placeOf: Int32Array, size: number): SparseMatrix {
  const count = rows.reduce((sum, row) => sum + a.ends[row] - a.starts[row], 0);
  const [offsets, columns, entries] = [new Int32Array(size + 1), new Int32Array(count), new Float64Array(count)];
  let to = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let k = a.starts[rows[i]], end = a.ends[rows[i]]; k < end; k++) {
      const column = placeOf[a.columns[k]];
      if (column < 0) continue;
      columns[to] = column;
      entries[to++] = a.entries[k];
    }
    offsets[i + 1] = to;
  }
  offsets.fill(to, rows.length + 1);
  return { size, starts: offsets.subarray(0, size), ends: offsets.subarray(1), columns, entries };
}

/** Block Gauss-Seidel over the groups, with `factor` for each diagonal block. Undefined if one is singular. */
export function factorOneWay(
  a: SparseMatrix,
  groups: readonly Int32Array[],
  factor: (block: SparseMatrix, members: Int32Array) => Factors | undefined,
): Factors | undefined {
  const earlier = new Int32Array(a.size).fill(-1);
  const steps: { members: Int32Array; factors: Factors; own: Float64Array; drive?: SparseMatrix }[] = [];
  for (const members of groups) {
    const factors = factor(restricted(a, members, placesOf([members], a.size), members.length), members);
    if (!factors) return undefined;
    const drive = steps.length > 0 ? restricted(a, members, earlier, a.size) : undefined;
    steps.push({ members, factors, own: new Float64Array(members.length), drive });
    for (const i of members) earlier[i] = i;
  }
  return {
    solve(b) {
      for (const { members, factors, own, drive } of steps) {
        const driven = drive && multiplySparse(drive, b);
        for (let k = 0; k < members.length; k++) own[k] = b[members[k]] - (driven ? driven[k] : 0);
        factors.solve(own);
        for (let k = 0; k < members.length; k++) b[members[k]] = own[k];
      }
    },
    solveTransposed(b) {
      for (const { members, factors, own, drive } of steps.toReversed()) {
        for (let k = 0; k < members.length; k++) own[k] = b[members[k]];
        factors.solveTransposed(own);
        if (drive) addScaled(b, -1, multiplySparseTransposed(drive, own));
        for (let k = 0; k < members.length; k++) b[members[k]] = own[k];
      }
    },
  };
}
