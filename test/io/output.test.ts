import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import Ajv from "ajv";
import Papa from "papaparse";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import {
  commandNames,
  expectClose,
  expectRelative,
  pitotPressure,
  shipped,
  shippedNames,
  shockfit,
  temporaryFolder,
} from "../helpers.js";

// Debian's python3-meshio, python3-vtk9 and chromium. CI installs them, and there a missing one is a failure.
const python = ["python3", "/usr/bin/python3"].find(
  (name) => spawnSync(name, ["-c", "import meshio, vtkmodules"]).status === 0,
);
const browser = spawnSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).stdout?.trim();
const testIf = (tool) => test.skipIf(!tool && !process.env.CI);

function written(...words) {
  const folder = temporaryFolder();
  expect(shockfit(...words, "--out", folder).stderr).toBe("");
  const text = (name) => readFileSync(join(folder, name), "utf8");
  const table = (name) => Papa.parse(text(name), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  return {
    folder,
    text,
    table,
    result: JSON.parse(text("result.json")),
    figures: readdirSync(join(folder, "figures")).sort(),
  };
}

const open = (...paths) =>
  JSON.parse(execFileSync(python, ["-B", "test/io/read-fields.py", ...paths], { encoding: "utf8" }));

test("a sphere's tables lie on its wall and shock, and its result can be run again", () => {
  const { folder, table, result } = written("run", "sphere-mach-5");
  for (const { z, r, arcLength, newtonianPressure } of table("wall.csv")) {
    expectClose(Math.hypot(z - 1, r), 1, 1e-12);
    expectClose(arcLength, Math.atan2(r, 1 - z), 1e-4);
    expectClose(newtonianPressure, 1 + (pitotPressure(5, 1.4) - 1) * (1 - z) ** 2, 1e-9);
  }
  expect(table("shock.csv")[0]).toMatchObject({
    z: expect.closeTo(-0.157883233, 6),
    r: 0,
    pressure: expect.closeTo(29, 6),
  });
  expect(result).toMatchObject({
    version: expect.stringMatching(/^\d+\./),
    case: { gas: { gamma: 1.4 }, symmetry: "axisymmetric" },
  });
  expect(JSON.parse(shockfit("run", join(folder, "result.json"), "--json").stdout).results).toEqual(result.results);
});

testIf(python)("a field opens in VTK and meshio, as VTU and as Tecplot", () => {
  const { folder } = written("run", "sphere-mach-5");
  const readings = open(join(folder, "field.vtu"), join(folder, "field.dat"));
  expect(readings.length).toBe(4);
  for (const [points, cells, front, highest] of readings) {
    expect([points > 5000, cells > 5000]).toEqual([true, true]);
    expectClose(front, -0.157883233, 1e-6);
    expectRelative(highest, pitotPressure(5, 1.4), 1e-5);
  }
});

testIf(python).each(["nozzle", "stagnation-line", "sod", "regular-reflection", "shoulder"])(
  "VTK reads all of the Tecplot file of %s, whose cells have an area and run anticlockwise",
  (name) => {
    const { folder } = written("run", name, "--set", "tolerance=1e-3");
    const [byVtk, [points, cells, , highest, leastArea]] = open(join(folder, "field.dat"));
    expect([byVtk[0], byVtk[1], cells > 100]).toEqual([points, cells, true]);
    expectRelative(byVtk[3], highest, 1e-6);
    expect(leastArea).toBeGreaterThan(0);
  },
);

testIf(python)("a run in time lists frames that open", () => {
  const { folder, text, figures } = written(
    "run",
    "nozzle-back-pressure-step",
    "--set",
    "frames=3",
    "--set",
    "tolerance=1e-3",
  );
  const frames = Array.from(text("field.pvd").matchAll(/timestep="(.*?)".*file="(.*?)"/g));
  const { time } = shipped("nozzle-back-pressure-step");
  expect(frames.map(([, at]) => Number(at))).toEqual([0, time / 2, time]);
  for (const [points, , inlet] of open(...frames.map(([, , file]) => join(folder, file)), join(folder, "field.dat")))
    expect([points > 100, inlet]).toEqual([true, expect.toBeOneOf([0.6, Math.fround(0.6)])]);
  expect(figures).toContain("history-shockPosition.svg");
});

testIf(browser)("the report shows its answer and figures offline, and a title stays text", async () => {
  const title = "</title><img src=x onerror=alert(1)> & \"Nose\" 'A'";
  const { folder, figures } = written(
    "run",
    "sphere-mach-5",
    "--set",
    `title=${JSON.stringify(title)}`,
    "--set",
    "grid=[7,5]",
  );
  const instance = await chromium.launch({ executablePath: browser });
  onTestFinished(() => instance.close());
  const page = await (await instance.newContext({ offline: true })).newPage();
  const [requests, complaints] = [[], []];
  page.on("request", (request) => requests.push(request.url()));
  page.on("console", (message) => complaints.push(message.text()));
  await page.goto(pathToFileURL(join(folder, "report.html")).href);
  expect([requests.length, complaints, await page.locator("img, script").count()]).toEqual([1, [], 0]);
  expect(await page.locator("h1").textContent()).toBe(title);
  expect(await page.locator("#results").innerText()).toMatch(/drag\s+0\.87\d*\s+± \de-\d/);
  expect(await page.locator(".warning").innerText()).toMatch(/estimated relative error/);
  expect(await page.locator("figure").first().textContent()).toMatch(/body.*shock.*sonic line/);
  // A quarter of a circle is as wide as it is high only at true aspect ratio.
  const { width, height } = await page
    .locator('figure g[fill="#d9d9d9"] path')
    .first()
    .evaluate((path) => ({ width: path.getBBox().width, height: path.getBBox().height }));
  expectRelative(width, height, 1e-3);
  expect(figures).toEqual(["convergence.svg", "mach.svg", "pressure.svg", "wall-pressure.svg"]);
  for (const figure of figures) {
    await page.goto(pathToFileURL(join(folder, "figures", figure)).href);
    expect([await page.locator("parsererror").count(), (await page.locator("path").count()) > 5]).toEqual([0, true]);
  }
});

test.each([
  ["run cone-40", "wall-pressure mach"],
  ["run stagnation-line --set closure=billig", "temperature convergence"],
  ["run bouncing-ball", "history-v"],
  ["gradient nozzle --of shockPosition --wrt outlet", "gradients area"],
  ["stability paraboloid --set grid=[9,5]", "eigenvalues mode-1"],
  [
    "optimize paraboloid --minimize drag --vary body.exponent=0.3..0.5 --model kl --set tolerance=1e-4",
    "shapes search kl-eigenvalues kl-mode-1",
  ],
])("%s draws %s", (command, names) => {
  const { figures, text } = written(...command.split(" "));
  expect(figures).toEqual(expect.arrayContaining(names.split(" ").map((name) => `${name}.svg`)));
  expect(text("report.html")).not.toMatch(/NaN|undefined/);
});

test("a second answer takes the first's files away, and leaves the user's", () => {
  const { folder } = written("run", "paraboloid");
  writeFileSync(join(folder, "notes.txt"), "mine");
  shockfit("run", "nozzle", "--out", folder);
  expect(
    ["wall.csv", "figures/wall-pressure.svg", "profile.csv", "notes.txt"].map((name) => existsSync(join(folder, name))),
  ).toEqual([false, false, true, true]);
  expect(readdirSync(folder).filter((name) => name.endsWith(".partial"))).toEqual([]);
});

test("a table that a case reads is never written over", () => {
  const folder = temporaryFolder();
  const table = "x,area\n0,2\n1,1\n2,2\n";
  writeFileSync(join(folder, "profile.csv"), table);
  writeFileSync(
    join(folder, "case.yaml"),
    "problem: duct\narea: { file: profile.csv }\ninlet: { totalPressure: 1, totalDensity: 1 }",
  );
  expect(shockfit("run", join(folder, "case.yaml"), "--out", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/is an input/),
  });
  expect(readFileSync(join(folder, "profile.csv"), "utf8")).toBe(table);
});

test("the JSON Schema takes every shipped case, and no misspelt one", () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse(readFileSync("dist/case.schema.json", "utf8")));
  expect(shippedNames.filter((name) => !isValid(shipped(name)))).toEqual([]);
  const changes = [
    { body: { file: "nose.csv", columns: { x: 1, r: "y" } } },
    { mach: 0.5 },
    { mahc: 2 },
    { body: { shape: "cube" } },
  ];
  expect(changes.map((change) => isValid({ ...shipped("paraboloid"), ...change }))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test("every command's help has an example", () => {
  const commands = Array.from(
    shockfit("--help")
      .stdout.split("Commands:")[1]
      .matchAll(/^ {2}(?!help|shockfit)(\w+)/gm),
    ([, name]) => name,
  );
  expect(commands).toEqual(commandNames);
  for (const name of commands) expect(shockfit(name, "--help").stdout).toContain(`Examples:\n  shockfit ${name}`);
});
