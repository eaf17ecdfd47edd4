import { type Matrix, matrixFrom } from "../linalg/matrix.js";
import type { Field } from "./field.js";
import { KernelStage } from "./kernel-stage.js";
import { Model } from "./model.js";
import { recordOf } from "./records.js";
import type { Stage } from "./stage.js";
import type { TapeSystem } from "./tape-system.js";

/** A weighted sum of slots. */
type Form = Map<number, number>;

/**
 * Cuts a system down to a few of its values, for a state confined to a basis. Only the points of each kernel that
 * those values depend on remain, and the linear steps between them are multiplied out in advance. So the cost of
 * what is left does not depend on the size of the grid.
 */
export class Restriction {
  private readonly stageOf: (Stage | undefined)[];
  private readonly stateIndex: Map<number, number>;

  constructor(private readonly system: TapeSystem) {
    const { initialValues, stages } = system.tape.layout;
    this.stageOf = new Array(initialValues.length);
    for (const stage of stages) this.stageOf.fill(stage, stage.start, stage.start + stage.length);
    this.stateIndex = new Map(Array.from(system.tape.state, (slot, index) => [slot, index]));
  }

  /** The points of each kernel that some slots depend on. */
  pointsUnder(slots: Field): Map<KernelStage, Set<number>> {
    const points = new Map<KernelStage, Set<number>>();
    const seen = new Set(slots);
    for (const slot of seen) {
      const stage = this.stageOf[slot];
      for (const [input] of stage?.termsOf?.(slot) ?? []) seen.add(input);
      if (!(stage instanceof KernelStage)) continue;
      const [point, stride] = [(slot - stage.start) % stage.count, stage.kernel.inputs.length];
      points.set(stage, (points.get(stage) ?? new Set<number>()).add(point));
      for (const input of stage.inputs.subarray(point * stride, (point + 1) * stride)) seen.add(input);
    }
    return points;
  }

  /** A system whose state is the coefficients of the basis's rows, and whose outputs are the given slots. */
  to(slots: Field, basis: Matrix): TapeSystem {
    const { initialValues, stages, parameters } = this.system.tape.layout;
    const model = new Model();
    const coefficients = model.state("coefficient", basis.rows);
    const [one] = model.constant(1);
    model.evolve(coefficients, model.constant(new Array(basis.rows).fill(0)));
    /** The slots of the new model that stand for parameters and kernels' results in the old. */
    const kept = new Map(
      Object.entries(this.system.parameters).map(([name, value], k) => [
        parameters[k],
        model.parameter(name, value)[0],
      ]),
    );

    const addTo = (form: Form, slot: number, weight: number): Form => {
      const add = (atom: number, factor: number): unknown => form.set(atom, (form.get(atom) ?? 0) + weight * factor);
      const [stage, index, same] = [this.stageOf[slot], this.stateIndex.get(slot), kept.get(slot)];
      if (same !== undefined) add(same, 1);
      else if (index !== undefined)
        for (const [k, atom] of coefficients.entries()) add(atom, basis.data[k * basis.columns + index]);
      else if (stage?.termsOf) for (const [input, factor] of stage.termsOf(slot)) addTo(form, input, weight * factor);
      else add(one, initialValues[slot]);
      return form;
    };
    const translate = (old: readonly number[]): Field => {
      const isConstant = (slot: number): boolean => !this.stageOf[slot] && !this.stateIndex.has(slot);
      for (const slot of old)
        if (!kept.has(slot) && isConstant(slot)) kept.set(slot, model.constant(initialValues[slot])[0]);
      const sums = [...new Set(old)].filter((slot) => !kept.has(slot));
      // Most sums hold only the coefficients. They get a matrix of their own, which the others would pad with zeros.
      const families = new Map<string, { slot: number; form: Form }[]>();
      for (const slot of sums) {
        const form = addTo(new Map(), slot, 1);
        const key = [...form.keys()].some((atom) => atom !== one && !coefficients.includes(atom)) ? "mixed" : "modal";
        families.set(key, [...(families.get(key) ?? []), { slot, form }]);
      }
      const computed = new Map<number, number>();
      for (const family of families.values()) {
        const used = [...new Set(family.flatMap(({ form }) => [...form.keys()]))];
        const atoms = used.length > 0 ? used : [one];
        const matrix = matrixFrom(family.length, atoms.length, (i, j) => family[i].form.get(atoms[j]) ?? 0);
        for (const [i, slot] of model.applyToColumns(matrix, Int32Array.from(atoms)).entries())
          computed.set(family[i].slot, slot);
      }
      return Int32Array.from(old, (slot) => kept.get(slot) ?? (computed.get(slot) as number));
    };

    const needed = this.pointsUnder(slots);
    for (const stage of stages) {
      if (!(stage instanceof KernelStage && needed.has(stage))) continue;
      const { kernel, inputs, start, count } = stage;
      const points = [...(needed.get(stage) ?? [])];
      const given = translate(
        kernel.inputs.flatMap((_, k) => points.map((point) => inputs[point * kernel.inputs.length + k])),
      );
      const results = model.map(
        kernel,
        recordOf(kernel.inputs, (_, k) => given.subarray(k * points.length, (k + 1) * points.length)),
      );
      for (const [r, name] of kernel.outputs.entries())
        for (const [i, point] of points.entries()) kept.set(start + r * count + point, results[name][i]);
    }
    for (const [k, slot] of translate([...slots]).entries()) model.output(String(k), Int32Array.of(slot));
    return model.build();
  }
}
