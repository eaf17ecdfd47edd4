import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

/** Each folder of src may import those before it, but for these two, which are independent. */
const layers =
  "linalg spectral model solvers accuracy gas cases geometry blocks equations methods flows tasks report io cli".split(
    " ",
  );
const forbidden = { model: "spectral" };

const importsOf = (layer) =>
  readdirSync(join("src", layer), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => {
      const path = join("src", layer, file);
      return Array.from(readFileSync(path, "utf8").matchAll(/(?:from |import\(?) ?"([^"]+)"/g), ([, target]) => ({
        path,
        target,
      }));
    });

test("the layers are all the folders", () => {
  expect(readdirSync("src").filter((entry) => !entry.includes("."))).toEqual(layers.toSorted());
});

test.each(layers)("%s imports only what lies below it", (layer) => {
  const wrong = importsOf(layer).filter(({ path, target }) => {
    if (target.startsWith("node:")) return layers.indexOf(layer) < layers.indexOf("io");
    if (!target.startsWith(".") || target.endsWith("package.json")) return false;
    const [folder] = relative("src", join(dirname(path), target)).split(sep);
    return !layers.slice(0, layers.indexOf(layer) + 1).includes(folder) || forbidden[layer] === folder;
  });
  expect(wrong).toEqual([]);
});

test("a flow imports no other flow, no solver and no refinement", () => {
  const wrong = importsOf("flows").filter(({ path, target }) => {
    const [own, file] = path.split(sep).slice(2);
    const [folder, inner] = relative("src", join(dirname(path), target)).split(sep);
    if (folder === "flows") return file !== undefined && target.startsWith(".") && inner !== own;
    return folder === "solvers" || (folder === "accuracy" && inner !== "discretisation.js");
  });
  expect(wrong).toEqual([]);
});

test("one name means one type", () => {
  const names = readdirSync("src", { recursive: true })
    .filter((file) => file.endsWith(".ts") && !file.includes("assembly"))
    .flatMap((file) => [
      ...readFileSync(join("src", file), "utf8").matchAll(/^export (?:type|interface|class) (\w+)/gm),
    ])
    .map(([, name]) => name);
  expect(names.filter((name, k) => names.indexOf(name) < k)).toEqual([]);
});
