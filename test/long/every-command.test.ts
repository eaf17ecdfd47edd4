// Each command on each kind of problem either works, or says why it does not apply.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { schemas } from "../../src/flows/registry.js";
import { shipped, shockfit, temporaryFolder } from "../helpers.js";

const marched = { reduce: /is marched/, stability: /is marched/ };
const inTime = { reduce: /Remove its time or span/ };
const onElements = { reduce: /cannot be reduced/, stability: /pseudo-time of its own/ };

// A shipped case with its settings, a result, an input with its range, and the refusals to expect.
const kinds = [
  ["paraboloid tolerance=1e-4", "drag", "mach=3..4"],
  ["sphere-displaced-shock time=0.5 tolerance=1e-3", "drag", "mach=3.4..3.6", inTime],
  ["sphere-cone tolerance=1e-3", "drag", "body.halfAngle=10..20", { reduce: /is marched/ }],
  ["shoulder tolerance=1e-3 afterbody.0.to=3", "drag", "afterbody.0.angle=8..12", marched],
  ["cone-40 tolerance=1e-4", "wallPressure", "mach=3.4..3.6"],
  ["cone-at-incidence tolerance=1e-3", "normalForce", "incidence=5..10"],
  ["nozzle", "exitMach", "outlet.pressure=0.7..0.8"],
  ["nozzle-back-pressure-step time=2 tolerance=1e-3", "exitMach", "inlet.totalPressure=1..1.02", inTime],
  ["stagnation-line", "heatFlux", "mach=10..11", { reduce: /Use closure: billig/ }],
  ["stagnation-line closure=billig", "heatFlux", "mach=10..11"],
  ["bouncing-ball", "height", "initial.v=0..1", { ...inTime, stability: /does not come to rest/ }],
  ["hydrogen-reactor tolerance=1e-4", "H2O", "temperature=1900..2100", inTime],
  ["bratu tolerance=1e-6", "peak", "parameters.lambda=1..2"],
  [
    "bratu tolerance=1e-4 basis=finite-difference boundaries.right=u_x=-u parameters.lambda=0.7",
    "peak",
    "parameters.lambda=0.5..1",
  ],
  ["brusselator tolerance=1e-4 span=[0,2]", "middle", "parameters.d=0.02..0.05", inTime],
  ["sod tolerance=1e-4", "fronts.3.speed", "left.pressure=0.9..1.1", marched],
  ["burgers-sine tolerance=1e-3 time=2", "fronts.0.left.u", "parameters.amplitude=0.9..1.1", marched],
  ["regular-reflection tolerance=1e-4", "drag", "mach=2.8..3", marched],
  ["cone-cylinder-flare afterbody=null incidence=4 tolerance=1e-2", "normalForce", "incidence=3..5", marched],
  ["double-wedge afterbody=null tolerance=1e-3", "drag", "velocity=6000..7000", marched],
  ["gaussian-bump tolerance=1e-3", "massFlow", "outlet.pressure=0.84..0.86", onElements],
  ["naca0012-subsonic tolerance=1e-2", "lift", "incidence=1..2", onElements],
];

test("every problem is among them", () => {
  const tried = new Set(kinds.map(([words]) => shipped(words.split(" ")[0]).problem));
  expect([...tried].sort()).toEqual(Object.keys(schemas()).sort());
});

describe.each(kinds.map(([words, of, range, refusals = {}]) => [words, of, range, refusals]))(
  "%s",
  (words, of, range, refusals) => {
    const [name, ...settings] = words.split(" ");
    const search = ["optimize", "--minimize", of, "--vary", range];
    const commands = {
      run: ["run"],
      gradient: ["gradient", "--of", of, "--wrt", range.split("=")[0]],
      optimize: search,
      reduce: [...search, "--model", "kl"],
      stability: ["stability"],
      sweep: ["sweep", "--vary", `${range}:2`],
    };

    test.each(Object.keys(commands))("%s", (task) => {
      const [[command, ...flags], out] = [commands[task], temporaryFolder()];
      const sets = settings.flatMap((setting) => ["--set", setting]);
      const { stdout } = shockfit(command, name, ...sets, ...flags, "--out", out, "--json");
      const { status, message } = JSON.parse(stdout);
      if (refusals[task]) expect(message).toMatch(refusals[task]);
      else expect([status, existsSync(join(out, "report.html"))], message).toEqual(["converged", true]);
    });
  },
);
