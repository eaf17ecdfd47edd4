// Cases that are systems of formulas, with no grid.
import * as z from "zod/mini";
import type { Discretisation } from "../accuracy/discretisation.js";
import type { SteadyProblem, TimeProblem } from "../cases/flow.js";
import { commonKeys, count, expecting, group, tolerance } from "../cases/schema.js";
import {
  atol,
  DEFAULT_SAMPLES,
  eventKeys,
  formula,
  historyTimes,
  longestStep,
  named,
  rtol,
  steppingKeys,
  type vocabularyKeys,
} from "../cases/time-schema.js";
import { formulaSystem } from "../model/formula-system.js";
import { type Formulas, under } from "../model/formulas.js";
import { InputError } from "../model/input-error.js";
import { byName } from "../model/kernel.js";
import type { MassDefinition } from "../model/mass-definition.js";
import { componentIndex, toState } from "../model/state.js";
import type { OdeEvent } from "../solvers/integrate/options.js";
import { settle, steadyWarnings } from "../solvers/settle.js";

const eachOrAll = (
  one: typeof rtol,
  example: string,
): z.ZodMiniType<number | Record<string, number>, number | Record<string, number>> =>
  z.union([one, named(one, example)], expecting(`one number, or one for each variable as in ${example}`));

/** By default a history has no more numbers than about this, so that its passes fit in memory and in a checkpoint. */
const MOST_HISTORY = 2.1e6;

const samplesFor = (variables: number): number =>
  [DEFAULT_SAMPLES, 101, 51, 21].find((samples) => samples * variables <= MOST_HISTORY) ?? 11;

const event = group({ ...eventKeys, set: z.optional(named(formula, '{ v: "-0.9*v" }')) });

/** The keys that any system of formulas may have. */
export const odeKeys = {
  outputs: z.optional(named(formula, '{ energy: "(x^2 + v^2)/2" }')),
  events: z.optional(z.array(event, expecting('a list such as [{ when: "x - 1", stop: true }]'))),
  maxEvents: z.optional(count("the most events to allow", 1, 1e7)),
  ...steppingKeys,
  rtol: z.optional(eachOrAll(rtol, "{ x: 1e-8, v: 1e-6 }")),
  atol: z.optional(eachOrAll(atol, "{ x: 1e-12, v: 1e-9 }")),
  tolerance,
  ...commonKeys,
};

/** `prefix` makes the name of a parameter its key in the case. */
export type OdeSpec = z.output<z.ZodMiniObject<typeof odeKeys & typeof vocabularyKeys>> & {
  readonly equations: Formulas;
  readonly constraints?: Formulas;
  readonly mass?: MassDefinition;
  readonly initial: Readonly<Record<string, number>>;
  readonly prefix?: string;
};

/** Each event's formulas become outputs of the system, under their keys in the case. */
function discretise(spec: OdeSpec, sizes?: Float64Array): Discretisation {
  const { initial, events = [] } = spec;
  const eventFormulas = events.map(({ when, set = {} }, k) => ({
    [`events.${k}.when`]: when,
    ...under(`events.${k}.set`, set),
  }));
  const largest = Object.values(initial).reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const scale = Object.fromEntries(
    Object.keys({ ...spec.equations, ...spec.constraints }).map((name, i) => [
      name,
      sizes?.[i] || Math.abs(initial[name]) || Math.min(1, largest),
    ]),
  );
  const system = formulaSystem({ ...spec, scale }, Object.assign({}, ...eventFormulas), spec.prefix ?? "parameters.");
  const start = toState(system, initial, "initial");
  for (const [k, { set = {} }] of events.entries()) {
    for (const name of Object.keys(set)) componentIndex(system, name, `events.${k}.set.${name}`);
  }
  // A result that comes to rest at zero is judged against the size that it had.
  const outputScales = byName(
    system.outputNames,
    system.outputs(0, start).map((value, k) => (k < system.size ? system.scale[k] : Math.abs(value) || 1)),
  );
  const derivedOutputs = Object.keys(spec.outputs ?? {});
  return {
    grid: [],
    system,
    outputScales,
    derivedOutputs,
    firstGuess: () => start.slice(),
    guessSlope: (input) => start.map((_, i) => Number(input === `initial.${system.nameOf(i)}`)),
    adopt: (_, state) => state,
    roughness: () => [],
  };
}

function withoutGrid({ tolerance }: OdeSpec, discretisation: Discretisation): SteadyProblem {
  return { coarsest: [], unknowns: () => discretisation.system.size, discretise: () => discretisation, tolerance };
}

/** The state that the system settles to or, if there is none, one that Newton's method finds. */
export function equilibrium(spec: OdeSpec): SteadyProblem {
  const unscaled = discretise(spec);
  const [{ system }, start] = [unscaled, unscaled.firstGuess()];
  if (system.formulas?.usesTime)
    throw new InputError(
      "depend on t, so they have no steady state. Give a span to run in time, or hold t as a parameter.",
      "equations",
    );
  // The path is followed twice, the second time more closely, since where a system with a conserved quantity ends depends on it.
  const { rest, sizes } = settle(system, start, 1e-9);
  const firstGuess = (): Float64Array => (rest ?? start).slice();
  const adopt = (): Float64Array => (rest && settle(system, start, 1e-11).rest) ?? firstGuess();
  return {
    ...withoutGrid(spec, { ...(rest ? discretise(spec, sizes) : unscaled), isGuessNear: true, firstGuess, adopt }),
    warnings: (solved, state) => steadyWarnings(solved.system, state, rest !== undefined),
    advice: "The system does not come to rest from there. Give initial values nearer to a steady state.",
  };
}

export function odeInTime(spec: OdeSpec, span: readonly [number, number]): TimeProblem {
  const { events = [] } = spec;
  const steady = withoutGrid(spec, discretise(spec));
  const watched = events.map(
    ({ set, ...rest }, k): OdeEvent => ({
      ...rest,
      name: rest.name ?? String(rest.when),
      when: `events.${k}.when`,
      set: set && Object.fromEntries(Object.keys(set).map((name) => [name, `events.${k}.set.${name}`])),
    }),
  );
  return {
    ...spec,
    steady,
    start: "guess",
    startInputs: Object.keys(spec.initial).map((name) => `initial.${name}`),
    endInput: "span.1",
    discretise: steady.discretise,
    span,
    times: historyTimes(span, spec.times ? spec : { samples: spec.samples ?? samplesFor(steady.unknowns([])) }),
    events: watched,
    maxStep: spec.maxStep ?? longestStep(span),
  };
}
