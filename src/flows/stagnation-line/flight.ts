// From a case's SI values to the units of the shock layer: the radius, and the free stream's pressure and density.

import { addGas } from "../../cases/gas.js";
import { standardAtmosphere } from "../../gas/atmosphere.js";
import type { SimpleGas } from "../../gas/gas.js";
import { product, quotient } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { recordOf } from "../../model/records.js";
import type { StagnationSpec } from "./schema.js";

const SUTHERLAND = { factor: 1.458e-6, kelvin: 110.4 };

/** Sutherland's law for air, in Pa s: as a formula, and at one temperature. */
export const sutherland = (T: string): string => `${SUTHERLAND.factor}*(${T})^1.5/(${T} + ${SUTHERLAND.kelvin})`;
export const viscosityAt = (T: number): number => (SUTHERLAND.factor * T ** 1.5) / (T + SUTHERLAND.kelvin);

const scales = pointwise("stream scales", ["kelvin", "constant", "gamma"], {
  unitSpeed: "sqrt(constant*kelvin)",
  sound: "sqrt(gamma)*unitSpeed",
  unitDensity: "1/unitSpeed^2",
  viscosity: sutherland("kelvin"),
});
const units = pointwise("stagnation-line units", ["density", "velocity", "radius", "unitSpeed", "viscosity"], {
  speed: "velocity/unitSpeed",
  reynolds: "density*velocity*radius/viscosity",
  unitViscosity: "density*unitSpeed*radius",
  unitFlux: "density*unitSpeed^3",
});

export interface FlightFields extends ReturnType<typeof units> {
  readonly gas: SimpleGas;
  /** The free stream's temperature. */
  readonly kelvin: Field;
  readonly mach: Field;
}

/** `typicalKelvin` is the free stream's temperature as a number. Each number of the case becomes a parameter. */
export function addFlight(model: Model, spec: StagnationSpec, typicalKelvin: number): FlightFields {
  const given = (
    key: "mach" | "velocity" | "temperature" | "reynolds" | "pressure" | "density" | "altitude",
  ): Field | undefined => (spec[key] === undefined ? undefined : model.parameter(key, spec[key]));
  const altitude = given("altitude");
  const air = altitude && standardAtmosphere(model, { altitude });
  const kelvin = air?.temperature ?? (given("temperature") as Field);
  const gas = addGas(model, spec.gas, { kelvin: () => kelvin, typical: 1, typicalKelvin });
  const zero = model.constant(0);
  const { gamma } = gas.properties({ logP: zero, entropy: zero });
  const stream = scales(model, { kelvin, gamma, constant: model.parameter("gas.constant", spec.gas.constant) });
  const radius = model.parameter("radius", spec.radius);
  const velocity = given("velocity") ?? product(model, given("mach") as Field, stream.sound);
  const pressure = air?.pressure ?? given("pressure");
  const ofReynolds = (reynolds: Field): Field =>
    quotient(model, product(model, reynolds, stream.viscosity), product(model, velocity, radius));
  const density =
    given("density") ??
    (pressure ? product(model, pressure, stream.unitDensity) : ofReynolds(given("reynolds") as Field));
  return {
    gas,
    kelvin,
    mach: quotient(model, velocity, stream.sound),
    ...units(model, { ...stream, density, velocity, radius }),
  };
}

const FLIGHT_NUMBERS = ["kelvin", "mach", "reynolds", "unitViscosity", "unitFlux"] as const;

export type FlightNumbers = Record<(typeof FLIGHT_NUMBERS)[number], number>;

export function streamNumbers(spec: StagnationSpec): FlightNumbers {
  const model = new Model();
  const flight = addFlight(model, spec, spec.temperature ?? 250);
  const read = model.build().inspect(0, new Float64Array(0));
  return recordOf(FLIGHT_NUMBERS, (name) => read(flight[name])[0]);
}

/** Of a stream that must be supersonic. */
export function flightNumbers(spec: StagnationSpec): FlightNumbers {
  const numbers = streamNumbers(spec);
  if (!(numbers.mach > 1))
    throw new InputError(`is Mach ${numbers.mach.toPrecision(3)}. Only a supersonic stream has a shock.`, "velocity");
  return numbers;
}
