import { findRoot } from "../linalg/root.js";
import type { Field } from "../model/field.js";
import { numeric } from "../model/numeric.js";
import type { GasModel, SimpleGas } from "./gas.js";

/** A uniform stream, in plain numbers. */
export interface UniformStream {
  readonly logP: number;
  readonly entropy: number;
  readonly speed: number;
}

/** A gas model's relations on plain numbers: for first guesses, for choosing a regime, and for checks. */
export class GasCalculator {
  private readonly propertiesAt: (...state: number[]) => Float64Array;
  private readonly jumpAt: (...ahead: number[]) => Float64Array;
  private readonly logPAtMach: (...given: number[]) => Float64Array;
  private readonly stateAt: (...given: number[]) => Float64Array;

  constructor(gasModel: GasModel) {
    const compile = (
      count: number,
      results: (gas: SimpleGas, inputs: Field[]) => Field[],
    ): ((...values: number[]) => Float64Array) => {
      const read = numeric(count, (model, inputs) => results(gasModel(model), inputs));
      return (...values) => read(values);
    };
    this.propertiesAt = compile(2, (gas, [logP, entropy]) => {
      const { temperature, gamma, enthalpy } = gas.properties({ logP, entropy });
      return [temperature, gamma, enthalpy];
    });
    this.jumpAt = compile(3, (gas, [logP, entropy, inflow]) => {
      const behind = gas.jump({ logP, entropy, inflow });
      return [behind.logP, behind.entropy, behind.inflow];
    });
    this.logPAtMach = compile(3, (gas, [entropy, totalEnthalpy, mach]) => [
      gas.atMach({ entropy, totalEnthalpy, mach }).logP,
    ]);
    this.stateAt = compile(2, (gas, [pressure, density]) => [gas.stateOf({ pressure, density }).entropy]);
  }

  stream(pressure: number, density: number, speed: number): UniformStream {
    return { logP: Math.log(pressure), entropy: this.stateAt(pressure, density)[0], speed };
  }

  describe({
    logP,
    entropy,
    speed,
  }: UniformStream): Record<"temperature" | "gamma" | "density" | "mach" | "totalEnthalpy" | "massFlux", number> {
    const [temperature, gamma, enthalpy] = this.propertiesAt(logP, entropy);
    const density = Math.exp(logP) / temperature;
    return {
      temperature,
      gamma,
      density,
      mach: speed / Math.sqrt(gamma * temperature),
      totalEnthalpy: enthalpy + speed ** 2 / 2,
      massFlux: density * speed,
    };
  }

  behindShock({ logP, entropy, speed }: UniformStream): UniformStream {
    const behind = this.jumpAt(logP, entropy, speed);
    return { logP: behind[0], entropy: behind[1], speed: behind[2] };
  }

  /** The stream brought to rest isentropically. */
  atRest(stream: UniformStream): UniformStream {
    if (stream.speed === 0) return stream;
    const [logP] = this.logPAtMach(stream.entropy, this.describe(stream).totalEnthalpy, 0);
    return { logP, entropy: stream.entropy, speed: 0 };
  }

  /** Isentropic expansion from rest. */
  expansion(rest: UniformStream): Expansion {
    const { totalEnthalpy } = this.describe(rest);
    const at = (logP: number): UniformStream => ({
      logP,
      entropy: rest.entropy,
      speed: Math.sqrt(2 * Math.max(0, totalEnthalpy - this.propertiesAt(logP, rest.entropy)[2])),
    });
    const sonic = at(this.logPAtMach(rest.entropy, totalEnthalpy, 1)[0]);
    const greatestFlux = this.describe(sonic).massFlux;
    const withFlux = (flux: number, isSupersonic: boolean): UniformStream => {
      if (flux >= greatestFlux) return sonic;
      const end = isSupersonic ? sonic.logP - 3 * (2 + Math.log(greatestFlux / flux)) : rest.logP;
      // The root makes this nearly linear through the sonic point.
      const depth = (value: number): number =>
        Math.sqrt(Math.max(0, isSupersonic ? Math.log(greatestFlux / value) : 1 - (value / greatestFlux) ** 2));
      return at(findRoot((logP) => depth(this.describe(at(logP)).massFlux) - depth(flux), sonic.logP, end));
    };
    return { at, withFlux, greatestFlux };
  }
}

export interface Expansion {
  at(logP: number): UniformStream;
  /** The stream of this mass flux on one branch, or the sonic one if there is none. */
  withFlux(flux: number, isSupersonic: boolean): UniformStream;
  readonly greatestFlux: number;
}
