import { readdirSync } from "node:fs";
import { join } from "node:path";

/** The shipped cases: each one's path by its name. The bundled command stands in dist/, beside problems/. */
export function examplePaths(): Map<string, string> {
  const folder = join(__dirname, "..", "problems");
  const files = readdirSync(folder).filter((file) => file.endsWith(".yaml"));
  const names = files.map((file) => file.replace(/\.yaml$/, "")).sort();
  return new Map(names.map((name) => [name, join(folder, `${name}.yaml`)]));
}
