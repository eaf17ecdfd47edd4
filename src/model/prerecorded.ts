import type { RecordedKernel } from "./kernel.js";

/** Built-in kernels by name. The build fills this in, so that the package starts without running tfjs. */
export const prerecorded: Readonly<Record<string, () => RecordedKernel>> = {};
