// A pointed body marched in three dimensions, from the conical flow at its tip.

import { GridSequence } from "../../accuracy/grid-sequence.js";
import { type March, type MarchProblem, type MarchReport, readResults } from "../../cases/march.js";
import { columnsFrom } from "../../cases/scene.js";
import { maxNorm } from "../../linalg/vector.js";
import { product } from "../../model/arithmetic.js";
import { attempt, SolveFailure } from "../../model/failure.js";
import { type Field, mapValues, parted } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { TapeSystem } from "../../model/tape-system.js";
import { Trace } from "../../model/trace.js";
import { tracedSteadyState } from "../../solvers/gradient.js";
import { TracedSolution } from "../../solvers/integrate/adjoint.js";
import type { IntegrateOptions, Trajectory } from "../../solvers/integrate/options.js";
import type { StreamGas } from "../marching/stream.js";
import { type CaseParameters, modelWith } from "../parameters.js";
import { ConicalSection, conicalOnGrids, planFor, type Tip, tailsOf } from "./conical.js";
import { crossflowWarnings, describeCrossflow, FASTEST_CROSSFLOW, VORTICAL } from "./crossflow.js";
import { addResults, crossflowOf, sampleSection } from "./readings.js";
import { alongFigures, sectionScene } from "./scene.js";
import { addSection, type Station } from "./system.js";

export interface SolidBody extends Pick<IntegrateOptions, "method" | "maxSteps"> {
  readonly stream: StreamGas;
  readonly parameters: CaseParameters;
  readonly tip: Tip;
  readonly tolerance?: number;
  /** The share of its length for which it is a cone. */
  readonly conical: number;
  readonly isRound: boolean;
  end(model: Model): Field;
  station(model: Model, z: Field): Station;
  /** Its largest section. */
  widest(model: Model): Pick<Station, "radius" | "aspect">;
}

const place = pointwise("place of a section", ["tau", "length"], { z: "length*exp(tau)" });
/** The system's forces are on an area of z², and its moment on a length of z. */
const rescaled = pointwise("reference area of a solid body", ["tau", "length", "radius", "aspect"], {
  ofForce: "(length*exp(tau))^2/(pi*aspect*radius^2)",
  ofMoment: "ofForce*exp(tau)",
});

/** A force or moment smaller than this is judged against it. */
const LEAST_LOAD = 0.01;
/** The wall's pressure is no longer resolved once the last terms of its logarithm are this large. */
const ROUGHEST = 0.02;
const SIDES = Float64Array.of(0, Math.PI / 2, Math.PI);
const STATIONS = 100;

class SolidMarch implements March {
  readonly system: TapeSystem;
  readonly options: IntegrateOptions;
  private readonly section: ConicalSection;
  private readonly sequence: GridSequence<ConicalSection>;
  private readonly solution: TracedSolution;
  private readonly passed: { tau: number; state: Float64Array }[] = [];

  constructor(
    private readonly body: SolidBody,
    private readonly trace: Trace,
    accuracy: number,
  ) {
    const rows = Math.min(33, Math.round(3 - 2.4 * Math.log10(accuracy)));
    const meridians = 1 + 2 * Math.round(rows * (body.isRound ? 0.55 : 1.3));
    const plan = planFor(body.stream, body.tip);
    const model = modelWith(body.parameters);
    const { z } = place(model, { tau: model.time, length: body.end(model) });
    const section = addSection(model, plan, body.station(model, z), [meridians, rows]);
    addResults(model, section, model.constant(1));
    this.system = model.build();
    this.section = new ConicalSection({ ...section, system: this.system }, body.tip);

    const conical = conicalOnGrids(plan, body.tip, body.parameters, (own) => body.station(own, own.constant(0)));
    this.sequence = new GridSequence(conical);
    const grid = [Math.min(meridians, body.tip.aspect === 1 ? rows + 1 : 2 * rows), rows];
    const tip = attempt(() => this.sequence.solve(grid, this.sequence.solve(conical.coarsest)));
    if (tip instanceof SolveFailure)
      throw new SolveFailure(
        `The conical flow at the tip was not found. ${tip.message} Try a smaller incidence, or a sharper tip.`,
      );

    const start = Math.max(body.conical / 2, 0.1 * Math.sqrt(accuracy));
    const margin = (tau: number, state: Float64Array): number => {
      const read = this.system.inspect(tau, state);
      const [tail] = tailsOf(section, read(section.fields.logP));
      return Math.min(1 - tail / ROUGHEST, 1 - crossflowOf(section, read).mach / FASTEST_CROSSFLOW);
    };
    const atTip = tracedSteadyState(trace, { ...tip, system: tip.discretisation.system });
    const traced = this.section.adoptIn(trace, tip.discretisation, atTip);
    const [initial, rtol] = [trace.read(traced), accuracy / 30];
    this.solution = new TracedSolution(trace, this.system, traced, rtol);
    if (margin(Math.log(start), initial) <= 0)
      throw new SolveFailure(this.describeStop(Math.log(start), initial, "stopped"));
    this.options = {
      ...{ initial, span: [Math.log(start), 0], rtol, atol: rtol, method: body.method, maxSteps: body.maxSteps },
      times: Array.from({ length: STATIONS + 1 }, (_, k) =>
        k === STATIONS ? 0 : Math.log(start + ((1 - start) * k) / STATIONS),
      ),
      onOutput: (tau, state) => this.passed.push({ tau, state }),
      onStep: this.solution.onStep,
      events: [{ when: margin, stop: true, mayOccur: (_, after) => margin(this.passed.at(-1)?.tau ?? 0, after) < 0.2 }],
    };
  }

  progress(): number {
    return this.passed.length / STATIONS;
  }

  report({ status, state, time }: Pick<Trajectory, "status" | "state" | "time">): MarchReport {
    const { trace, body, system } = this;
    const { built } = this.section;
    const [last] = this.solution.at([time], [state]);
    const outputs = trace.call(system, last, parted(system.tape.layout.outputs, system.outputNames.length), { time });
    const { shockAngle, wallPressure, pitchingMoment, ...forces } = byName(system.outputNames, outputs);
    const [tau, length] = [trace.constant(time), body.end(trace)];
    const { ofForce, ofMoment } = rescaled(trace, { ...body.widest(trace), tau, length });
    const loads = {
      ...mapValues(forces, (force) => product(trace, ofForce, force)),
      pitchingMoment: product(trace, ofMoment, pitchingMoment),
    };
    const { values, gradientOf } = readResults(trace, { ...loads, wallPressure, shockAngle });
    const readers = [...this.passed, { tau: time, state }].map((at) => ({
      z: this.zOf(at.tau),
      read: this.system.inspect(at.tau, at.state),
    }));
    const [fastest] = readers.map(({ read }) => crossflowOf(built, read)).sort((a, b) => b.mach - a.mach);
    const along = (): Record<string, number[]> =>
      columnsFrom(
        readers.map(({ z, read }) => {
          const { r, pressure } = sampleSection(built, read, SIDES, [0, 1]);
          const sides = ["windward", "side", "leeward"].flatMap((side, j) => [
            [`${side}Pressure`, pressure[j]],
            [`${side}Radius`, z * r[j]],
            [`${side}Shock`, z * r[3 + j]],
          ]);
          return { z, ...Object.fromEntries(sides) };
        }),
      );
    return {
      failure: status === "reached" ? undefined : this.describeStop(time, state, status),
      ...{ lists: { events: [] }, leastError: 0, checks: {}, unknowns: this.system.size, work: this.sequence.work },
      ...{ values, gradientOf },
      sizes: mapValues(loads, (load) => Math.max(Math.abs(trace.value(load)), LEAST_LOAD)),
      warnings: crossflowWarnings(fastest),
      isBreakdown: fastest.mach < 0.99 * FASTEST_CROSSFLOW,
      profile: along,
      scene() {
        const [{ z, read }, table] = [readers[readers.length - 1], along()];
        const { patches, tables, figures } = sectionScene(built, read, z);
        return { patches, tables: { ...tables, along: table }, figures: [...alongFigures(table), ...figures] };
      },
    };
  }

  private zOf(tau: number): number {
    return this.trace.value(this.body.end(this.trace)) * Math.exp(tau);
  }

  private describeStop(tau: number, state: Float64Array, status: Trajectory["status"]): string {
    const { built } = this.section;
    const read = this.system.inspect(tau, state);
    const crossflow = crossflowOf(built, read);
    const cause =
      status === "too-many-steps"
        ? "the limit on steps was reached"
        : maxNorm(read(built.fields.slowness)) > 0.95
          ? "the flow along the axis turns subsonic"
          : crossflow.mach > 1
            ? describeCrossflow(crossflow)
            : `the pressure changes too sharply to resolve, about ${crossflow.angle}° from the windward side`;
    return `At z = ${Number(this.zOf(tau).toPrecision(4))}, ${cause}. End the body before there, or lower the incidence.`;
  }
}

export function solidMarch(body: SolidBody): MarchProblem {
  return {
    ...{ tolerance: body.tolerance, inputs: Object.keys(body.parameters), rough: { ...VORTICAL, aim: 3e-4 } },
    firstAccuracy: (tolerance) => Math.min(1e-3, 3 * tolerance),
    tightening: 15,
    begin: (accuracy, isDifferentiated) => new SolidMarch(body, new Trace(body.parameters, isDifferentiated), accuracy),
  };
}
