import { EXPLICIT_STAGES, Explicit, STABILITY_RADIUS } from "./explicit.js";
import { ERROR_CONSTANT, Implicit } from "./implicit.js";
import { type Course, type Interpolant, type MethodName, type Stepper, weightedNorm } from "./stepper.js";

/** Past this the dense factors would not fit in memory. */
const MOST_IMPLICIT_UNKNOWNS = 7000;
/** A method must promise to be this many times cheaper than the present one. */
const ADVANTAGE = 1.5;
/** Implicit steps between reviews of their cost. */
const REVIEW_STEPS = 12;

/** Rough times in nanoseconds. Counting work instead of timing it makes every run of a problem take the same steps. */
interface Costs {
  readonly explicitStep: number;
  /** One of the three evaluations of a Newton iteration, with its share of the solves. */
  readonly implicitEvaluation: number;
  readonly factorisation: number;
}

function costsOf({ size, cost = 40 + 20 * size }: Course["system"]): Costs {
  return {
    explicitStep: EXPLICIT_STAGES * (cost + 30 + 8 * size),
    implicitEvaluation: cost + 100 + 10 * size + 2 * size ** 2,
    factorisation: 500 + 40 * size ** 2 + 0.9 * size ** 3,
  };
}

/**
 * Takes explicit or implicit steps, whichever cover time more cheaply.
 *
 * While explicit, it keeps five states spaced by the step at which the implicit method would break even. Their
 * fourth difference is that method's error estimate, so it can tell whether to switch without factoring anything.
 * While implicit, it compares its spending with that of explicit steps at the limit of their stability.
 */
export class Automatic implements Stepper {
  nextStep = 0;
  private readonly explicit: Explicit;
  private implicit: Implicit | undefined;
  private current: Stepper;
  private readonly costs: Costs;
  private samples: { time: number; state: Float64Array }[] = [];
  private sampleCount = 0;
  /** Where the present stretch of steps began, and what had been spent by then. */
  private mark = { time: 0, steps: 0, evaluations: 0, factorisations: 0, step: 0 };
  /** Grows each time that a switch is soon undone, so that the methods cannot alternate at a profit for neither. */
  private reluctance = 1;
  private stepsAtSwitch = -Infinity;

  constructor(private readonly course: Course) {
    this.explicit = new Explicit(course);
    this.current = this.explicit;
    this.costs = costsOf(course.system);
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
    this.setMark(0);
  }

  attempt(h: number): number {
    const steps = this.course.work.steps - this.mark.steps;
    if (this.current === this.explicit) {
      if (steps > 1 && this.implicitPays(steps)) this.switchTo(this.implicitMethod(), h);
    } else if (steps >= REVIEW_STEPS && this.explicitPays(h)) this.switchTo(this.explicit, h);
    const taken = this.current.attempt(h);
    this.nextStep = this.current.nextStep;
    return taken;
  }

  private implicitMethod(): Implicit {
    this.implicit ??= new Implicit(this.course);
    return this.implicit;
  }

  private switchTo(method: Stepper, h: number): void {
    const { steps } = this.course.work;
    this.reluctance =
      steps - this.stepsAtSwitch < 4 * REVIEW_STEPS ? 1.3 * this.reluctance : Math.max(1, this.reluctance / 1.3);
    this.stepsAtSwitch = steps;
    this.current = method;
    this.restart();
    this.setMark(h);
  }

  private setMark(step: number): void {
    const { steps, evaluations, factorisations } = this.course.work;
    this.mark = { time: this.course.time, steps, evaluations, factorisations, step };
  }

  private implicitPays(steps: number): boolean {
    const { course, costs, samples } = this;
    // A typical implicit step has two Newton iterations and an error estimate, and keeps its factors for 25 steps.
    const implicitStep = 8 * costs.implicitEvaluation + costs.factorisation / 25;
    // The spacing is uneven, or an oscillation of just that period would look like rest.
    const spread = [1, 1.3, 1.1, 1.6][this.sampleCount % 4];
    if (steps < spread * Math.max(2.9, (ADVANTAGE * this.reluctance * implicitStep) / costs.explicitStep)) return false;
    this.sampleCount++;
    const explicitStep = Math.abs(course.time - this.mark.time) / steps;
    this.setMark(0);
    samples.push({ time: course.time, state: course.state.slice() });
    if (samples.length > 5) samples.shift();
    // The implicit step takes a few factorisations to grow to its length, which the rest of the run must repay.
    const rest = (Math.abs(course.goal - course.time) / explicitStep) * costs.explicitStep;
    if (samples.length < 5 || rest < 10 * costs.factorisation || course.state.length > MOST_IMPLICIT_UNKNOWNS)
      return false;

    const spacing = (samples[4].time - samples[0].time) / 4;
    const fourth = new Float64Array(course.state.length);
    for (const sample of samples) {
      const weight = samples.reduce(
        (product, other) => (other === sample ? product : (product * spacing) / (sample.time - other.time)),
        24,
      );
      for (let i = 0; i < fourth.length; i++) fourth[i] += weight * sample.state[i];
    }
    return ERROR_CONSTANT * weightedNorm(fourth, course.weigh(course.state, new Float64Array(fourth.length))) < 0.5;
  }

  private explicitPays(h: number): boolean {
    const { course, costs, mark } = this;
    const { evaluations, factorisations } = course.work;
    const covered = Math.abs(course.time - mark.time);
    const spent =
      (evaluations - mark.evaluations) * costs.implicitEvaluation +
      (factorisations - mark.factorisations) * costs.factorisation;
    this.setMark(h);
    if (Math.abs(h) > 2 * Math.abs(mark.step)) return false;
    // Where accuracy holds both methods, one of order 8 takes steps several times as long.
    const explicitStep = Math.min(
      4 * Math.abs(h),
      (0.5 * STABILITY_RADIUS) / this.implicitMethod().matrices.spectralRadius(),
    );
    return ADVANTAGE * this.reluctance * costs.explicitStep * (covered / explicitStep) < spent;
  }
}
