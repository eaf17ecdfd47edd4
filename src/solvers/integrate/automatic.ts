import { stiffLines } from "../../linalg/sites.js";
import { type Jacobian, spectralRadius } from "../../linalg/sparse.js";
import { hasShortRows } from "../../linalg/sparse-analysis.js";
import { type Costs, explicitCosts, implicitCosts, lineCosts } from "./costs.js";
import { Explicit, STABILITY_RADIUS } from "./explicit.js";
import {
  baseJacobian,
  baseOf,
  fastestRate,
  MOST_DENSE_UNKNOWNS,
  mayBeSparse,
  type SparseBlock,
  sparseBlock,
} from "./factored-block.js";
import { ERROR_CONSTANT, Implicit } from "./implicit.js";
import type { Ivp } from "./ivp.js";
import { type Interpolant, type MethodName, type Stepper, weightedNorm } from "./stepper.js";

/** A method must promise to be this many times cheaper than the present one. */
const ADVANTAGE = 1.5;
/** Steps between reviews of what a method is costing. */
const REVIEW_STEPS = 12;
/** A Jacobian and the analysis of its pattern cost as much as some tens of explicit steps, so many more must be ahead. */
const STEPS_WORTH_ANALYSIS = 200;
/** Few runs take more implicit steps than this. If explicit ones would cost more, they are not even tried. */
const LONG_IMPLICIT_RUN = 1000;
/** A smaller system loses little by a few explicit steps, and an event may soon replace it. Tuned on fitted fronts. */
const LEAST_SIZE_TO_LOOK_AT_ONCE = 400;
const STABLE_RADIUS = 0.7 * STABILITY_RADIUS;

interface Choice {
  readonly costs: Costs;
  /** The longest step that the method's stability allows, from the Jacobian. */
  longestStep?(jacobian: Jacobian): number;
  create(): Stepper;
  stepper?: Stepper;
  /** `longestStep`, as last found. */
  limit?: number;
}

function explicitChoice(ivp: Ivp): Choice {
  return {
    costs: explicitCosts(ivp.system),
    longestStep: (jacobian) => STABLE_RADIUS / spectralRadius(jacobian),
    create: () => new Explicit(ivp),
  };
}

function wholeChoice(ivp: Ivp, sparse?: SparseBlock): Choice {
  return { costs: implicitCosts(ivp.system, sparse), create: () => new Implicit(ivp) };
}

/** On a collocation grid of two or more directions, a step may be implicit along its stiffest lines alone, which is cheaper. */
function denseChoices(ivp: Ivp): Choice[] {
  const { size, sites } = baseOf(ivp.system);
  const whole = size <= MOST_DENSE_UNKNOWNS ? [wholeChoice(ivp)] : [];
  if (!sites?.some(({ node }) => node.length > 1)) return whole;
  const jacobian = baseJacobian(ivp);
  if (jacobian.exact || hasShortRows(jacobian)) return whole;
  const lines = stiffLines(jacobian, sites);
  const alongLines: Choice = {
    costs: lineCosts(ivp.system, lines),
    longestStep: (jacobian) => 1.5 / spectralRadius(jacobian, lines),
    create: () => new Implicit(ivp, lines),
  };
  return [alongLines, ...whole];
}

/**
 * Takes explicit or implicit steps, whichever cover time more cheaply.
 *
 * Looking to a dearer method, it keeps five states spaced by the step at which that one would break even. Their
 * fourth difference is the implicit method's error estimate, so it can tell whether to switch without factoring
 * anything. Looking to a cheaper one, it compares its spending with that of steps at the limit of their stability.
 */
export class Automatic implements Stepper {
  nextStep = 0;
  /** In order of the cost of a step, and so of the stiffness that each can bear. */
  private readonly choices: Choice[];
  private hasStarted = false;
  /** The count of steps at which next to ask whether sparse factors would pay. */
  private nextLook: number;
  private level = 0;
  private current: Stepper;
  private samples: { time: number; state: Float64Array }[] = [];
  private sampleCount = 0;
  private lastSample = { time: 0, spent: 0, steps: 0 };
  private lastReview = { time: 0, spent: 0, steps: 0, step: 0 };
  /** Grows each time that a switch is soon undone, so that the methods cannot alternate at a profit for neither. */
  private reluctance = 1;
  private stepsAtSwitch = -Infinity;

  constructor(private readonly ivp: Ivp) {
    this.choices = [explicitChoice(ivp)];
    this.current = this.stepperAt(0);
    const wait = ivp.system.size < LEAST_SIZE_TO_LOOK_AT_ONCE ? 3 * REVIEW_STEPS : 0;
    this.nextLook = mayBeSparse(ivp.system) ? ivp.work.steps + wait : Infinity;
  }

  get name(): MethodName {
    return this.current.name;
  }

  get end(): Float64Array {
    return this.current.end;
  }

  get endRate(): Float64Array {
    return this.current.endRate;
  }

  interpolant(): Interpolant {
    return this.current.interpolant();
  }

  restart(): void {
    this.current.restart();
    this.samples = [];
    this.lastSample = this.mark();
    this.lastReview = { ...this.mark(), step: 0 };
  }

  attempt(h: number): number {
    if (!this.hasStarted) this.choices.push(...denseChoices(this.ivp));
    this.hasStarted = true;
    if (this.ivp.work.steps >= this.nextLook) this.lookForSparseFactors(Math.abs(h));
    if (this.level + 1 < this.choices.length && this.dearerPays()) this.switchTo(this.level + 1);
    else if (this.level > 0 && this.cheaperPays(Math.abs(h))) this.switchTo(this.level - 1);
    const taken = this.current.attempt(h);
    this.nextStep = Math.min(
      this.current.nextStep,
      this.level > 0 ? (this.choices[this.level].limit ?? Infinity) : Infinity,
    );
    return taken;
  }

  /** Implicit steps are priced as dense until stiffness makes it worth forming a Jacobian to learn better. */
  private lookForSparseFactors(step: number): void {
    const { ivp, choices } = this;
    const [explicit] = choices;
    const rest = Math.abs(ivp.span[1] - ivp.time);
    if (rest < STEPS_WORTH_ANALYSIS * step) return;
    this.nextLook = 2 * ivp.work.steps + REVIEW_STEPS;
    const limit = STABLE_RADIUS / fastestRate(ivp);
    const steps = rest / limit;
    if (!(steps > STEPS_WORTH_ANALYSIS && (step > 0.2 * limit || steps > LONG_IMPLICIT_RUN))) return;
    this.nextLook = Infinity;
    const sparse = choices.some((choice, k) => k > 0 && choice.longestStep) ? undefined : sparseBlock(ivp);
    if (!sparse) return;
    choices[1] = { ...wholeChoice(ivp, sparse), stepper: choices[1]?.stepper };
    explicit.limit = limit;
    if (this.level === 0 && steps * explicit.costs.step > LONG_IMPLICIT_RUN * choices[1].costs.step) this.switchTo(1);
  }

  private stepperAt(level: number): Stepper {
    this.choices[level].stepper ??= this.choices[level].create();
    return this.choices[level].stepper;
  }

  private switchTo(level: number): void {
    const { steps } = this.ivp.work;
    this.reluctance =
      steps - this.stepsAtSwitch < 4 * REVIEW_STEPS ? 1.3 * this.reluctance : Math.max(1, this.reluctance / 1.3);
    [this.stepsAtSwitch, this.level, this.current] = [steps, level, this.stepperAt(level)];
    this.restart();
  }

  /** The work so far, at the present method's prices. Only differences between two marks mean anything. */
  private mark(): { time: number; spent: number; steps: number } {
    const { time, work } = this.ivp;
    const { evaluation, factorisation } = this.choices[this.level].costs;
    return { time, spent: work.evaluations * evaluation + work.factorisations * factorisation, steps: work.steps };
  }

  private findLimit(choice: Choice): number {
    if (!choice.longestStep) return Infinity;
    choice.limit = choice.longestStep(baseJacobian(this.ivp));
    return choice.limit;
  }

  private dearerPays(): boolean {
    const { ivp, samples, lastSample, choices, level } = this;
    const dearer = choices[level + 1];
    // The spacing is uneven, or an oscillation of just that period would look like rest.
    const spread = 1 + 0.2 * ((3 * this.sampleCount) % 4);
    const breakEven = (ADVANTAGE * this.reluctance * dearer.costs.step) / choices[level].costs.step;
    if (ivp.work.steps - lastSample.steps < spread * Math.max(2.9, breakEven)) return false;
    this.sampleCount++;
    this.lastSample = this.mark();
    samples.push({ time: ivp.time, state: ivp.state.slice() });
    if (samples.length > 5) samples.shift();
    // The new method takes a few factorisations to grow to its step, which the rest of the run must repay.
    const rest = ((ivp.span[1] - ivp.time) / (ivp.time - lastSample.time)) * (this.lastSample.spent - lastSample.spent);
    if (samples.length < 5 || rest < 10 * dearer.costs.factorisation || this.implicitError() > 0.5) return false;

    if (this.findLimit(dearer) > Math.abs(samples[4].time - samples[3].time) / spread) return true;
    // Its lines are too strongly coupled for it to be of use.
    choices.splice(level + 1, 1);
    samples.length = 0;
    return false;
  }

  /** The error estimate of an implicit step as long as the spacing of the samples. */
  private implicitError(): number {
    const { ivp, samples } = this;
    const spacing = (samples[4].time - samples[0].time) / 4;
    const fourth = new Float64Array(ivp.state.length);
    for (const sample of samples) {
      const weight = samples.reduce(
        (product, other) => (other === sample ? product : (product * spacing) / (sample.time - other.time)),
        24,
      );
      for (let i = 0; i < fourth.length; i++) fourth[i] += weight * sample.state[i];
    }
    return ERROR_CONSTANT * weightedNorm(fourth, ivp.weigh(ivp.state, new Float64Array(fourth.length), spacing));
  }

  private cheaperPays(step: number): boolean {
    const { lastReview } = this;
    if (this.ivp.work.steps - lastReview.steps < REVIEW_STEPS) return false;
    this.lastReview = { ...this.mark(), step };
    if (step > 2 * lastReview.step) return false;
    const cheaper = this.choices[this.level - 1];
    const [covered, spent] = [
      Math.abs(this.lastReview.time - lastReview.time),
      this.lastReview.spent - lastReview.spent,
    ];
    // Where accuracy holds both methods, one of order 8 takes steps several times as long.
    const accurate = this.level === 1 ? 4 * step : step;
    const isCheaperAt = (limit: number): boolean =>
      (ADVANTAGE * this.reluctance * cheaper.costs.step * covered) / Math.min(accurate, limit) < spent;
    // A large system's Jacobian is dear, and its stiffness changes slowly, so an old limit can rule a switch out.
    const isHopeless = this.ivp.state.length > 60 && !isCheaperAt(4 * (cheaper.limit ?? Infinity));
    return !isHopeless && isCheaperAt(Infinity) && isCheaperAt(this.findLimit(cheaper));
  }
}
