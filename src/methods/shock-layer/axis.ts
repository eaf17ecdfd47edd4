import type { Condition } from "../../blocks/law.js";
import { type Matrix, rowMatrix, rowsOf } from "../../linalg/matrix.js";
import { type Field, join, last, pick, slotRange } from "../../model/field.js";
import { memoised } from "../../model/memoised.js";
import type { Model } from "../../model/model.js";
import type { Basis } from "../../spectral/basis.js";
import { edgeBases } from "../../spectral/edge-bases.js";
import type { LayerGrid } from "./grid.js";
import type { UpstreamEdge } from "./layer.js";

/** The row that gives the first node's value from the others' when the derivative there is zero. */
function levelStart({ derivative }: Basis): Matrix {
  const [first, ...others] = rowsOf(derivative, 0, 1).data;
  return rowMatrix(others.map((entry) => -entry / first));
}

const basesOf = memoised(edgeBases);

/** The bases along the wall that meet the conditions below. Entropy's value on the axis is no part of its rows. */
function modesOf(count: number): UpstreamEdge["modes"] {
  const { zero, level, levelUndifferentiated } = basesOf(count);
  return { logP: [level], u: [zero], w: [level], entropy: [zero], h: [levelUndifferentiated], v: [level] };
}

/**
 * The axis of symmetry. Its values are eliminated by Brooks and Powers (71)-(74); relaxing them towards those
 * conditions instead would be unstable in time.
 *
 * Entropy is the exception. The steady equations leave it undetermined on the wall, and the paper's remedy (75) does
 * not hold in unsteady flow. Here it is carried down the axis by its own equation, and the stagnation point, which
 * no particle reaches, takes the value that arrives beside it.
 */
export function axis(model: Model, { mesh, along, across }: LayerGrid): UpstreamEdge {
  const [nose] = along.pieces;
  const level = levelStart(nose);
  const condition: Condition = (_, flow) => {
    const offAxis = mesh.blocks[0].lines(0).subarray(across.nodes.length);
    const levelled = (name: string): Field => model.applyToColumns(level, pick(flow()[name], offAxis));
    const state = model.state("axisEntropy", across.nodes.length - 2);
    model.arrange([["axisEntropy", state]]);
    model.locate(state, { variable: "axisEntropy", block: 0, nodes: [[0], slotRange(1, state.length)] });
    const offWall = join(state, last(levelled("entropy")));
    const entropy = join(model.applyToColumns(levelStart(across), offWall), offWall);
    return {
      sides: [{ logP: levelled("logP"), u: model.constant(0), w: levelled("w"), entropy }],
      close: ({ rates }) => [[state, rates.entropy.subarray(1, -1)]],
    };
  };
  return {
    condition,
    modes: along.pieces.length === 1 ? modesOf(nose.nodes.length) : undefined,
    onShock(state) {
      const offAxis = state(along.nodes.length - 1);
      return join(model.applyToColumns(level, offAxis.subarray(0, level.columns)), offAxis);
    },
    alongWall: (on, fields) => on.derivatives(model, fields, 0),
  };
}
