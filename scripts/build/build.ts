// Builds dist/: the library, the command and the type declarations. Each bundle holds all that it needs.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { generate } from "./generate.js";
import { licenceTexts } from "./licences.js";

/** Runs tfjs on every built-in kernel now, so that the package need not at each start. */
async function prerecordedKernels(): Promise<Plugin> {
  await import("../../src/index.js");
  const { builtInKernels } = await import("../../src/model/kernel.js");
  const records = Array.from(
    builtInKernels,
    ([name, record]) => `${JSON.stringify(name)}: () => (${JSON.stringify(record())})`,
  );
  const contents = `export const prerecorded = {${records}};`;
  return {
    name: "prerecorded",
    setup: (bundler) => bundler.onLoad({ filter: /model.prerecorded\.ts$/ }, () => ({ contents })),
  };
}

await generate();
rmSync("dist", { recursive: true, force: true });
const common = {
  bundle: true,
  format: "esm",
  target: "es2022",
  minifySyntax: true,
  minifyWhitespace: true,
  legalComments: "none",
  metafile: true,

  plugins: [await prerecordedKernels()],
} satisfies BuildOptions;

const forNode = { ...common, format: "cjs", platform: "node" } satisfies BuildOptions;

const bundles = await Promise.all([
  build({
    ...common,
    entryPoints: ["src/index.ts", "src/files.ts"],
    outdir: "dist",
    chunkNames: "shared",
    splitting: true,
    // Building for the browser takes each package's form that needs nothing of Node's.
    platform: "browser",
    external: ["node:*"],
  }),
  // CommonJS starts sooner than an ES module.
  build({
    ...forNode,
    entryPoints: ["src/cli/launch.ts"],
    outfile: "dist/cli.cjs",
    banner: { js: "#!/usr/bin/env node" },
  }),
  build({
    ...forNode,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/command.cjs",
    banner: { js: "(function (require, __filename, __dirname) {" },
    footer: { js: "})" },
  }),
  build({ ...forNode, entryPoints: ["src/report/draw.ts"], outfile: "dist/draw.cjs", external: ["canvas"] }),
]);
// Text in ASCII need not be decoded, and esbuild leaves other letters in regular expressions.
const escaped = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync("dist/command.cjs", readFileSync("dist/command.cjs", "utf8").replace(/[\u0080-\uffff]/g, escaped));
chmodSync("dist/cli.cjs", 0o755);
execFileSync(process.execPath, ["dist/cli.cjs", "run", "paraboloid"], { env: { SHOCKFIT_SAVE_BYTECODE: "1" } });
const { caseSchema } = await import("./schema.js");
writeFileSync("dist/case.schema.json", `${JSON.stringify(caseSchema(), null, 1)}\n`);
writeFileSync("dist/LICENSES.txt", licenceTexts(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs))));
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "scripts/build/tsconfig.types.json"], {
  stdio: "inherit",
});
writeFileSync(".generated/built", "");
