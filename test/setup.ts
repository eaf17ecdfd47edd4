import fc from "fast-check";
import { expect } from "vitest";
import { FUSED_MULTIPLY_ADD, setEngineFlags } from "../src/cli/engine-flags.js";

fc.configureGlobal({ seed: 20040101 });

// The LU's own tests run on whichever kernel this Node gives a library. The rest use the faster one.
if (!expect.getState().testPath.includes("linalg")) setEngineFlags(FUSED_MULTIPLY_ADD);
