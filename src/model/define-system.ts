import { type FormulaDefinition, formulaSystem } from "./formula-system.js";
import { type FunctionDefinition, FunctionSystem } from "./function-system.js";
import { InputError, warnOfUnknownKeys } from "./input-error.js";
import type { System } from "./system.js";

/** A system from formulas, with exact derivatives, or from a plain function, with finite differences. */
export function defineSystem(definition: FormulaDefinition | FunctionDefinition): System {
  const ownKeys =
    "equations" in definition ? ["equations", "constraints", "definitions"] : ["variables", "rate", "pattern"];
  warnOfUnknownKeys("defineSystem", definition, [...ownKeys, "parameters", "outputs", "scale", "mass"]);
  if ("equations" in definition) return formulaSystem(definition);
  if (typeof definition.rate === "function") return new FunctionSystem(definition);
  throw new InputError("defineSystem needs either `equations`, as formulas, or `variables` and a `rate` function.");
}
