import { type Matrix, rowMatrix, rowsOf } from "../../linalg/matrix.js";
import type { ModalBasis } from "../../linalg/sites.js";
import type { LayerFields, LayerVariable } from "../../methods/shock-layer/layer.js";
import { columnsOf, type Field, join, joinColumns, repeatEach, slotRange } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import { memoised } from "../../model/memoised.js";
import type { Model } from "../../model/model.js";
import type { ChebyshevGrid } from "../../spectral/chebyshev.js";
import { edgeBases } from "../../spectral/edge-bases.js";
import type { PiecewiseGrid } from "../../spectral/piecewise.js";

const advection = builtInKernel("axis entropy", ["eta", "h", "v", "w", "entropyEta"], ["rate"], (node) =>
  derive(node, { rate: "-(w - eta*v)/h*entropyEta" }),
);

/** The row that gives the first node's value from the others' when the derivative there is zero. */
function levelStart({ derivative }: ChebyshevGrid): Matrix {
  const [first, ...others] = rowsOf(derivative, 0, 1).data;
  return rowMatrix(others.map((entry) => -entry / first));
}

const basesOf = memoised(edgeBases);

/** The bases along the wall that meet the conditions below. Entropy's value on the axis is no part of its rows. */
export function axisModes(along: ChebyshevGrid): Record<LayerVariable, ModalBasis> {
  const { zero, level, levelUndifferentiated } = basesOf(along.nodes.length);
  return { logP: level, u: zero, w: level, entropy: zero, h: levelUndifferentiated, v: level };
}

/**
 * The axis of symmetry, as the upstream edge of a shock layer. Its values are eliminated by Brooks and Powers
 * (71)-(74); relaxing them towards those conditions instead would be unstable in time.
 *
 * Entropy is the exception. The steady equations leave it undetermined on the wall, and the paper's remedy (75) does
 * not hold in unsteady flow. Here it is carried down the axis by its own equation, and the stagnation point, which
 * no particle reaches, takes the value that arrives beside it.
 */
export class Axis {
  /** Each variable of the layer, with its value on the axis at the head of every row. */
  private readonly complete: Partial<LayerFields> = {};
  private readonly onAxis: Partial<LayerFields> = {};
  private readonly entropy: Field;
  private readonly levelAlong: Matrix;
  /** For each piece, the rows of its derivative at its first node, and at the others. */
  private readonly derivatives: Record<"atStart" | "beyond", Matrix>[];

  constructor(
    private readonly model: Model,
    private readonly along: PiecewiseGrid,
    private readonly across: ChebyshevGrid,
  ) {
    this.entropy = model.state("axisEntropy", across.nodes.length - 2);
    this.levelAlong = levelStart(along.pieces[0]);
    this.derivatives = along.pieces.map(({ derivative }) => ({
      atStart: rowsOf(derivative, 0, 1),
      beyond: rowsOf(derivative, 1),
    }));
  }

  readonly alongWall = (name: LayerVariable, field: Field): Field => {
    this.extend(name, field);
    return this.slopes(name, 0, "beyond");
  };

  /** ∂/∂xi at the start of each piece but the first, of a variable that `alongWall` has seen. */
  readonly afterJoints = (name: LayerVariable): Field => this.slopes(name, 1, "atStart");

  /** Gives the entropy on the axis its equation, once the layer stands. Returns the layer with the axis in it. */
  close(layer: LayerFields): LayerFields {
    const { model, across } = this;
    this.extend("v", layer.v);
    const axis = this.onAxis as LayerFields;
    const entropyEta = model.applyToColumns(across.derivative, axis.entropy);
    const { rate } = model.map(advection, { ...axis, eta: model.constant(across.nodes), entropyEta });
    model.evolve(this.entropy, rate.subarray(1, -1));
    return this.complete as LayerFields;
  }

  private slopes(name: LayerVariable, firstPiece: number, rows: "atStart" | "beyond"): Field {
    const { pieces, edges, nodes } = this.along;
    const field = this.complete[name] as Field;
    const onPieces = pieces
      .slice(firstPiece)
      .map((piece, k) =>
        this.model.applyToRows(
          this.derivatives[firstPiece + k][rows],
          columnsOf(field, nodes.length, slotRange(edges[firstPiece + k], piece.nodes.length)),
        ),
      );
    return joinColumns(field.length / nodes.length, ...onPieces);
  }

  private extend(name: LayerVariable, field: Field): void {
    const rays = this.along.nodes.length - 1;
    const edge = this.valuesOnAxis(name, field, rays);
    this.onAxis[name] = edge;
    this.complete[name] = joinColumns(edge.length, edge, field);
  }

  private valuesOnAxis(name: LayerVariable, field: Field, rays: number): Field {
    const { model } = this;
    if (name === "u") return repeatEach(model.constant(0), field.length / rays);
    const level = (rows: Field): Field =>
      model.applyToRows(this.levelAlong, columnsOf(rows, rays, slotRange(0, this.along.edges[1])));
    if (name !== "entropy") return level(field);
    const offWall = join(this.entropy, level(field.subarray(-rays)));
    return join(model.applyToColumns(levelStart(this.across), offWall), offWall);
  }
}
