// A collocation Jacobian is dense along its grid lines. But with smooth coefficients it is nearly banded in the right
// bases of polynomials (Olver and Townsend, 2013), and that band, factored, is close to its inverse.
import { eliminateBlocks } from "./block-elimination.js";
import type { Factors } from "./lu.js";
import { multiplyVector, transpose } from "./matrix.js";
import { type ModalLine, modalBand } from "./modal-band.js";
import { groupedBy, lineKey, type ModalBasis, NO_BLOCK, ownersOf, type Site } from "./sites.js";
import type { SparseMatrix } from "./sparse.js";

/** The lines of a single block in its longest direction that has bases. None if they have fewer than `leastNodes`. */
export function modalLines(sites: readonly Site[], leastNodes: number): ModalLine[] {
  const sample = sites.find(({ modes }) => modes);
  const lengths = sample?.modes?.map((basis) => basis?.trial.rows ?? 0) ?? [];
  const nodes = Math.max(0, ...lengths);
  if (nodes < leastNodes || sites.some(({ block }) => block !== sample?.block && block !== NO_BLOCK)) return [];
  const direction = lengths.indexOf(nodes);
  return groupedBy(sites, (site) => `${site.variable} ${lineKey(site, direction)}`).flatMap((members) => {
    const modes = sites[members[0]].modes?.[direction];
    if (modes?.trial.rows !== nodes || members.length !== nodes) return [];
    return [{ members: members.sort((i, j) => sites[i].node[direction] - sites[j].node[direction]), modes }];
  });
}

/**
 * An approximate inverse that couples each mode to the `reach` modes on either side. The few unknowns that lie on no
 * line are taken in exactly, as a last block. Undefined if it is singular.
 */
export function modalPreconditioner(a: SparseMatrix, lines: readonly ModalLine[], reach: number): Factors | undefined {
  const band = modalBand(a, lines, reach);
  if (!band.factor()) return undefined;
  const bases = lines.map(({ modes }) => modes);
  const transposes = new Map(
    Array.from(new Set(bases), (modes) => [modes, { trial: transpose(modes.test), test: transpose(modes.trial) }]),
  );
  const flipped = bases.map((modes) => transposes.get(modes) as ModalBasis);
  const onLines = Int32Array.from(lines.flatMap(({ members }) => [...members]));
  const owners = ownersOf([onLines], a.size);
  const border = owners.map((_, i) => i).filter((i) => owners[i] < 0);
  return eliminateBlocks(a, border.length > 0 ? [onLines, border] : [onLines], "double", {
    solve: (b) => inModes(b, bases, (modal) => band.solve(modal)),
    solveTransposed: (b) => inModes(b, flipped, (modal) => band.solveTransposed(modal)),
  });
}

/** b holds the values of one line after another, and `solve` takes one mode after another. */
function inModes(b: Float64Array, bases: readonly ModalBasis[], solve: (modal: Float64Array) => void): void {
  const nodes = b.length / bases.length;
  const modal = new Float64Array(b.length);
  bases.forEach(({ test }, line) => {
    const coefficients = multiplyVector(test, b.subarray(line * nodes));
    for (let mode = 0; mode < nodes; mode++) modal[mode * bases.length + line] = coefficients[mode];
  });
  solve(modal);
  const coefficients = new Float64Array(nodes);
  bases.forEach(({ trial }, line) => {
    for (let mode = 0; mode < nodes; mode++) coefficients[mode] = modal[mode * bases.length + line];
    b.set(multiplyVector(trial, coefficients), line * nodes);
  });
}
