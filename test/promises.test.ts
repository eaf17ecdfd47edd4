// What programs and stored files may rely on. Add to the fixtures, and never change or remove what they hold.
import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as library from "shockfit";
import * as files from "shockfit/files";
import { describe, expect, test } from "vitest";
import { commandNames, expectClose, expectRelative, pitotPressure, shockfit, temporaryFolder } from "./helpers.js";

const text = (path) => readFileSync(path, "utf8");
const promised = (name) => text(`test/fixtures/${name}.txt`).trim().split("\n");

const exported = ["index", "files"].flatMap((entry) =>
  Array.from(text(`src/${entry}.ts`).matchAll(/export (type )?\{([^}]*)\} from "(.*)\.js"/g)).flatMap(
    ([, type = "", names, path]) =>
      names
        .split(",")
        .filter((name) => name.trim())
        .map((name) => ({ entry, name: type + name.trim(), path })),
  ),
);

test("the exports are the promised ones", () => {
  expect(exported.map(({ entry, name }) => `${entry}: ${name}`).sort()).toEqual(promised("exports"));
  const values = exported.map(({ name }) => name).filter((name) => !name.startsWith("type "));
  expect(Object.keys({ ...library, ...files }).sort()).toEqual(values.sort());
});

test("each has a doc comment in the built types", () => {
  const bare = exported.filter(
    ({ name, path }) =>
      !new RegExp(`\\*/\nexport (declare )?\\w+ ${name.replace("type ", "")}\\b`).test(text(`dist/types/${path}.d.ts`)),
  );
  expect(bare.map(({ name }) => name)).toEqual([]);
});

test("the built types hold together without their internal members", () => {
  const flags = ["--ignoreConfig", "--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  const { status, stdout } = spawnSync("npx", ["tsc", ...flags, "dist/types/index.d.ts", "dist/types/files.d.ts"], {
    encoding: "utf8",
  });
  expect([status, stdout]).toEqual([0, ""]);
});

test("the flags are the promised ones", () => {
  const flags = commandNames.flatMap((command) =>
    Array.from(shockfit(command, "--help").stdout.matchAll(/^ {2}(--[\w-]+)/gm), ([, flag]) => `${command} ${flag}`),
  );
  expect(flags.sort()).toEqual(promised("flags"));
});

/** Every key that a schema allows, and every word that it may be set to. */
function keysOf(schema, path) {
  const { properties = {}, items = [], additionalProperties, anyOf = [], oneOf = [] } = schema;
  const words = [schema.const, ...(schema.enum ?? [])].filter((word) => typeof word === "string");
  return [
    ...words.map((word) => `${path} = ${word}`),
    ...Object.entries(properties).flatMap(([key, inner]) => [`${path}.${key}`, ...keysOf(inner, `${path}.${key}`)]),
    ...[items, additionalProperties || []].flat().flatMap((inner) => keysOf(inner, `${path}.*`)),
    ...[...anyOf, ...oneOf].flatMap((inner) => keysOf(inner, path)),
  ];
}

test("the keys of cases are the promised ones", () => {
  const keys = JSON.parse(text("dist/case.schema.json")).allOf.flatMap((kind) =>
    keysOf(kind.then, kind.if.properties.problem.const),
  );
  expect([...new Set(keys)].sort()).toEqual(promised("case-keys"));
});

describe("a stored file of format 1 opens", () => {
  const stored = (name) => join("test/fixtures/format-1", name);
  const inFolder = (name) => {
    const folder = temporaryFolder();
    copyFileSync(stored(name), join(folder, name));
    return folder;
  };

  test("a case, and its checkpoint", () => {
    const whole = library.solve(files.readCase(stored("case.yaml")));
    const { status, stdout, stderr } = shockfit(
      "run",
      stored("case.yaml"),
      "--out",
      inFolder("checkpoint.json"),
      "--json",
    );
    expect([whole.status, status, stderr]).toEqual([
      "converged",
      0,
      expect.stringMatching(/Resuming pass \d from t = 0\.2/),
    ]);
    const { results, history } = JSON.parse(stdout);
    expect(history.t).toEqual(whole.history.t);
    for (const name of ["standoff", "drag", "shoulder"]) expectRelative(results[name], whole.results[name], 1e-6);
  });

  test("an ODE's checkpoint, from its second pass", () => {
    const out = temporaryFolder();
    copyFileSync(stored("ode/checkpoint.json"), join(out, "checkpoint.json"));
    const { status, stdout, stderr } = shockfit("run", stored("ode/case.yaml"), "--out", out, "--json");
    expect([status, stderr]).toEqual([0, expect.stringMatching(/Resuming pass 2/)]);
    const { results, errors } = JSON.parse(stdout);
    expectClose(results.x, Math.cos(6), errors.x);
  });

  test("a result, whose case gives it again", () => {
    const [{ results, errors }, again] = [
      JSON.parse(text(stored("result.json"))),
      library.solve(files.readCase(stored("result.json"))),
    ];
    expect(Object.keys(results)).toContain("drag");
    for (const name of Object.keys(results))
      expectClose(again.results[name], results[name], errors[name] + again.errors[name]);
  });

  test("a Karhunen-Loève model", () => {
    const { results, errors } = library.loadReducedModel(text(stored("kl-model.json"))).evaluate({ mach: 3.5 });
    expect(errors.drag).toBeLessThan(1e-3);
    expectClose(results.drag, 0.742666292865, errors.drag);
    expectClose(results.stagnationPressure, pitotPressure(3.5, 1.4), errors.stagnationPressure);
  });

  test("an unfinished sweep, whose rows are kept", () => {
    const words = ["--vary", "outlet.pressure=0.7..0.8:3", "--out", inFolder("sweep.jsonl"), "--json"];
    const { stdout, stderr } = shockfit("sweep", stored("swept.yaml"), ...words);
    const { status, rows } = JSON.parse(stdout);
    expect([status, rows.length, stderr]).toEqual(["converged", 3, expect.stringMatching(/2 of 3/)]);
    for (const { row, results } of text(stored("sweep.jsonl"))
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => JSON.parse(line)))
      expect(rows.find((each) => each.row === row).results).toEqual(results);
  });
});
