import type { Discretisation, Grid } from "../../accuracy/discretisation.js";
import { VARIABLES } from "../../equations/conservative-euler.js";
import type { Field } from "../../model/field.js";
import { recordOf } from "../../model/records.js";
import type { TapeSystem } from "../../model/tape-system.js";
import { FlowField, type Point } from "./field.js";
import type { Layout } from "./layout.js";
import { MovingMesh } from "./moving-mesh.js";
import type { Region } from "./region.js";
import { sharpened } from "./shocks.js";
import { type Built, buildSystem } from "./system.js";

/** A region on one layout of elements. */
export class Transonic implements Discretisation {
  readonly mesh: MovingMesh;
  readonly built: Built;
  readonly system: TapeSystem;
  readonly outputScales: Readonly<Record<string, number>>;
  readonly derivedOutputs: readonly string[];

  constructor(
    readonly region: Region,
    readonly grid: Grid,
    layout: Layout,
    readonly viscosity = 0,
  ) {
    this.mesh = new MovingMesh(region, layout, grid[0]);
    this.built = buildSystem(this.mesh, viscosity);
    this.system = this.built.system;
    [this.outputScales, this.derivedOutputs] = [region.outputScales, region.derivedOutputs];
  }

  get elements(): number {
    return this.mesh.elements.count;
  }

  fieldAt(state: Float64Array): FlowField {
    return new FlowField(this.mesh, this.built, state);
  }

  firstGuess(): Float64Array {
    return this.stateOf((eta) => (t) => this.region.guess(t, eta));
  }

  adopt(source: this, state: Float64Array): Float64Array {
    const field = source.fieldAt(state);
    const crossing = (eta: number, edges: readonly number[]): Parameters<typeof sharpened>[2] =>
      this.mesh.lines.filter((line) => line.isFittedAt(eta)).map(({ shock, edge }) => ({ shock, t: edges[edge] }));
    return this.stateOf((eta, edges) => sharpened(field, eta, crossing(eta, edges)), field.own);
  }

  roughness(state: Float64Array): number[] {
    const { elements } = this.mesh;
    const { logP } = this.fieldAt(state).values;
    const tails = elements.blocks.map(
      (block, k) => block.meanTail(elements.on(k, logP), 0) + block.meanTail(elements.on(k, logP), 1),
    );
    return [tails.reduce((sum, tail) => sum + tail) / tails.length];
  }

  /** The state of a flow that is given row by row, with the shocks on the layout's paths. */
  private stateOf(
    rowAt: (eta: number, edges: readonly number[]) => (t: number) => Point,
    own?: Float64Array,
  ): Float64Array {
    const { mesh, built, system } = this;
    const { columns, rows, order, basis, size } = mesh.elements;
    const shifts = mesh.firstShifts();
    const values = recordOf(VARIABLES, () => new Float64Array(size));
    for (let line = 0; line < rows * order; line++) {
      const [row, j] = [Math.floor(line / order), line % order];
      const eta = mesh.layout.rows[row] + basis.nodes[j] * (mesh.layout.rows[row + 1] - mesh.layout.rows[row]);
      const edges = mesh.edgesAt(eta, shifts);
      const flowAt = rowAt(eta, edges);
      for (let column = 0; column < columns; column++) {
        for (let i = 0; i < order; i++) {
          const point = flowAt(edges[column] + basis.nodes[i] * (edges[column + 1] - edges[column]));
          for (const name of VARIABLES) values[name][((row * columns + column) * order + j) * order + i] = point[name];
        }
      }
    }
    const parts: [Field, Float64Array][] = VARIABLES.map((name) => [built.flow[name], values[name]]);
    parts.push([built.shifts, shifts], [built.own, own ?? new Float64Array(built.own.length)]);
    const read = system.inspect(0, system.stateFrom(parts));
    for (const name of VARIABLES) {
      const [sides, { length }] = [read(built.sides[name]), built.means[name]];
      parts.push([built.means[name], sides.subarray(0, length).map((value, k) => (value + sides[length + k]) / 2)]);
    }
    return system.stateFrom(parts);
  }
}
