// The points at which a duct's domains end. Each holds as state only what its conditions leave free, and `boundaryRate`
// gives those the rates that the arriving waves demand.
import { boundaryRate, soundWave, upwind, type Wave } from "../../gas/boundary.js";
import type { Gas, ThermodynamicState } from "../../gas/gas.js";
import { difference, sumOfProducts } from "../../model/arithmetic.js";
import { type Field, first, last } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { type Domain, type Flow, VARIABLES } from "./domain.js";

export interface Boundary {
  readonly x: Field;
  /** The flow just upstream and just downstream. Only at a shock do they differ. */
  readonly before: Flow;
  readonly after: Flow;
  /** Gives its state rates, from the domains on either side. */
  close(left: Domain, right: Domain): void;
}

/** Picks some nodes of a domain. */
type Nodes = (field: Field) => Field;

const speedFromRest = pointwise("speed from rest", ["totalEnthalpy", "enthalpy"], {
  drop: "totalEnthalpy - enthalpy",
  u: "sqrt(2*drop)",
});
const soundSpeed = pointwise("speed of sound", ["gamma", "temperature"], { u: "sqrt(gamma*temperature)" });
const logarithm = pointwise("logarithm", ["value"], { result: "log(value)" });
const exponential = pointwise("exponential", ["value"], { result: "exp(value)" });

export class Boundaries {
  private readonly one: Field;
  private readonly clock: readonly [Field, Field];

  constructor(
    private readonly model: Model,
    private readonly gas: Gas,
    private readonly speedScale: number,
  ) {
    this.one = model.constant(1);
    this.clock = [model.time, this.one];
  }

  /** Total enthalpy and entropy are given. */
  subsonicInlet(x: Field, rest: ThermodynamicState): Boundary {
    const { model, gas } = this;
    const state = { logP: model.state("logP", 1), entropy: rest.entropy };
    const { drop, u } = speedFromRest(model, {
      totalEnthalpy: gas.properties(rest).enthalpy,
      enthalpy: gas.properties(state).enthalpy,
    });
    model.requirePositive(drop, "the flow at the inlet has stopped or reversed");
    return this.point(x, { ...state, u }, (_, right) => this.follow(state.logP, this.sound(right, -1), []));
  }

  /** Everything is given, so there is no state. */
  supersonicInlet(x: Field, flow: Flow): Boundary {
    return this.point(x, flow, () => {});
  }

  /** The gas leaves a vessel at the speed of sound, where the duct is narrowest at its start. */
  sonicInlet(x: Field, rest: ThermodynamicState): Boundary {
    const { model, gas } = this;
    const state = gas.atMach({ ...rest, totalEnthalpy: gas.properties(rest).enthalpy, mach: this.one });
    return this.supersonicInlet(x, { ...state, ...soundSpeed(model, gas.properties(state)) });
  }

  joint(x: Field): Boundary {
    const flow = this.freeFlow();
    return this.point(x, flow, (left, right) => {
      const sides = {
        logPLeft: last(left.rates.logP),
        uLeft: last(left.rates.u),
        logPRight: first(right.rates.logP),
        uRight: first(right.rates.u),
      };
      const rates = upwind(this.model, {
        ...sides,
        gamma: last(left.gamma),
        temperature: last(left.temperature),
        u: flow.u,
      });
      this.evolve(flow, { logP: rates.logPRate, u: rates.uRate, entropy: last(left.rates.entropy) });
    });
  }

  /** A throat that is not smooth and curved holds the gas at the speed of sound. */
  sonic(x: Field): Boundary {
    const flow = this.sonicFlow();
    return this.point(x, flow, (left) => this.keepSonic(flow, left, last));
  }

  sonicFlow(length = 1): Flow {
    const { model, gas } = this;
    const state = { logP: model.state("logP", length), entropy: model.state("entropy", length) };
    return { ...state, ...soundSpeed(model, gas.properties(state)) };
  }

  /** Gives a sonic flow its rates, from the two waves that move with the stream at some nodes of a domain. */
  keepSonic(flow: Flow, domain: Domain, at: Nodes): void {
    this.follow(flow.logP, this.sound(domain, 1, at), [this.follow(flow.entropy, this.entropy(domain, at), [])]);
  }

  /** The gas behind follows from that ahead and the shock's speed, exactly as on a blunt body's shock. */
  shock(x: Field, speed: Field): Boundary {
    const { model } = this;
    const before = this.freeFlow();
    const jump = this.gas.jump({ ...before, inflow: difference(model, before.u, speed) });
    const after = {
      logP: jump.logP,
      entropy: jump.entropy,
      u: sumOfProducts(model, [jump.inflow, speed], [this.one, this.one]),
    };
    // Without this the equations have false roots, with a subsonic stream ahead of the shock.
    model.requirePositive(difference(model, after.logP, before.logP), "the shock has faded to a sound wave");
    const close = (left: Domain, right: Domain): void => {
      const known = VARIABLES.map((name) => [before[name], last(left.rates[name])] as const);
      for (const [state, rate] of known) model.evolve(state, rate);
      model.evolve(x, speed);
      this.follow(speed, this.sound(right, -1), known);
    };
    return { x, before, after, close };
  }

  subsonicOutlet(x: Field, given: { pressure: Field } | { density: Field }): Boundary {
    const { model } = this;
    const free = model.state("pressure" in given ? "entropy" : "logP", 1);
    const state =
      "pressure" in given
        ? { logP: logarithm(model, { value: given.pressure }).result, entropy: free }
        : { ...this.gas.stateOf({ ...given, pressure: exponential(model, { value: free }).result }), logP: free };
    const u = model.state("u", 1, this.speedScale);
    return this.point(x, { ...state, u }, (left) =>
      this.follow(u, this.sound(left, 1), [this.follow(free, this.entropy(left), [])]),
    );
  }

  /** Every wave leaves, so there is no condition. */
  supersonicOutlet(x: Field): Boundary {
    const flow = this.freeFlow();
    return this.point(x, flow, ({ rates }) =>
      this.evolve(flow, { logP: last(rates.logP), u: last(rates.u), entropy: last(rates.entropy) }),
    );
  }

  freeFlow(length = 1): Flow {
    const { model } = this;
    return {
      logP: model.state("logP", length),
      u: model.state("u", length, this.speedScale),
      entropy: model.state("entropy", length),
    };
  }

  private point(x: Field, flow: Flow, close: (left: Domain, right: Domain) => unknown): Boundary {
    return { x, before: flow, after: flow, close };
  }

  private evolve(flow: Flow, rates: Flow): void {
    for (const name of VARIABLES) this.model.evolve(flow[name], rates[name]);
  }

  /** Makes a free variable follow a wave. Returns it with its rate. */
  private follow(free: Field, wave: Wave, known: readonly (readonly [Field, Field])[]): readonly [Field, Field] {
    const rate = boundaryRate(this.model, free, wave, [...known, this.clock]);
    this.model.evolve(free, rate);
    return [free, rate];
  }

  /** The sound wave that travels with the stream (direction 1) or against it, by default where it leaves a domain. */
  private sound(
    { gamma, temperature, logP, u, rates }: Domain,
    direction: 1 | -1,
    at: Nodes = direction > 0 ? last : first,
  ): Wave {
    const [state, change] = [{ logP, u }, rates].map((flow) => ({ logP: at(flow.logP), velocity: [at(flow.u)] }));
    return soundWave(
      this.model,
      { gamma: at(gamma), temperature: at(temperature) },
      [this.model.constant(direction)],
      state,
      change,
    );
  }

  private entropy({ entropy, rates }: Domain, at: Nodes = last): Wave {
    return { weights: [this.one], values: [at(entropy)], rates: [at(rates.entropy)] };
  }
}
