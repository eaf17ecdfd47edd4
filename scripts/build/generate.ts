// Writes the modules that the source imports as #simd and #tfjs.
import { mkdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { build, type Plugin, transform } from "esbuild";

async function compileKernels(...features: string[]): Promise<Buffer> {
  let wasm: Uint8Array = new Uint8Array();
  const flags = ["-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--noExportMemory"];
  flags.push(...features.flatMap((feature) => ["--enable", feature]));
  const { error, stderr } = await asc.main(["src/linalg/assembly/index.ts", "--outFile", "simd.wasm", ...flags], {
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      if (typeof contents !== "string") wasm = contents;
    },
  });
  if (error) throw new Error(`The SIMD kernel did not compile:\n${stderr.toString()}`);
  return Buffer.from(wasm);
}

/** The kernels without SIMD, translated by Binaryen's wasm2js: the body of a function of `buffer`, their memory. */
async function kernelsInJavaScript(): Promise<string> {
  const module = binaryen.readBinary(await compileKernels());
  module.setFeatures(binaryen.Features.All);
  // What follows the functions makes an instance with a memory of its own.
  const [functions] = module.emitAsmjs().split("var memasmFunc");
  const body = `"use strict";${functions}return asmFunc({ env: { memory: { buffer } } });`;
  return (await transform(body, { minify: true })).code;
}

/**
 * tfjs keeps its engine and registries on the global object, where every copy in the process shares them. Ours
 * keeps them in a private object, so a program's own tfjs is never touched. It also does without the platform
 * modules, which would pull in Node's or the browser's networking.
 */
const privateEngine: Plugin = {
  name: "private-tfjs-engine",
  setup(bundler): void {
    bundler.onLoad({ filter: /tfjs-core.dist.global_util\.js$/ }, () => ({
      contents: `
        const namespace = {};
        const shared = new Map();
        export const getGlobalNamespace = () => namespace;
        export const getGlobal = (key, create) => shared.get(key) ?? shared.set(key, create()).get(key);`,
    }));
    bundler.onLoad({ filter: /tfjs-core.dist.platforms.platform_(node|browser)\.js$/ }, () => ({ contents: "" }));
  },
};

async function bundleTfjs(): Promise<string> {
  const used = "KernelBackend, engine, env, grads, registerBackend, registerKernel, tidy";
  const { outputFiles } = await build({
    stdin: {
      contents: `
        import "@tensorflow/tfjs-core/dist/register_all_gradients";
        export { ${used} } from "@tensorflow/tfjs-core";`,
      resolveDir: ".",
    },
    bundle: true,
    minify: true,
    legalComments: "none",
    format: "iife",
    globalName: "tf",
    plugins: [privateEngine],
    write: false,
  });
  // As a string it costs a start-up nothing to parse, and it runs as the kernels do, through `new Function`.
  return `export const loadTfjs = () => new Function(${JSON.stringify(`"use strict";${outputFiles[0].text}return tf;`)})();\n`;
}

export async function generate(): Promise<void> {
  mkdirSync(".generated", { recursive: true });
  const builds = [await compileKernels("simd", "relaxed-simd"), await compileKernels("simd")];
  writeFileSync(
    ".generated/simd.js",
    `export const builds = ${JSON.stringify(builds.map((wasm) => wasm.toString("base64")))};
export const inJavaScript = ${JSON.stringify(await kernelsInJavaScript())};\n`,
  );
  writeFileSync(".generated/tfjs.js", await bundleTfjs());
}
