import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const built = fileURLToPath(new URL("dist/index.js", import.meta.url));

// "shockfit" is the built library, run by Node itself, exactly as a user's program imports it.
export default defineConfig({
  resolve: { alias: { "shockfit/files": built.replace(/index\.js$/, "files.js"), shockfit: built } },
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/setup.ts"],
    testTimeout: 120_000,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\/\w+\.js$/, /\.generated\//] } },
  },
});
