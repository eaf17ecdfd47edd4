import { stiffLines } from "../../linalg/sites.js";
import { type SparseMatrix, spectralRadius } from "../../linalg/sparse.js";
import { type Costs, explicitCosts, implicitCosts } from "./costs.js";
import type { Course } from "./course.js";
import { Explicit, STABILITY_RADIUS } from "./explicit.js";
import { ERROR_CONSTANT, Implicit, MOST_DENSE_UNKNOWNS } from "./implicit.js";
import { type Interpolant, type MethodName, type Stepper, weightedNorm } from "./stepper.js";

/** A method must promise to be this many times cheaper than the present one. */
const ADVANTAGE = 1.5;
/** Steps between reviews of what a method is costing. */
const REVIEW_STEPS = 12;

interface Choice {
  readonly costs: Costs;
  /** The longest step that the method's stability allows, from the Jacobian. */
  longestStep?(jacobian: SparseMatrix): number;
  create(): Stepper;
  stepper?: Stepper;
  /** `longestStep`, as last found. */
  limit?: number;
}

function explicitChoice(course: Course): Choice {
  return {
    costs: explicitCosts(course.system),
    longestStep: (jacobian) => (0.7 * STABILITY_RADIUS) / spectralRadius(jacobian),
    create: () => new Explicit(course),
  };
}

/** On a grid of two or more directions, a step may be implicit along its stiffest lines alone, which is cheaper. */
function implicitChoices(course: Course): Choice[] {
  const { system, time, state } = course;
  const whole =
    system.size <= MOST_DENSE_UNKNOWNS ? [{ costs: implicitCosts(system), create: () => new Implicit(course) }] : [];
  if (!system.sites?.some(({ node }) => node.length > 1)) return whole;
  course.work.jacobians++;
  const lines = stiffLines(system.linearise(course.clamp(time), state).jacobian(), system.sites);
  const alongLines: Choice = {
    costs: implicitCosts(system, lines),
    longestStep: (jacobian) => 1.5 / spectralRadius(jacobian, lines),
    create: () => new Implicit(course, lines),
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
  private level = 0;
  private current: Stepper;
  private samples: { time: number; state: Float64Array }[] = [];
  private sampleCount = 0;
  private lastSample = { time: 0, spent: 0, steps: 0 };
  private lastReview = { time: 0, spent: 0, steps: 0, step: 0 };
  /** Grows each time that a switch is soon undone, so that the methods cannot alternate at a profit for neither. */
  private reluctance = 1;
  private stepsAtSwitch = -Infinity;

  constructor(private readonly course: Course) {
    this.choices = [explicitChoice(course)];
    this.current = this.stepperAt(0);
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
    if (!this.hasStarted) this.choices.push(...implicitChoices(this.course));
    this.hasStarted = true;
    if (this.level + 1 < this.choices.length && this.dearerPays()) this.switchTo(this.level + 1);
    else if (this.level > 0 && this.cheaperPays(Math.abs(h))) this.switchTo(this.level - 1);
    const taken = this.current.attempt(h);
    this.nextStep = Math.min(
      this.current.nextStep,
      this.level > 0 ? (this.choices[this.level].limit ?? Infinity) : Infinity,
    );
    return taken;
  }

  private stepperAt(level: number): Stepper {
    this.choices[level].stepper ??= this.choices[level].create();
    return this.choices[level].stepper;
  }

  private switchTo(level: number): void {
    const { steps } = this.course.work;
    this.reluctance =
      steps - this.stepsAtSwitch < 4 * REVIEW_STEPS ? 1.3 * this.reluctance : Math.max(1, this.reluctance / 1.3);
    [this.stepsAtSwitch, this.level, this.current] = [steps, level, this.stepperAt(level)];
    this.restart();
  }

  /** The work so far, at the present method's prices. Only differences between two marks mean anything. */
  private mark(): { time: number; spent: number; steps: number } {
    const { time, work } = this.course;
    const { evaluation, factorisation } = this.choices[this.level].costs;
    return { time, spent: work.evaluations * evaluation + work.factorisations * factorisation, steps: work.steps };
  }

  private findLimit(choice: Choice): number {
    const { course } = this;
    if (!choice.longestStep) return Infinity;
    course.work.jacobians++;
    choice.limit = choice.longestStep(course.system.linearise(course.clamp(course.time), course.state).jacobian());
    return choice.limit;
  }

  private dearerPays(): boolean {
    const { course, samples, lastSample, choices, level } = this;
    const dearer = choices[level + 1];
    // The spacing is uneven, or an oscillation of just that period would look like rest.
    const spread = 1 + 0.2 * ((3 * this.sampleCount) % 4);
    const breakEven = (ADVANTAGE * this.reluctance * dearer.costs.step) / choices[level].costs.step;
    if (course.work.steps - lastSample.steps < spread * Math.max(2.9, breakEven)) return false;
    this.sampleCount++;
    this.lastSample = this.mark();
    samples.push({ time: course.time, state: course.state.slice() });
    if (samples.length > 5) samples.shift();
    // The new method takes a few factorisations to grow to its step, which the rest of the run must repay.
    const rest =
      ((course.span[1] - course.time) / (course.time - lastSample.time)) * (this.lastSample.spent - lastSample.spent);
    if (samples.length < 5 || rest < 10 * dearer.costs.factorisation || this.implicitError() > 0.5) return false;

    if (this.findLimit(dearer) > Math.abs(samples[4].time - samples[3].time) / spread) return true;
    // Its lines are too strongly coupled for it to be of use.
    choices.splice(level + 1, 1);
    samples.length = 0;
    return false;
  }

  /** The error estimate of an implicit step as long as the spacing of the samples. */
  private implicitError(): number {
    const { course, samples } = this;
    const spacing = (samples[4].time - samples[0].time) / 4;
    const fourth = new Float64Array(course.state.length);
    for (const sample of samples) {
      const weight = samples.reduce(
        (product, other) => (other === sample ? product : (product * spacing) / (sample.time - other.time)),
        24,
      );
      for (let i = 0; i < fourth.length; i++) fourth[i] += weight * sample.state[i];
    }
    return ERROR_CONSTANT * weightedNorm(fourth, course.weigh(course.state, new Float64Array(fourth.length), spacing));
  }

  private cheaperPays(step: number): boolean {
    const { lastReview } = this;
    if (this.course.work.steps - lastReview.steps < REVIEW_STEPS) return false;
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
    const isHopeless = this.course.state.length > 60 && !isCheaperAt(4 * (cheaper.limit ?? Infinity));
    return !isHopeless && isCheaperAt(Infinity) && isCheaperAt(this.findLimit(cheaper));
  }
}
