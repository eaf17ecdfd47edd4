import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const built = fileURLToPath(new URL("dist/index.js", import.meta.url));

// "shockfit" is the built library, run by Node itself, exactly as a user's program imports it.
export default defineConfig(({ mode }) => ({
  resolve: { alias: { "shockfit/files": built.replace(/index\.js$/, "files.js"), shockfit: built } },
  test: {
    include: [mode === "long" ? "test/long/*.test.ts" : "test/**/*.test.ts"],
    exclude: mode === "long" ? [] : ["test/long"],
    setupFiles: ["test/setup.ts"],
    testTimeout: mode === "long" ? 1_200_000 : 120_000,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\/\w+\.js$/, /\.generated\//] } },
  },
}));
