// Unsteady flow along a line as a march, and what is reported of it, in the case's own units.

import { type MarchProblem, type MarchReport, readResults } from "../../cases/march.js";
import { scaled, sum } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { recordOf } from "../../model/records.js";
import { Trace } from "../../model/trace.js";
import { budgetsOf } from "./budgets.js";
import { type LineFlow, lineProblem, xOf } from "./line-case.js";
import { lineProfile, lineScene } from "./line-scene.js";
import { MarchFailure } from "./medium.js";
import { errorsOfBirth, namedFrontsOf, placesOfEvents, readerOf, sizesOfFronts } from "./readings.js";
import { type Ending, FrontRun } from "./run.js";
import type { Snapshot } from "./snapshot.js";

const DEFAULT_FRAMES = 21;

function resultsOf(
  flow: LineFlow,
  run: FrontRun,
  last: Snapshot,
): Pick<MarchReport, "values" | "gradientOf" | "lists"> {
  const [{ units, quantities }, { trace }] = [flow, run.context];
  const positionOf = (x: Field): Field => {
    const offset = xOf(flow, trace.value(x)) - units.length * trace.value(x);
    return sum(trace, trace.constant(offset), scaled(trace, units.length, x));
  };
  const named = namedFrontsOf(run.context, last).sort(
    (a, b) => xOf(flow, trace.value(a.x)) - xOf(flow, trace.value(b.x)),
  );
  const fronts = named.map(({ x, speed, left, right }) => ({
    ...{ position: positionOf(x), speed: scaled(trace, units.speed, speed) },
    ...{ left: quantities(trace, left), right: quantities(trace, right) },
  }));
  const { birth, collision, arrival, events } = placesOfEvents(run.events, ({ time, x }) => ({
    time: scaled(trace, units.time, time),
    position: positionOf(x),
  }));
  return {
    ...readResults(trace, {
      ...{ birthTime: birth?.time, birthPosition: birth?.position },
      ...{ collisionTime: collision?.time, collisionPosition: collision?.position, arrivalTime: arrival?.time },
      ...{ fronts, events },
    }),
    lists: {
      fronts: fronts.map(({ position }, k) => ({ kind: named[k].kind, at: trace.value(position) })),
      events: events.map(({ time }, k) => ({ kind: run.events[k].name, at: trace.value(time) })),
    },
  };
}

function reportOf(flow: LineFlow, run: FrontRun, { last, failure }: Ending): MarchReport {
  const [{ line, units, medium, velocity }, { problem }] = [flow, run.context];
  const time = failure || last.time < 0.999999 * problem.span[1] ? last.time * units.time : line.spec.time;
  const budgets = budgetsOf(run.context, run.first, last);
  const sizes = flow.budgetSizes?.(budgets) ?? budgets.map(({ size }) => size || 1);
  const imbalances = budgets.map(({ initial, entered, final }, b) => Math.abs(final - initial - entered) / sizes[b]);
  const results = resultsOf(flow, run, last);
  const extent = units.length * problem.extent(0);
  const read = readerOf(flow.quantities, problem.parameters);
  const place = failure?.place.x === undefined ? "" : ` and x = ${Number(xOf(flow, failure.place.x).toPrecision(7))}`;
  return {
    ...{ ...results, time, unknowns: run.mostUnknowns, warnings: [] },
    failure: failure && `At t = ${Number(time.toPrecision(7))}${place}, ${failure.message}.`,
    isBreakdown: failure?.cause === "breakdown",
    // A speed or a state is known only as well as its narrow subdomain needs to be, so only places decide the status.
    sizes: {
      ...{ collisionTime: line.spec.time, collisionPosition: extent, arrivalTime: line.spec.time },
      ...sizesOfFronts(results.lists, ["position"], extent),
    },
    leastSizes: sizesOfFronts(results.lists, ["speed", `left.${velocity}`, `right.${velocity}`], units.speed),
    wakingInputs: run.wakingInputs,
    leastError: Math.max(run.leastError, ...imbalances),
    ...errorsOfBirth(run.events, { birthTime: units.time, birthPosition: units.length }),
    checks: byName(medium.budgets, imbalances),
    budgets: recordOf(medium.budgets, (_, b) => {
      const [{ initial, entered, final }, unit] = [budgets[b], flow.densityUnits[b] * units.length];
      return { initial: unit * initial, entered: unit * entered, final: unit * final };
    }),
    profile: () => lineProfile(flow, read, last),
    scene: () => lineScene(flow, read, run, last),
  };
}

export function lineMarch(flow: LineFlow): MarchProblem {
  const [{ spec, regions }, problem] = [flow.line, lineProblem(flow)];
  return {
    tolerance: spec.tolerance,
    inputs: Object.keys(problem.parameters),
    firstAccuracy: (tolerance) => Math.min(1e-4, 0.3 * tolerance),
    tightening: 15,
    begin(accuracy, isDifferentiated) {
      const trace = new Trace(problem.parameters, isDifferentiated);
      try {
        const run = new FrontRun(problem, trace, accuracy, spec.frames ?? DEFAULT_FRAMES);
        return run.asMarch((ending) => reportOf(flow, run, ending));
      } catch (error) {
        if (!(error instanceof MarchFailure)) throw error;
        const remedy = error.cause === "vacuum" ? " Lower the speed at which it parts, or raise its pressure." : "";
        throw new InputError(`at the start ${error.message}.${remedy}`, regions[0].key.split(".")[0]);
      }
    },
  };
}
