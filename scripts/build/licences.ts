import { readdirSync, readFileSync } from "node:fs";

/** These reach the bundles through .generated/tfjs.js, so the bundler's list of inputs does not show them. */
const PREBUNDLED = ["@tensorflow/tfjs-core", "long", "seedrandom"];

function licenceOf(name: string): string {
  const folder = `node_modules/${name}`;
  const { version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8")) as Record<string, string>;
  const file = readdirSync(folder).find((entry) => /^licen[sc]e/i.test(entry));
  const text = file ? readFileSync(`${folder}/${file}`, "utf8") : "See NOTICES.md.\n";
  return `${"=".repeat(80)}\n${name} ${version} (${license})\n\n${text}`;
}

/** The licence of every package among a bundle's input files. Each must be named in NOTICES.md. */
export function licenceTexts(inputs: readonly string[]): string {
  const bundled = inputs.flatMap((path) => /^node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.slice(1) ?? []);
  const names = [...new Set([...PREBUNDLED, ...bundled])].sort();
  const notices = readFileSync("NOTICES.md", "utf8");
  const missing = names.filter((name) => !notices.includes(`\`${name.replace(/^d3-.*/, "d3-*")}\``));
  if (missing.length > 0) throw new Error(`NOTICES.md does not name the bundled packages ${missing.join(", ")}`);
  return names.map(licenceOf).join("\n");
}
