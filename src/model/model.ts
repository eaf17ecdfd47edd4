import type { Matrix } from "../linalg/matrix.js";
import type { ModalBasis, SpectralLine } from "../linalg/modal-preconditioner.js";
import { type Field, join, slotRange, transposeField } from "./field.js";
import { byName, type Kernel } from "./kernel.js";
import { KernelStage } from "./kernel-stage.js";
import { LinearStage } from "./linear-stage.js";
import { type Stage, stagesUnder } from "./stage.js";
import { type Requirement, type StateBlock, Tape, TIME_SLOT } from "./tape.js";
import { TapeSystem } from "./tape-system.js";

/** Assembles a system from two kinds of step: pointwise kernels, and constant matrices such as derivatives. */
export class Model {
  readonly time: Field = Int32Array.of(TIME_SLOT);
  private readonly initialValues: number[] = [0];
  private readonly stages: Stage[] = [];
  private readonly blocks: StateBlock[] = [];
  private readonly lines: SpectralLine[] = [];
  private readonly groups: Field[] = [];
  private readonly passive: Field[] = [];
  private readonly laterParts: Field[] = [];
  private readonly parameters = new Map<string, Field>();
  private readonly rateOfSlot = new Map<number, number>();
  private readonly outputs = new Map<string, Field>();
  private readonly requirements: Requirement[] = [];

  constant(values: number | ArrayLike<number>): Field {
    const list = typeof values === "number" ? [values] : values;
    const field = this.allocate(list.length);
    for (let i = 0; i < list.length; i++) this.initialValues[field[i]] = list[i];
    return field;
  }

  /** A number that results can be differentiated by. Asking again for the same name gives the same one. */
  parameter(name: string, value: number): Field {
    if (!this.parameters.has(name)) this.parameters.set(name, this.constant(value));
    return this.parameters.get(name) as Field;
  }

  /**
   * The next `length` components of the state, of typical magnitude `scale`. If they are rows of values on a spectral
   * grid, `modes` names the basis in which derivatives along those rows are banded.
   */
  state(name: string, length: number, scale = 1, modes?: ModalBasis): Field {
    const slots = this.allocate(length);
    const offset = this.blocks.reduce((sum, block) => sum + block.slots.length, 0);
    for (let row = 0; modes && row < length; row += modes.trial.rows) this.lines.push({ start: offset + row, modes });
    this.blocks.push({ name, slots, scale });
    return slots;
  }

  /** Marks components of the state as coupled more stiffly to each other than to the rest. */
  group(members: Field): void {
    this.groups.push(members);
  }

  /** Marks components of the state as following the others, and barely acting on them. */
  markPassive(members: Field): void {
    this.passive.push(members);
  }

  /** Parts the state in two, with few ties between: these components, and those before. Each call parts the last part. */
  partAfter(later: Field): void {
    this.laterParts.push(later);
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
    const results = this.append(new KernelStage(kernel as unknown as Kernel, slots, count, this.initialValues.length));
    return byName(
      kernel.outputs,
      kernel.outputs.map((_, r) => results.subarray(r * count, (r + 1) * count)),
    );
  }

  /** Applies a matrix to each column of a field whose rows number `matrix.columns`; to a plain vector, too. */
  applyToColumns(matrix: Matrix, field: Field): Field {
    if (field.length % matrix.columns !== 0) {
      throw new RangeError(`A matrix of ${matrix.columns} columns cannot act on ${field.length} values`);
    }
    return this.append(new LinearStage(matrix, field, this.initialValues.length));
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
    const between = stagesUnder(join(...fields), this.stages, this.initialValues.length);
    const [zero] = this.constant(0);
    const rates = new Int32Array(this.initialValues.length).fill(zero);
    for (const [source, rate] of sources)
      for (let i = 0; i < source.length; i++) rates[source[i]] = rate[i % rate.length];
    for (const stage of between) {
      const inputRates = stage.inputs.map((slot) => rates[slot]);
      if (inputRates.every((slot) => slot === zero)) continue;
      this.append(stage.tangent(inputRates, this.initialValues.length)).forEach((slot, i) => {
        if (rates[stage.start + i] === zero) rates[stage.start + i] = slot;
      });
    }
    return fields.map((field) => field.map((slot) => rates[slot]));
  }

  /** States d(state)/dτ = rate. */
  evolve(state: Field, rate: Field): void {
    if (state.length !== rate.length)
      throw new RangeError(`evolve: ${state.length} components got ${rate.length} rates`);
    for (let i = 0; i < state.length; i++) this.rateOfSlot.set(state[i], rate[i]);
  }

  get outputNames(): string[] {
    return [...this.outputs.keys()];
  }

  output(name: string, value: Field): void {
    if (value.length !== 1) throw new RangeError(`output: ${name} must be one number, got ${value.length}`);
    this.outputs.set(name, value);
  }

  /** A state is unphysical, for the reason given, unless all these values are positive. */
  requirePositive(field: Field, fault: string): void {
    this.requirements.push({ slots: field, fault });
  }

  build(): TapeSystem {
    const rates = this.blocks.map(({ name, slots }) =>
      slots.map((slot) => {
        const rate = this.rateOfSlot.get(slot);
        if (rate === undefined) throw new Error(`The state ${name} has no rate`);
        return rate;
      }),
    );
    const { initialValues, stages, blocks, lines, requirements } = this;
    const tape = new Tape({
      initialValues: Float64Array.from(initialValues),
      stages,
      blocks,
      lines,
      requirements,
      groups: this.groups.length > 0 ? this.indicesOf(this.groups).filter(({ length }) => length > 0) : undefined,
      parts: this.laterParts.length > 0 ? this.indicesOf(this.laterParts) : undefined,
      passive: this.passive.length > 0 ? this.indicesOf([join(...this.passive)])[1] : undefined,
      parameters: join(...this.parameters.values()),
      rates: join(...rates),
      outputs: join(...this.outputs.values()),
    });
    const values = Array.from(this.parameters.values(), ([slot]) => initialValues[slot]);
    return new TapeSystem(tape, byName([...this.parameters.keys()], values), this.outputNames);
  }

  /** Each of some sets of components as indices into the state, after one more for those in none. The last to claim one has it. */
  private indicesOf(sets: readonly Field[]): Int32Array[] {
    const setOf = new Int32Array(this.initialValues.length);
    for (const [k, members] of sets.entries()) for (let i = 0; i < members.length; i++) setOf[members[i]] = k + 1;
    const lists = [[], ...sets].map((): number[] => []);
    let index = 0;
    for (const { slots } of this.blocks) for (let i = 0; i < slots.length; i++) lists[setOf[slots[i]]].push(index++);
    return lists.map((list) => Int32Array.from(list));
  }

  private allocate(length: number): Field {
    const field = slotRange(this.initialValues.length, length);
    for (let i = 0; i < length; i++) this.initialValues.push(0);
    return field;
  }

  private append(stage: Stage): Field {
    this.stages.push(stage);
    return this.allocate(stage.length);
  }
}
