/** A solve that did not succeed, as opposed to a fault in the input or the program. The message says why. */
export class SolveFailure extends Error {
  override readonly name = "SolveFailure";
}

/** The result of a solve, or its failure as a value. */
export function attempt<T>(solve: () => T): T | SolveFailure {
  try {
    return solve();
  } catch (error) {
    if (error instanceof SolveFailure) return error;
    throw error;
  }
}

/** A solve that failed on a pattern of flow that is known not to be handled. */
export class UnhandledFlow extends SolveFailure {}
