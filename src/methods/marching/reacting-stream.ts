// A mixture of species of constant c_p, after Park and Zhu. With T = p/ρ its enthalpy is k T plus that of formation.
// The particles carry the frozen entropy ln T − ln p / k, and each species' moles in one mole of the free stream.

import type { Gas } from "../../gas/gas.js";
import {
  atomsIn,
  elementsOf,
  type Mechanism,
  MOLAR_GAS_CONSTANT,
  molarMass,
  productionFormulas,
} from "../../gas/mechanism.js";
import { matrixFrom } from "../../linalg/matrix.js";
import { product } from "../../model/arithmetic.js";
import { type Field, type Fields, join, parted } from "../../model/field.js";
import { addFormulas, under } from "../../model/formulas.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { CaseParameters } from "../parameters.js";
import { flight } from "../shock-layer/gas.js";
import type { StreamEquations, StreamGas } from "./stream.js";

const mixture = pointwise(
  "reacting mixture",
  ["logP", "entropy", "moles", "hotCp", "coldCp", "formation", "kelvin", "isShocked"],
  {
    k: "(isShocked ? hotCp : coldCp)/moles",
    temperature: "exp(entropy + logP/k)",
    gamma: "k/(k - 1)",
    enthalpy: "k*temperature + formation/kelvin",
  },
);

// Park and Zhu (27) and (30). No shock changes the composition, but the first one raises k.
const jump = pointwise("reacting jump", ["logP", "temperature", "inflow", "before", "k"], {
  m: "inflow^2/temperature",
  isRaised: "abs(k - before) > 1e-13",
  excess: "m*(k - 1) - k",
  root: "isRaised ? sqrt(excess^2 + 2*m*(2*k - 1)*(k - before) + 1 - isRaised) : excess",
  volume: "(k*(1 + m) - root)/(m*(2*k - 1))",
  rise: "log1p(m*(1 - volume))",
  logPBehind: "logP + rise",
  entropy: "log(temperature*volume) + rise - logPBehind/k",
  inflowBehind: "inflow*volume",
});

/** `concentration` is in mol/cm³ for each mole that is carried, and `rateUnit` takes a production to the march's time. */
const conditions = pointwise(
  "conditions of reactions",
  ["logP", "temperature", "moles", "kelvin", "density", "mass", "timeUnit", "rateFactor", "isShocked"],
  {
    localKelvin: "kelvin*temperature/moles",
    concentration: "1e-6*density/mass*exp(logP)/temperature",
    rateUnit: "isShocked*rateFactor*timeUnit/concentration",
  },
);

const release = pointwise(
  "heat of reactions",
  ["logP", "temperature", "k", "moles", "kelvin", "molesRate", "cpRate", "formationRate"],
  {
    kRate: "(cpRate - k*molesRate)/moles",
    contraction: "(kRate + formationRate/(kelvin*temperature))/k",
    entropyRate: "logP*kRate/k^2 - contraction",
  },
);

/** `second` is the density if `hasDensity`, and else the temperature. */
const freeStream = pointwise("reacting free stream", ["pressure", "second", "hasDensity", "mass", "lengthUnit"], {
  kelvin: `hasDensity ? pressure*mass/(${MOLAR_GAS_CONSTANT}*second) : second`,
  density: `pressure*mass/(${MOLAR_GAS_CONSTANT}*kelvin)`,
  speedUnit: "sqrt(pressure/density)",
  timeUnit: "lengthUnit/speedUnit",
});
const machOf = pointwise("Mach number of a flight", ["velocity", "speedUnit", "gamma"], {
  mach: "velocity/(speedUnit*sqrt(gamma))",
});

export interface Mixture {
  readonly mechanism: Mechanism;
  /** Of each species in the free stream, in any unit. */
  readonly amounts: readonly number[];
  /** `pressure`, `density` or `temperature`, `velocity` or `mach`, and `chemistry.rateFactor`, in SI. */
  readonly parameters: CaseParameters;
}

function equationsOf(model: Model, { mechanism, amounts, parameters }: Mixture, lengthUnit: number): StreamEquations {
  const [names, species] = [Object.keys(mechanism.species), Object.values(mechanism.species)];
  const fractions = amounts.map((amount) => amount / amounts.reduce((sum, each) => sum + each));
  const mean = (value: (name: string) => number): number =>
    names.reduce((sum, name, i) => sum + fractions[i] * value(name), 0);
  const given = (name: string): Field => model.parameter(name, parameters[name]);
  const mass = model.constant(mean(molarMass));
  const hasDensity = "density" in parameters;
  const free = freeStream(model, {
    ...{ pressure: given("pressure"), second: given(hasDensity ? "density" : "temperature"), mass },
    ...{ hasDensity: model.constant(Number(hasDensity)), lengthUnit: model.constant(lengthUnit) },
  });

  const weighted = (rows: readonly (readonly number[])[], fields: readonly Field[]): Field[] =>
    parted(
      model.applyToColumns(
        matrixFrom(rows.length, names.length, (i, j) => rows[i][j]),
        join(...fields),
      ),
      rows.length,
    );
  const sums = [
    species.map(() => 1),
    species.map(({ cp }) => cp),
    species.map(({ enthalpy }) => enthalpy / MOLAR_GAS_CONSTANT),
    species.map(({ cp, coldCp = cp }) => coldCp),
  ];
  const amountsIn = (state: Fields): Field[] => names.map((name) => state[name]);
  const describe = (
    state: Fields,
    materials: readonly number[],
  ): ReturnType<typeof mixture> & Fields<"cp" | "moles" | "isShocked"> => {
    const [moles, hotCp, formation, coldCp] = weighted(sums, amountsIn(state));
    const [{ logP, entropy }, isShocked] = [state, model.constant(materials)];
    const found = mixture(model, { ...free, logP, entropy, moles, hotCp, coldCp, formation, isShocked });
    return { moles, isShocked, cp: found.k, ...found };
  };
  const upstream = [0, ...fractions].map((value) => model.constant(value));
  const still = describe({ logP: upstream[0], ...byName(["entropy", ...names], upstream) }, [0]);
  const mach =
    "mach" in parameters ? given("mach") : machOf(model, { ...free, ...still, velocity: given("velocity") }).mach;
  const { production, definitions } = productionFormulas(mechanism, "chemistry.mechanism");
  const shares = elementsOf(names.filter((_, i) => fractions[i] > 0)).map((element) =>
    names.map((name) => atomsIn(name, element) / mean((other) => atomsIn(other, element))),
  );

  const gasOf = (materials: readonly number[], materialsBehind: readonly number[] = materials): Gas => ({
    species: names,
    properties: (state) => describe(state, materials),
    jump({ logP, inflow, ...rest }) {
      const [{ k: before, temperature }, { k }] = [materials, materialsBehind].map((each) =>
        describe({ ...rest, logP }, each),
      );
      const behind = jump(model, { logP, temperature, inflow, before, k });
      return { logP: behind.logPBehind, entropy: behind.entropy, inflow: behind.inflowBehind };
    },
    kinetics(state) {
      const local = { ...free, ...describe(state, materials), logP: state.logP };
      const rateFactor = given("chemistry.rateFactor");
      const { localKelvin, concentration, rateUnit } = conditions(model, { ...local, mass, rateFactor });
      const concentrations = parted(product(model, join(...amountsIn(state)), concentration), names.length);
      const fields = { ...byName(names, concentrations), temperature: localKelvin };
      const made = Object.values(addFormulas(model, under("chemistry.mechanism", production), fields, { definitions }));
      const rates = parted(product(model, join(...made), rateUnit), names.length);
      const [molesRate, cpRate, formationRate] = weighted(sums.slice(0, 3), rates);
      const { contraction, entropyRate } = release(model, { ...local, molesRate, cpRate, formationRate });
      return { contraction, sources: { entropy: entropyRate, ...byName(names, rates) } };
    },
  });
  return {
    ...{ ...flight(model, { ...still, mach }), upstream, gasOf },
    moles: (each) => weighted(sums.slice(0, 1), each)[0],
    elements: (each) => weighted(shares, each),
  };
}

/** Material 0 is the cold free stream, which does not react. The march's unit of length is `lengthUnit` metres. */
export function reactingStream(given: Mixture, lengthUnit: number): StreamGas {
  const names = Object.keys(given.mechanism.species);
  return {
    carried: ["entropy", ...names],
    elements: elementsOf(names.filter((_, i) => given.amounts[i] > 0)),
    parameters: given.parameters,
    shockedMaterial: 1,
    addTo: (model) => equationsOf(model, given, lengthUnit),
  };
}
