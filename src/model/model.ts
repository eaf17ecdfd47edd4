import { type Mass, semiExplicitMass } from "../linalg/mass.js";
import type { Matrix } from "../linalg/matrix.js";
import type { Operator } from "../linalg/operator.js";
import { type Field, joinAll, pick, slotRange, transposeField } from "./field.js";
import { InnerSolve, InnerSolveStage } from "./inner-solve-stage.js";
import { byName, type Kernel } from "./kernel.js";
import { KernelStage } from "./kernel-stage.js";
import { LinearStage } from "./linear-stage.js";
import { recordOf } from "./records.js";
import { markSlots, type Stage, stagesUnder } from "./stage.js";
import { StencilStage } from "./stencil-stage.js";
import { type Placement, type Requirement, type StateBlock, Tape, TIME_SLOT } from "./tape.js";
import { TapeSystem } from "./tape-system.js";

/** Assembles a system from steps: pointwise kernels and inner solves, and constant matrices such as derivatives. */
export class Model {
  readonly time: Field = Int32Array.of(TIME_SLOT);
  protected slotCount = TIME_SLOT + 1;
  /** By their first slots. */
  private readonly constants = new Map<number, ArrayLike<number>>();
  private readonly stages: Stage[] = [];
  private readonly blocks: StateBlock[] = [];
  private readonly arrangement: (readonly [string, Field])[] = [];
  private readonly placements: [Field, Placement][] = [];
  private readonly parameters = new Map<string, Field>();
  private readonly equations: { readonly state: Field; readonly rate: Field }[] = [];
  private readonly algebraic: Field[] = [];
  private readonly outputs = new Map<string, Field>();
  private readonly auxiliaryOutputs = new Set<string>();
  private readonly requirements: Requirement[] = [];

  constant(values: number | ArrayLike<number>): Field {
    const list = typeof values === "number" ? [values] : new Float64Array(values);
    this.constants.set(this.slotCount, list);
    return this.allocate(list.length);
  }

  /** A number that results can be differentiated by. Asking again for the same name gives the same one. */
  parameter(name: string, value: number): Field {
    if (!this.parameters.has(name)) this.parameters.set(name, this.constant(value));
    return this.parameters.get(name) as Field;
  }

  /** The next `length` components of the state, of typical magnitude `scale`. */
  state(name: string, length: number, scale = 1): Field {
    const slots = this.allocate(length);
    this.blocks.push({ name, slots, scale });
    return slots;
  }

  /**
   * Lists parts of the state next, under these names. Values that are no part of it, or are already listed, are passed
   * over. What is never listed comes last, in the order in which it was made.
   */
  arrange(parts: readonly (readonly [name: string, field: Field])[]): void {
    this.arrangement.push(...parts);
  }

  /**
   * Says where the values of a field lie, so that linear solves can use the structure of the grid. Values that are no
   * part of the state are passed over, and one that two blocks share belongs to the first to be given it.
   */
  locate(field: Field, placement: Placement): void {
    const count = placement.nodes.reduce((product, { length }) => product * length, 1);
    if (field.length !== count)
      throw new RangeError(`locate: ${placement.variable} has ${field.length} values for ${count} nodes`);
    this.placements.push([field, placement]);
  }

  /** Applies a kernel at every point. Shorter inputs repeat, so a single value or one row of a grid spreads over it. */
  map<In extends string, Out extends string>(
    kernel: Kernel<In, Out>,
    inputs: Readonly<Record<NoInfer<In>, Field>>,
  ): Record<Out, Field> {
    const fields = kernel.inputs.map((name) => inputs[name]);
    const count = fields.reduce((longest, field) => Math.max(longest, field.length), 1);
    const slots = new Int32Array(count * fields.length);
    fields.forEach((field, k) => {
      if (count % field.length !== 0) {
        throw new RangeError(`map: ${kernel.inputs[k]} has ${field.length} values, which do not repeat to ${count}`);
      }
      for (let at = k; at < slots.length; )
        for (let i = 0; i < field.length; i++, at += fields.length) slots[at] = field[i];
    });
    const results = this.append(
      kernel instanceof InnerSolve
        ? new InnerSolveStage(kernel, slots, count, this.slotCount)
        : new KernelStage(kernel as unknown as Kernel, slots, count, this.slotCount),
    );
    return recordOf(kernel.outputs, (_, r) => results.subarray(r * count, (r + 1) * count));
  }

  /** Applies a matrix to each column of a field whose rows number `matrix.columns`; to a plain vector, too. */
  applyToColumns(matrix: Operator, field: Field): Field {
    if (field.length % matrix.columns !== 0) {
      throw new RangeError(`A matrix of ${matrix.columns} columns cannot act on ${field.length} values`);
    }
    return this.append(
      "data" in matrix
        ? new LinearStage(matrix, field, this.slotCount)
        : new StencilStage(matrix, field, this.slotCount),
    );
  }

  /** Applies a matrix to each row of a field whose rows are `matrix.columns` long. */
  applyToRows(matrix: Matrix, field: Field): Field {
    return transposeField(
      this.applyToColumns(matrix, transposeField(field, field.length / matrix.columns)),
      matrix.rows,
    );
  }

  /**
   * The rates of change of fields when each source changes at the rate paired with it and all else is held, by
   * autodiff of the steps between them. The results are fields like any other, and can be differentiated in turn.
   */
  ratesOf(fields: readonly Field[], sources: readonly (readonly [Field, Field])[]): Field[] {
    const between = stagesUnder(joinAll(fields), this.stages, this.slotCount);
    const [zero] = this.constant(0);
    const rates = new Int32Array(this.slotCount).fill(zero);
    for (const [source, rate] of sources)
      for (let i = 0; i < source.length; i++) rates[source[i]] = rate[i % rate.length];
    for (const stage of between) {
      const inputRates = pick(rates, stage.inputs);
      if (inputRates.every((slot) => slot === zero)) continue;
      const [tangents, { start }] = [this.append(stage.tangent(inputRates, this.slotCount)), stage];
      for (let i = 0; i < tangents.length; i++) if (rates[start + i] === zero) rates[start + i] = tangents[i];
    }
    return fields.map((field) => pick(rates, field));
  }

  /** States d(state)/dτ = rate. */
  evolve(state: Field, rate: Field): void {
    if (state.length !== rate.length)
      throw new RangeError(`evolve: ${state.length} components got ${rate.length} rates`);
    this.equations.push({ state, rate });
  }

  /** Makes the equation of a part of the state a constraint: what `evolve` gives as its rate is to stay zero. */
  constrain(state: Field): void {
    this.algebraic.push(state);
  }

  get outputNames(): string[] {
    return [...this.outputs.keys()];
  }

  /** An `auxiliary` one only serves an event. */
  output(name: string, value: Field, role?: "auxiliary"): void {
    if (value.length !== 1) throw new RangeError(`output: ${name} must be one number, got ${value.length}`);
    this.outputs.set(name, value);
    if (role) this.auxiliaryOutputs.add(name);
  }

  /** A state is unphysical, for the reason given, unless all these values are positive. */
  requirePositive(field: Field, fault: string): void {
    this.requirements.push({ slots: field, fault });
  }

  /** The system as it stands. What is added to the model later is no part of it. */
  build(mass?: Mass): TapeSystem {
    const blocks = this.arrangedState();
    const rateOfSlot = new Int32Array(this.slotCount).fill(-1);
    for (const { state, rate } of this.equations) for (let i = 0; i < state.length; i++) rateOfSlot[state[i]] = rate[i];
    const rates = blocks.map(({ slots }) => pick(rateOfSlot, slots));
    const idle = blocks.find((_, k) => rates[k].includes(-1));
    if (idle) throw new Error(`The state ${idle.name} has no rate`);
    const initialValues = new Float64Array(this.slotCount);
    for (const [start, values] of this.constants) initialValues.set(values, start);
    const tape = new Tape({
      mass: mass ?? this.massOf(blocks),
      auxiliaryOutputs: new Set(this.auxiliaryOutputs),
      initialValues,
      stages: [...this.stages],
      blocks: [...blocks],
      placements: [...this.placements],
      requirements: [...this.requirements],
      parameters: joinAll([...this.parameters.values()]),
      rates: joinAll(rates),
      outputs: joinAll([...this.outputs.values()]),
    });
    const values = Array.from(this.parameters.values(), ([slot]) => initialValues[slot]);
    return new TapeSystem(tape, Object.freeze(byName([...this.parameters.keys()], values)), this.outputNames);
  }

  private massOf(blocks: readonly StateBlock[]): Mass | undefined {
    if (this.algebraic.every(({ length }) => length === 0)) return undefined;
    const isAlgebraic = markSlots(joinAll(this.algebraic), this.slotCount);
    return semiExplicitMass(Uint8Array.from(joinAll(blocks.map(({ slots }) => slots)), (slot) => isAlgebraic[slot]));
  }

  private arrangedState(): StateBlock[] {
    if (this.arrangement.length === 0) return this.blocks;
    const scales = new Float64Array(this.slotCount);
    for (const { slots, scale } of this.blocks) for (let i = 0; i < slots.length; i++) scales[slots[i]] = scale;
    const isListed = new Uint8Array(this.slotCount);
    return [...this.arrangement, ...this.blocks.map(({ name, slots }) => [name, slots] as const)]
      .map(([name, field]) => ({ name, slots: field.filter((slot) => scales[slot] !== 0 && isListed[slot]++ === 0) }))
      .flatMap(({ name, slots }) => (slots.length > 0 ? [{ name, slots, scale: scales[slots[0]] }] : []));
  }

  protected allocate(length: number): Field {
    this.slotCount += length;
    return slotRange(this.slotCount - length, length);
  }

  protected append(stage: Stage): Field {
    this.stages.push(stage);
    return this.allocate(stage.length);
  }
}
