import type { Discretisation, Grid } from "../accuracy/discretisation.js";
import { subdivided } from "../cases/scene.js";
import { multiplyVector } from "../linalg/matrix.js";
import { maxNorm } from "../linalg/vector.js";
import type { Field } from "../model/field.js";
import type { TapeSystem } from "../model/tape-system.js";
import { spectrum } from "../solvers/spectrum.js";
import { tail } from "../spectral/basis.js";
import type { ChebyshevGrid } from "../spectral/chebyshev.js";

/** A flow along one coordinate, on one or more domains that share a Chebyshev grid. */
export interface BuiltLine {
  readonly system: TapeSystem;
  readonly nodes: ChebyshevGrid;
  /** Fields that cover the state. Each spans one domain, or is a single number. */
  readonly unknowns: readonly Field[];
  /** Fields whose smoothness shows the resolution, each with its typical size. */
  readonly watched: readonly (readonly [Field, number])[];
  /** The columns of the profile that is reported. */
  readonly columns: Readonly<Record<string, Field>>;
  readonly outputScales: Readonly<Record<string, number>>;
  readonly isGuessNear: boolean;
  firstGuess(): Float64Array;
}

export class Line<Built extends BuiltLine = BuiltLine> implements Discretisation {
  readonly grid: Grid;
  readonly system: TapeSystem;
  readonly outputScales: BuiltLine["outputScales"];
  readonly isGuessNear: boolean;

  constructor(readonly built: Built) {
    this.grid = [built.nodes.nodes.length];
    ({ system: this.system, outputScales: this.outputScales, isGuessNear: this.isGuessNear } = built);
  }

  firstGuess(): Float64Array {
    return this.built.firstGuess();
  }

  adopt({ built: source }: Line<Built>, state: Float64Array): Float64Array {
    const read = source.system.inspect(0, state);
    const toNodes = source.nodes.interpolation(this.built.nodes.nodes);
    const moved = source.unknowns
      .map(read)
      .map((values) => (values.length === 1 ? values : multiplyVector(toNodes, values)));
    return this.system.stateFrom(this.built.unknowns.map((field, k) => [field, moved[k]]));
  }

  roughness(state: Float64Array, time = 0): number[] {
    const read = this.system.inspect(time, state);
    return [maxNorm(this.built.watched.map(([field, size]) => tail(this.built.nodes, read(field)) / size))];
  }

  /** Of the least stable disturbance to a steady state. */
  growthRate(state: Float64Array): number {
    return spectrum(this.system, state, { count: 1 })[0]?.real ?? Number.NaN;
  }

  /** The profile, between the nodes too. */
  fineProfile(state: Float64Array, time: number): Record<string, number[]> {
    const { nodes } = this.built;
    const [count, toPoints] = [nodes.nodes.length, nodes.interpolation(subdivided(nodes.nodes, 150))];
    const inDomains = (values: number[]): number[] =>
      Array.from({ length: values.length / count }, (_, k) => [
        ...multiplyVector(toPoints, values.slice(k * count)),
      ]).flat();
    return Object.fromEntries(
      Object.entries(this.profile(state, time)).map(([name, values]) => [name, inDomains(values)]),
    );
  }

  profile(state: Float64Array, time = 0): Record<string, number[]> {
    const read = this.system.inspect(time, state);
    return Object.fromEntries(Object.entries(this.built.columns).map(([name, field]) => [name, [...read(field)]]));
  }
}
