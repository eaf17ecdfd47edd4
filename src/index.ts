export { defineFlow, type FlowDefinition, type FlowOnGrid, type KeyDefinition } from "./flows/define-flow.js";
export type { Case, CaseOf, OwnCase } from "./flows/registry.js";
export { type ConformalMap, conformalMap } from "./geometry/conformal/conformal-map.js";
export type { ConformalMapOptions } from "./geometry/conformal/region.js";
export type { Matrix } from "./linalg/matrix.js";
export { defineSystem } from "./model/define-system.js";
export { SolveFailure } from "./model/failure.js";
export type { FormulaDefinition } from "./model/formula-system.js";
export type { FunctionDefinition } from "./model/function-system.js";
export { InputError } from "./model/input-error.js";
export type { StateLike } from "./model/state.js";
export type { System } from "./model/system.js";
export { steadyGradients } from "./solvers/gradient.js";
export { integrate } from "./solvers/integrate/integration.js";
export type { Change, IntegrateOptions, OdeEvent, Trajectory } from "./solvers/integrate/options.js";
export { type Sensitivities, type SensitivityOptions, sensitivities } from "./solvers/integrate/sensitivity.js";
export { type SteadyState, steadyState } from "./solvers/settle.js";
export { type Mode, type SpectrumOptions, spectrum } from "./solvers/spectrum.js";
export type { SteadyOptions } from "./solvers/steady.js";
export type { Work } from "./solvers/work.js";
export { type ChebyshevGrid, chebyshevGrid } from "./spectral/chebyshev.js";
export { type GradientOptions, type GradientResult, gradient } from "./tasks/gradient.js";
export { type OptimizeOptions, type OptimizeResult, optimize } from "./tasks/optimize/search.js";
export { type ReduceOptions, reduce } from "./tasks/reduce.js";
export { loadReducedModel, type ReducedModel, type ReducedResult } from "./tasks/reduced-model.js";
export type { Result } from "./tasks/result.js";
export {
  type AirfoilResult,
  type BodyResult,
  type ChannelResult,
  type DuctResult,
  type EmbeddedFront,
  type FrontResult,
  type FrontsResult,
  solve,
} from "./tasks/solve.js";
export { type StabilityResult, stability } from "./tasks/stability.js";
