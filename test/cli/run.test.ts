import { readCase } from "shockfit/files";
import { describe, expect, test } from "vitest";
import { expectClose, shippedNames, shockfit, temporaryFile } from "../helpers.js";

const sphere = "# γ as for air\nproblem: blunt-body\nmach: 5\nbody:\n  shape: sphere\n  radius: 1\n";

test("prints a summary with error bars", () => {
  const { status, stdout, stderr } = shockfit("run", "paraboloid");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/drag +0\.742666\d* +± \de-\d/);
});

test("--json prints one object, and --set overrides and removes keys", () => {
  const settings = [
    "mach=10",
    "body.shape=sphere",
    "body.exponent=null",
    "body.length=null",
    "body.angle=60",
    "gas.gamma=1.4",
  ];
  const { status, stdout } = shockfit(
    "run",
    "paraboloid",
    "--json",
    ...settings.flatMap((setting) => ["--set", setting]),
  );
  const result = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(result).toMatchObject({ formatVersion: 1, status: "converged", warnings: [], work: {} });
  expectClose(result.results.drag, 1.084913492, result.errors.drag);
});

test("examples lists the shipped cases, and prints ones that run", () => {
  expect(JSON.parse(shockfit("examples", "--json").stdout).examples.map(({ name }) => name)).toEqual(
    shippedNames.toSorted(),
  );
  expect(shockfit("run", temporaryFile(shockfit("examples", "sphere-mach-5").stdout)).stdout).toMatch(/0\.157883/);
});

test("a printed example finds its table from another folder", () => {
  expect(readCase(temporaryFile(shockfit("examples", "rae2822").stdout)).body.points).toHaveLength(129);
});

test.each([
  ["JSON with tabs", JSON.stringify({ problem: "blunt-body", mach: 5, body: { shape: "sphere" } }, null, "\t")],
  ["a byte-order mark and CRLF", `\ufeff${sphere.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${sphere}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(sphere, "utf16le").swap16()],
  ["a legacy code page", Buffer.from(`${sphere}# to 90°\n`.replace("γ", "gamma"), "latin1")],
  ["no-break spaces", sphere.replaceAll(" ", "\u00a0")],
])("reads a case in %s", (_, contents) => {
  expectClose(
    JSON.parse(shockfit("run", temporaryFile(contents), "--json").stdout).results.standoff,
    0.157883233,
    2e-7,
  );
});

test("a shortfall exits with 1 and says so", () => {
  const { status, stdout } = shockfit("run", "paraboloid", "--set", "grid=[9,5]", "--set", "tolerance=1e-9");
  expect(status).toBe(1);
  expect(stdout).toMatch(/NOT CONVERGED/);
});

test("a failure exits with 1 and gives no results", () => {
  const { status, stdout } = shockfit(
    "run",
    "sphere-mach-5",
    "--json",
    "--set",
    "body={shape: ellipse, axial: 1e-4, radial: 1}",
  );
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ status: "failed", message: expect.stringMatching(/Try/) });
  expect(JSON.parse(stdout).results).toEqual({});
});

describe("bad input exits with 2, and names the key and the remedy", () => {
  function expectRefusal(args, message) {
    const { status, stdout, stderr } = shockfit(...args);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n +at /);
  }

  test.each([
    ["mach=1", /--set mach: mach: got 1. Give a Mach number above 1/],
    ["mach=.nan", /mach: got NaN/],
    ["mach=3,5", /mach: got the text "3,5".*with a decimal point/],
    ['mach="3.5"', /mach: got the text "3.5".*without quotes/],
    ["mach=null", /mach: is missing/],
    ["gas.gamma=1", /gas.gamma: got 1. Give a ratio of specific heats above 1/],
    ["body.radius=-2", /body.radius: got -2. Give a positive length/],
    ["body.radus=2", /body.radus: unknown key. Did you mean "radius"/],
    ["body.shape=sphear", /body.shape: .*Did you mean "sphere"/],
    ["body=sphere", /body: got the text "sphere". Give a group of keys, such as/],
    ["problem=bluntbody", /problem: .*Did you mean "blunt-body"/],
    ["grid=[200,100]", /grid: must have .* at most 2200 in all/],
    ["grid=[17.5,9]", /grid.0: got 17.5.*whole number/],
    ["tolerance=1e-20", /tolerance: .*from 1e-13/],
    ["formatVersion=2", /formatVersion: .*newer shockfit/],
    ["body.exponent=1", /body.exponent: .*shock attaches/],
    ["body.length=0.1", /body: ends while the flow is still subsonic/],
    ["__proto__.mach=2", /__proto__: unknown key/],
    ["mach", /KEY=VALUE/],
  ])("--set %s", (setting, message) => expectRefusal(["run", "paraboloid", "--set", setting], message));

  test.each([
    [sphere.replace("mach", "mahc"), /line 3: mahc: unknown key. Did you mean "mach"/],
    [sphere.replace("radius: 1", "radius: 0"), /line 6: body.radius/],
    [`${sphere}gas: { gamma: 1.4`, /line 7.*not valid YAML/],
    [`${sphere}mach: 6`, /line 7.*unique/],
    ["", /problem: blunt-body/],
    ["[".repeat(1e5), /levels deep/],
    ["#".repeat(3e6), /larger than the limit/],
    [Buffer.from([0x89, 0x50, 0, 0, 0xff]), /not a text file/],
  ])("file %#", (contents, message) => expectRefusal(["run", temporaryFile(contents)], message));

  test("an unknown case, command or option", () => {
    expectRefusal(["run", "parabloid"], /Did you mean "paraboloid"/);
    expectRefusal(["examples", "parabloid"], /Did you mean "paraboloid"/);
    expectRefusal(["rnu"], /Did you mean run/);
    expectRefusal(["run", "paraboloid", "--jsno"], /Did you mean --json/);
  });

  test("as JSON too", () => {
    expect(JSON.parse(shockfit("run", "paraboloid", "--json", "--set", "mach=0.5").stdout)).toMatchObject({
      status: "bad-input",
      key: "mach",
    });
  });
});
