import { findRoot } from "../linalg/root.js";
import { numeric } from "../model/numeric.js";
import type { GasModel } from "./gas.js";

/** A uniform stream, in plain numbers. */
export interface UniformStream {
  readonly logP: number;
  readonly entropy: number;
  readonly speed: number;
}

type StreamProperties = Record<"temperature" | "gamma" | "density" | "mach" | "totalEnthalpy" | "massFlux", number>;
type Relation = (values: readonly number[]) => Float64Array;

/** A gas model's relations on plain numbers: for first guesses, for choosing a regime, and for checks. */
export class GasCalculator {
  private readonly propertiesAt: Relation;
  private readonly jumpAt: Relation;
  private readonly logPAtMach: Relation;
  private readonly entropyAt: Relation;

  constructor(gasModel: GasModel) {
    this.propertiesAt = numeric(2, (model, [logP, entropy]) => {
      const { temperature, gamma, enthalpy } = gasModel(model).properties({ logP, entropy });
      return [temperature, gamma, enthalpy];
    });
    this.jumpAt = numeric(3, (model, [logP, entropy, inflow]) => {
      const behind = gasModel(model).jump({ logP, entropy, inflow });
      return [behind.logP, behind.entropy, behind.inflow];
    });
    this.logPAtMach = numeric(3, (model, [entropy, totalEnthalpy, mach]) => [
      gasModel(model).atMach({ entropy, totalEnthalpy, mach }).logP,
    ]);
    this.entropyAt = numeric(2, (model, [pressure, density]) => [
      gasModel(model).stateOf({ pressure, density }).entropy,
    ]);
  }

  stream(pressure: number, density: number, speed: number): UniformStream {
    return { logP: Math.log(pressure), entropy: this.entropyAt([pressure, density])[0], speed };
  }

  describe({ logP, entropy, speed }: UniformStream): StreamProperties {
    const [temperature, gamma, enthalpy] = this.propertiesAt([logP, entropy]);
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
    const behind = this.jumpAt([logP, entropy, speed]);
    return { logP: behind[0], entropy: behind[1], speed: behind[2] };
  }

  /** The stream brought to rest isentropically. */
  atRest(stream: UniformStream): UniformStream {
    if (stream.speed === 0) return stream;
    const [logP] = this.logPAtMach([stream.entropy, this.describe(stream).totalEnthalpy, 0]);
    return { logP, entropy: stream.entropy, speed: 0 };
  }

  /** Isentropic expansion from rest. */
  expansion(rest: UniformStream): Expansion {
    const { totalEnthalpy } = this.describe(rest);
    const at = (logP: number): UniformStream => ({
      logP,
      entropy: rest.entropy,
      speed: Math.sqrt(2 * Math.max(0, totalEnthalpy - this.propertiesAt([logP, rest.entropy])[2])),
    });
    const sonic = at(this.logPAtMach([rest.entropy, totalEnthalpy, 1])[0]);
    const greatestFlux = this.describe(sonic).massFlux;
    const withFlux = (flux: number, isSupersonic: boolean): UniformStream => {
      if (flux >= greatestFlux) return sonic;
      const end = isSupersonic ? sonic.logP - 3 * (2 + Math.log(greatestFlux / flux)) : rest.logP;
      // The square root makes this nearly linear through the sonic point.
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
