export type { Case, CaseOf } from "./flows/registry.js";
export { InputError } from "./model/input-error.js";
export type { Result } from "./tasks/result.js";
export { solve } from "./tasks/solve.js";
