import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { solve } from "shockfit";
import { expect, test } from "vitest";
import {
  cli,
  expectClose,
  expectRelative,
  pitotPressure,
  shipped,
  shockfit,
  temporaryFile,
  temporaryFolder,
} from "../helpers.js";

const sweep = (...words) => {
  const { status, stdout } = shockfit("sweep", ...words, "--json");
  return { exit: status, ...JSON.parse(stdout) };
};
const tableIn = (folder) =>
  Papa.parse(readFileSync(join(folder, "sweep.csv"), "utf8"), {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  }).data;

test("every combination is solved within its errors, for far less than cold solves", () => {
  const { exit, rows, work } = sweep("paraboloid", "--vary", "gas.gamma=1.3..1.4:2", "mach=3..4:21");
  expect([exit, rows.length, rows[22].inputs]).toEqual([0, 42, { "gas.gamma": 1.4, mach: 3.05 }]);
  for (const { inputs, results, errors } of rows)
    expectClose(results.stagnationPressure, pitotPressure(inputs.mach, inputs["gas.gamma"]), errors.stagnationPressure);
  expectClose(rows[31].results.drag, 0.742666292865, rows[31].errors.drag);
  expect(work.factorisations).toBeLessThan(1.5 * rows.length);
});

test("a line of text below a table is no case", () => {
  const { rows, warnings } = sweep(
    "nozzle",
    "--table",
    temporaryFile("name,gamma\nair,1.4\nhot,1.3\nEnd\n", "rows.csv"),
  );
  expect([rows.map(({ inputs }) => inputs.name), warnings]).toEqual([
    ["air", "hot"],
    [expect.stringMatching(/line 4 sets no key/)],
  ]);
});

test("a failed case is a row with its reason, and text stays text", () => {
  const folder = temporaryFolder();
  const table = temporaryFile(
    'Name;MACH;Gamma;mahc\n=cmd();3,5;;1\nslow;0,5;1,4;2\nodd;fast;1,4;3\n"a;b";5;1,2;4\n',
    "cases.txt",
  );
  const { exit, status, warnings } = sweep("paraboloid", "--table", table, "--out", folder);
  expect([exit, status, warnings]).toEqual([
    1,
    "inaccurate",
    [expect.stringMatching(/"mahc" is no key.*Did you mean "mach"/)],
  ]);
  expect(tableIn(folder)).toMatchObject([
    { Name: "'=cmd()", status: "converged", drag: expect.closeTo(0.742666, 5) },
    { status: "failed", drag: null, message: expect.stringMatching(/^mach: got 0.5/) },
    { status: "failed", message: expect.stringMatching(/"fast"/) },
    { Name: "a;b", "gas.gamma": 1.2, stagnationPressure: expect.closeTo(pitotPressure(5, 1.2), 3) },
  ]);
});

test("a duct is swept through its regimes", () => {
  const { rows } = sweep("nozzle", "--vary", "outlet.pressure=0.95..0.05:10", "--jobs", "1");
  expect(new Set(rows.map(({ results }) => results.regime)).size).toBe(4);
  for (const { inputs, results } of rows)
    expectRelative(
      results.exitMach,
      solve({ ...shipped("nozzle"), outlet: { pressure: inputs["outlet.pressure"] } }).results.exitMach,
      1e-8,
    );
});

test("a trajectory gives each point's heating and their integral, and skips what is subsonic", () => {
  const points = [
    [0, 40, 1.6],
    [10, 36, 1.3],
    [25, 31, 0.9],
    [30, 20, 0.2],
  ];
  const table = temporaryFile(
    `Flight 7\nTime [s]\tAltitude [km]\tVelocity [km/s]\n${points.map((row) => row.join("\t")).join("\n")}`,
    "flight.dat",
  );
  const { exit, rows, results } = sweep("stagnation-line", "--table", table, "--set", "closure=billig");
  const flux = points.slice(0, 3).map(
    ([, altitude, velocity]) =>
      solve({
        problem: "stagnation-line",
        closure: "billig",
        radius: 0.02794,
        wallTemperature: 294.4,
        altitude: 1e3 * altitude,
        velocity: 1e3 * velocity,
      }).results.heatFlux,
  );
  expect([exit, rows[3].status, rows[3].message]).toEqual([0, "skipped", "subsonic"]);
  expectRelative(results.heatLoad, 5 * (flux[0] + flux[1]) + 7.5 * (flux[1] + flux[2]), 1e-5);
});

test("a flight's load is that of its distinct points, and nothing is counted while it coasts", () => {
  const load = (...lines) => {
    const table = temporaryFile(
      ["Time (sec),Altitude (ft),Total velocity (ft/sec)", ...lines].join("\n"),
      "flight.csv",
    );
    const { exit, rows, results, errors } = sweep("stagnation-line", "--table", table, "--set", "closure=billig");
    return { exit, flux: rows.map((row) => row.results.heatFlux), value: results.heatLoad, error: errors.heatLoad };
  };
  const [up, down] = [
    ["1,820,1640", "2,3281,2953", "4,8202,2133"],
    ["100,9000,1800", "101,7000,1700"],
  ];
  const [plain, repeated] = [load(...up), load(up[0], up[0], up[1], up[1], up[2], up[2])];
  const [a, b, c] = plain.flux;
  expect([plain.exit, repeated.exit]).toEqual([0, 0]);
  for (const { value } of [plain, repeated]) expectRelative(value, (a + b) / 2 + (b + c), 1e-5);
  expectRelative(repeated.error, plain.error, 1e-3);
  const { value, flux } = load(...up, "5,9000,900", "99,9500,900", ...down);
  expectRelative(value, plain.value + (flux[5] + flux[6]) / 2, 1e-5);
});

test("a resumed sweep solves again the rows that the machine failed, and those whose table has changed", () => {
  const [folder, out] = [temporaryFolder(), temporaryFolder()];
  const contour = (name, exit) => writeFileSync(join(folder, name), `x,area\n0,2\n1,1\n2,${exit}\n`);
  writeFileSync(join(folder, "case.yaml"), "problem: duct\narea: x\ninlet: { totalPressure: 1, totalDensity: 1 }");
  writeFileSync(join(folder, "rows.csv"), "area.file,gamma\na.csv,1.4\nb.csv,1.4\nc.csv,1.4\nc.csv,1.3\nc.csv,0.5\n");
  const run = () => shockfit("sweep", join(folder, "case.yaml"), "--table", join(folder, "rows.csv"), "--out", out);
  for (const name of ["b.csv", "c.csv"]) contour(name, 2);
  expect(run().stdout).toMatch(/1 of the rows failed by a crash, or for want of memory or of a file/);
  const journal = readFileSync(join(out, "sweep.jsonl"), "utf8");
  const crash = { status: "failed", message: "internal error: Worker terminated", results: {}, errors: {} };
  const crashed = JSON.parse(journal.split("\n").find((line) => line.startsWith('{"row":4')));
  appendFileSync(join(out, "sweep.jsonl"), `${JSON.stringify({ ...crashed, ...crash })}\n`);
  const before = tableIn(out);
  contour("a.csv", 2);
  contour("b.csv", 3);
  expect(run().stderr).toMatch(/2 of 5 rows done/);
  const after = tableIn(out);
  expect(after.map(({ exitMach }) => exitMach === null)).toEqual([false, false, false, false, true]);
  expect([after[1].exitMach > before[1].exitMach + 0.2, after[2]]).toEqual([true, before[2]]);
});

test("a killed sweep has its rows on disk, and resumes", async () => {
  const folder = temporaryFolder();
  const words = ["sweep", "paraboloid", "--vary", "mach=3..6:120", "--out", folder];
  const child = spawn(process.execPath, [cli, ...words, "--jobs", "1"]);
  await expect
    .poll(() => existsSync(join(folder, "sweep.csv")) && tableIn(folder).length > 3, { interval: 20, timeout: 60000 })
    .toBe(true);
  child.kill("SIGKILL");
  await once(child, "exit");
  const early = tableIn(folder);
  expect(early.length).toBeLessThan(120);
  appendFileSync(join(folder, "sweep.jsonl"), '{"row":9');
  expect(shockfit(...words.with(3, "mach=3..7:120"))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/unfinished sweep of other cases/),
  });
  expect(shockfit(...words)).toMatchObject({ status: 0, stderr: expect.stringMatching(/^Resuming/) });
  const rows = tableIn(folder);
  expect(rows.map(({ row }) => row)).toEqual(Array.from({ length: 120 }, (_, k) => k + 1));
  expect(rows.slice(0, early.length)).toEqual(early);
});

test("a job array's shards merge, once none is missing", () => {
  const folder = join(temporaryFolder(), "it's $(here) `x`");
  expect(
    shockfit(
      "sweep",
      "nozzle",
      "--vary",
      "outlet.pressure=0.7..0.8:7",
      "--set",
      "title=a 'b'; $c",
      "--slurm",
      "3",
      "--out",
      folder,
    ).status,
  ).toBe(0);
  const runShard = (index) =>
    execFileSync("sh", [join(folder, "sweep.sbatch")], { env: { ...process.env, SLURM_ARRAY_TASK_ID: index } });
  for (const index of ["1", "3"]) runShard(index);
  expect(shockfit("merge", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/missing: 2\).*--array=2/),
  });
  runShard("2");
  expect(shockfit("merge", folder).status).toBe(0);
  const rows = tableIn(folder);
  expect(rows.length).toBe(7);
  expectClose(rows[3].shockPosition, shipped("nozzle").reference.values.shockPosition.value, 1e-7);
  expect(JSON.parse(readFileSync(join(folder, "result.json"), "utf8")).case.title).toBe("a 'b'; $c");
});

test.each([
  [["--vary", "mach=3..4"], /KEY=LOW\.\.HIGH:COUNT/],
  [["--vary", "mahc=3..4:2"], /Did you mean "mach"/],
  [["--vary", "body.axial=1..2:2"], /body\.axial: unknown key/],
  [["--vary", "mach=3..4:1000", "gas.gamma=1.2..1.4:1000"], /limit is 100000/],
  [["--vary", "mach=3..4:2", "--shard", "3/2"], /I from 1 to N/],
  [["--vary", "mach=3..4:2", "--shard", "1/2"], /need --out/],
  [[], /--vary.*--table/],
])("sweep %j exits with 2", (words, message) => {
  expect(shockfit("sweep", "paraboloid", ...words)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("a result that is null in the first and last rows is printed, stored, resumed and drawn", () => {
  const folder = temporaryFolder();
  // The shock stands inside for back pressures from 0.6566 to 0.8293.
  const words = ["nozzle", "--vary", "outlet.pressure=0.9..0.6:5", "--out", folder];
  expect(shockfit("sweep", ...words).stdout).toMatch(
    /pressure +shockPosition.*\n +0\.9 +none .*\n.*\n +0\.75 +2\.45366/,
  );
  const places = [null, expect.any(Number), expect.closeTo(2.45366672693, 5), expect.any(Number), null];
  expect(sweep(...words).rows.map(({ results }) => results.shockPosition)).toEqual(places);
  expect(tableIn(folder).map(({ shockPosition }) => shockPosition)).toEqual(places);
  expect(readFileSync(join(folder, "figures", "sweep-shockPosition.svg"), "utf8").match(/<circle/g)).toHaveLength(3);
});
