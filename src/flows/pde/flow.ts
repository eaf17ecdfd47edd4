// A user's own partial differential equations, in one or two dimensions.
import { describeGrid, type Grid, totalTail } from "../../accuracy/discretisation.js";
import type { Flow, SteadyProblem, TimeProblem } from "../../cases/flow.js";
import { DEFAULT_TOLERANCE } from "../../cases/schema.js";
import { historyTimes, longestStep, refuseTimeKeys } from "../../cases/time-schema.js";
import { isRegular } from "../../linalg/regularity.js";
import { firstNonFinite, maxNorm } from "../../linalg/vector.js";
import type { Expression } from "../../model/expression.js";
import { mapValues } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import { memoised } from "../../model/memoised.js";
import { isNotSmooth } from "../../model/switches.js";
import { TapeFormulas } from "../../model/tape-formulas.js";
import { dataError } from "./data.js";
import { PdeOnGrid, type Sizes } from "./discretisation.js";
import { Grids } from "./grids.js";
import { type Extent, figuresInTime, profileOf, sceneOf } from "./scene.js";
import { type PdeSpec, schema } from "./schema.js";
import { checkJumpsAreFixed, numberOf, type Statement, statementOf } from "./statement.js";
import { checkInflow, growthRate, illPosedVariables } from "./symbol.js";

/** The first grid leaves out no more of the case's data than this. */
const FIRST_DATA_ERROR = 0.05;
/** A solution with such a tail has a front that falls between its nodes. */
const UNRESOLVED = 0.02;
const STEEP = "If the solution has a shock, add diffusion, or use problem: shock-tube or burgers";
const UNSTABLE = "If it is smooth, the spectral basis may be unstable: try basis: finite-difference";
/** Enough for a diagram of a line in space and time, if the grid is not too large to keep so many. */
const [LINE_FRAMES, MOST_FRAMED_NODES] = [101, 5000];

/** A root or a power is smooth but for one point, which is seldom inside the domain. */
function isKinkOrJump(node: Expression): boolean {
  return isNotSmooth(node) && node.kind !== "sqrt" && node.kind !== "pow";
}

/** The coarsest grid that sees the case's data, if that leaves room for a finer one. */
function firstGrid(statement: Statement, spec: PdeSpec, grids: Grids, grid: Grid = grids.coarsest): Grid {
  const finer = grids.finer({ grid, roughness: grid.map(() => 1) });
  const hasRoom =
    finer && grids.unknowns(finer) < grids.mostUnknowns / 2 && !spec.grid?.some((nodes, d) => finer[d] > nodes);
  return hasRoom && dataError(statement, spec, grid, grids.axes(grid)) > FIRST_DATA_ERROR
    ? firstGrid(statement, spec, grids, finer)
    : grid;
}

/** What a steady case and a run in time share: the grids, and the case on each. */
function onGrids(spec: PdeSpec): { statement: Statement; grids: Grids; problem: SteadyProblem<PdeOnGrid> } {
  const statement = statementOf(spec);
  const { notation, variables } = statement;
  const grids = new Grids(spec, variables.length);
  const coarsest = firstGrid(statement, spec, grids);
  const make = (grid: Grid, sizes: Sizes): PdeOnGrid => new PdeOnGrid(statement, spec, grid, grids.axes(grid), sizes);
  const unscaled = make(coarsest, Object.fromEntries(variables.map((name) => [name, 1])));
  const undefinedAt = firstNonFinite(unscaled.firstGuess());
  if (undefinedAt >= 0) {
    const name = variables[unscaled.variables.findIndex((members) => members.includes(undefinedAt))];
    throw new InputError(
      "is not finite everywhere in the domain. Check its formula, at the ends too.",
      `initial.${name}`,
    );
  }
  // Each steady solution updates these two.
  let scales = unscaled.typicalSizes();
  let isIsolated = false;
  const extent: Extent = notation.lengths.map((length, d) => [
    numberOf(notation, notation.starts[d], spec),
    numberOf(notation, length, spec),
  ]);
  // Corners leave a spectral basis an algebraic rate too, and so does a formula that is not smooth.
  const order = statement.rates.nodes.some(isNotSmooth) ? 2 : coarsest.length > 1 ? 4 : Infinity;
  const problem: SteadyProblem<PdeOnGrid> = {
    coarsest,
    grid: spec.grid,
    tolerance: spec.tolerance,
    mostUnknowns: grids.mostUnknowns,
    algebraicOrder: Math.min(order, spec.order ?? Infinity),
    leastMargin: coarsest.length > 1 ? 1 : 2,
    isErratic: statement.data.some(({ kernel }) => kernel.nodes.some(isKinkOrJump)),
    rough: {
      cause: `No grid of reasonable size resolves it better${grids.isSpectral ? " (for a jump or a narrow feature, try basis: finite-difference)" : ""}`,
      aim: DEFAULT_TOLERANCE,
      worst: 1e-3,
      mostUnknowns: grids.mostUnknowns,
    },
    movingInputs: [...notation.terms.values()]
      .flatMap((term) => (term.kind === "node" ? notation.termsIn(term.place) : []))
      .map(({ name }) => `parameters.${name}`),
    unknowns: (grid) => grids.unknowns(grid),
    discretise: memoised((grid: Grid) => make(grid, scales), 3),
    review(level) {
      if (!level) return;
      const { discretisation: on, state } = level;
      // A finer grid would keep whichever of a family it was given, and seem to agree.
      if (!isIsolated && !isRegular(on.system.linearise(0, state).jacobian(), on.system.scale)) {
        throw new InputError(
          "leave a whole family of steady states, as when a constant can be added. Let one give a value, or run in time with a span.",
          "boundaries",
        );
      }
      isIsolated = true;
      const found = on.valuesAt({ time: 0, state });
      scales = mapValues(scales, (size, name) => Math.max(size, maxNorm(found[name])));
    },
    leastErrors(on, state) {
      const error = maxNorm(on.roughness(state)) > UNRESOLVED ? 1 : on.dataError;
      return Object.fromEntries(on.system.outputNames.map((name) => [name, error]));
    },
    checkInputs: (inputs) => checkJumpsAreFixed(statement, inputs),
    profile: (on, state, time = 0) => profileOf(on, { time, state }, extent),
    scene: (on, state, time) => sceneOf(on, { time, state }, extent),
    advice:
      "Give a nearer guess as initial, which is 0 by default. Or there may be no steady state, as past a fold, or it may be too steep for these grids.",
  };
  return { statement, grids, problem };
}

function steady(spec: PdeSpec): SteadyProblem<PdeOnGrid> {
  const { statement, problem } = onGrids(spec);
  if (statement.usesTime)
    throw new InputError(
      "depend on t, or their conditions do, so they have no steady state. Give a span, or hold t as a parameter.",
      "equations",
    );
  return problem;
}

function inTime(spec: PdeSpec, span: readonly [number, number]): TimeProblem<PdeOnGrid> {
  const { statement, grids, problem } = onGrids(spec);
  const duration = span[1] - span[0];
  const check = (on: PdeOnGrid, time: number, state: Float64Array): void => {
    const read = on.system.inspect(time, state);
    const names = illPosedVariables(statement, on.built, read, duration);
    if (names) {
      throw new InputError(
        "has short waves that grow without bound, as in backward diffusion, so the problem is ill-posed. Check the sign of the highest derivative, and that the span runs forwards.",
        `equations.${names[0]}`,
      );
    }
    checkInflow(statement, on.built, read, duration, grids.isPeriodic);
  };
  const sample = problem.discretise(problem.coarsest);
  check(sample, span[0], sample.firstGuess());
  const { tape } = sample.system;
  const isLine = problem.coarsest.length === 1 && (spec.grid?.[0] ?? 0) <= MOST_FRAMED_NODES;
  return {
    ...{ ...spec, span, steady: problem, start: "guess", discretise: problem.discretise },
    startInputs: Object.entries(spec.initial ?? {}).flatMap(([name, value]) =>
      typeof value === "number" ? [`initial.${name}`] : [],
    ),
    endInput: "span.1",
    times: historyTimes(span, spec),
    frames: spec.frames ?? (isLine ? LINE_FRAMES : undefined),
    events: spec.events?.map((event, k) => ({
      ...event,
      name: event.name ?? String(event.when),
      when: `events.${k}.when`,
    })),
    maxStep: spec.maxStep ?? (statement.usesTime ? longestStep(span) : undefined),
    pulseTimes: TapeFormulas.of(tape).pulseTimes(tape.layout.initialValues),
    field: {
      finer: (tails) => grids.finer(tails, spec.tolerance ?? DEFAULT_TOLERANCE),
      beside: (grid) => grids.beside(grid),
      leastError: (on) => on.dataError,
      growthRate: (on, time, state) => growthRate(statement, on.built, on.system.inspect(time, state), duration),
      figures: figuresInTime,
      advice: `${STEEP}.${grids.isSpectral ? ` ${UNSTABLE}.` : ""}`,
    },
    concern(on, time, state) {
      const isLate = (time - span[0]) / duration >= 0.5;
      if (isLate && totalTail({ grid: on.grid, roughness: on.roughness(state, time) }) > UNRESOLVED)
        return `the solution is too steep for ${describeGrid(on.grid)} nodes. ${STEEP}`;
      try {
        check(on, time, state);
      } catch (error) {
        if (error instanceof InputError) return `${error.key} ${error.problem.slice(0, -1)}`;
        throw error;
      }
      return undefined;
    },
  };
}

export const pde: Flow<typeof schema> = {
  schema,
  describe({ equations, constraints, domain, span }) {
    const where = Object.entries(domain).map(([name, ends]) => `${name} from ${ends.join(" to ")}`);
    const when = span ? `t from ${span.join(" to ")}` : "at rest";
    return `PDE for ${Object.keys({ ...equations, ...constraints }).join(", ")}: ${[...where, when].join(", ")}`;
  },
  steady,
  inTime: (spec) => (spec.span ? inTime(spec, spec.span) : refuseTimeKeys(spec, ["events"], "span")),
};
