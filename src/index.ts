export type { Case, CaseOf } from "./flows/registry.js";
export type { Matrix } from "./linalg/matrix.js";
export { defineSystem } from "./model/define-system.js";
export type { FormulaDefinition } from "./model/formula-system.js";
export type { FunctionDefinition } from "./model/function-system.js";
export { InputError } from "./model/input-error.js";
export type { StateLike } from "./model/state.js";
export type { System } from "./model/system.js";
export { integrate } from "./solvers/integrate/integration.js";
export type { Change, IntegrateOptions, OdeEvent, Trajectory } from "./solvers/integrate/options.js";
export { type Mode, type SpectrumOptions, spectrum } from "./solvers/spectrum.js";
export { type SteadyOptions, type SteadyState, steadyState } from "./solvers/steady.js";
export type { Work } from "./solvers/work.js";
export { type ChebyshevGrid, chebyshevGrid } from "./spectral/chebyshev.js";
export type { Result } from "./tasks/result.js";
export { solve } from "./tasks/solve.js";

export { type StabilityResult, stability } from "./tasks/stability.js";
