import { readFileSync } from "node:fs";
import { type Case, integrate } from "shockfit";
import { parse } from "yaml";
import { GridSequence } from "../../src/accuracy/grid-sequence.js";
import type { TimeProblem } from "../../src/cases/flow.js";
import type { ConeSpec } from "../../src/flows/cone/schema.js";
import { checkCase } from "../../src/flows/registry.js";
import { estimateConeShock } from "../../src/methods/sections/cone-estimate.js";
import type { Layer } from "../../src/methods/shock-layer/discretisation.js";
import { FLOW_VARIABLES } from "../../src/methods/shock-layer/layer.js";
import { duration, type Figure, fastest, runPython } from "./measure.js";

export function shipped(name: string): Case {
  return parse(readFileSync(`problems/${name}.yaml`, "utf8"));
}

/** A case's system and starting state on one grid, so that a single pass can be timed. */
function prepare(name: string, grid: number[]): { layer: Layer; initial: Float64Array } {
  const { flow, spec } = checkCase(shipped(name));
  const problem = flow.inTime?.(spec) as TimeProblem<Layer>;
  const { solution } = new GridSequence(problem.steady).resolve({ tolerance: 1, grid });
  const initial = problem.disturb?.(solution.discretisation, solution.state) ?? solution.state;
  return { layer: problem.discretise(grid), initial };
}

/**
 * The paper's run, at one tolerance on both sides. It leaves an error far below the grid's, so the two answers are
 * equally good; a looser one would not help the baseline, whose step is set by stability.
 */
const [ACOUSTIC_END, ACOUSTIC_TOLERANCE] = [2, 1e-6];

export function benchAcoustic(): Figure[] {
  const [along, across] = [33, 17];
  const { layer, initial } = prepare("cone-acoustic", [along, across]);
  const { system, fields } = layer.built;
  const values = system.inspect(0, initial);
  const flow = FLOW_VARIABLES.map((name) =>
    [...values(fields[name]).filter((_, node) => node % along === 0)].slice(0, -1),
  );
  const given = {
    along,
    across,
    clustering: estimateConeShock(checkCase(shipped("cone-acoustic")).spec as ConeSpec).clustering,
    end: ACOUSTIC_END,
    h: values(fields.h)[along - 1],
    flow,
  };
  const peers = runPython<Record<string, { seconds: number; shock: number }>>("acoustic.py", JSON.stringify(given));
  const [[method, peer]] = Object.entries(peers).sort((a, b) => a[1].seconds - b[1].seconds);
  let shock = 0;
  const atol = system.scale.map((scale) => ACOUSTIC_TOLERANCE * scale);
  const ours = fastest(2, () => {
    const { time, state } = integrate(system, { initial, span: [0, ACOUSTIC_END], rtol: ACOUSTIC_TOLERANCE, atol });
    shock = system.inspect(time, state)(fields.h)[along - 1];
  });
  const detail = `${duration(ours)} against ${duration(peer.seconds)} by ${method}; the shocks differ by ${Math.abs(shock - peer.shock).toExponential(0)}`;
  return [{ name: "Acoustic case: times faster than NumPy", detail, value: peer.seconds / ours, atLeast: 6 }];
}

const FLOWS = [
  { name: "sphere-displaced-shock", grid: [13, 8], end: 20, rtol: 1e-9 },
  { name: "sphere-displaced-shock", grid: [13, 8], end: 200, rtol: 1e-5 },
  { name: "cone-relaxation", grid: [5, 17], end: 8, rtol: 1e-12 },
  { name: "cone-relaxation", grid: [5, 17], end: 8, rtol: 1e-6 },
  { name: "cone-acoustic", grid: [17, 9], end: 0.2, rtol: 1e-8 },
];

export function benchAuto(): Figure[] {
  return FLOWS.map(({ name, grid, end, rtol }) => {
    const { layer, initial } = prepare(name, grid);
    const atol = layer.system.scale.map((scale) => rtol * scale);
    const [auto, explicit, implicit] = (["auto", "explicit", "implicit"] as const).map((method) =>
      fastest(method === "auto" ? 2 : 1, () =>
        integrate(layer.system, { initial, span: [0, end], method, rtol, atol }),
      ),
    );
    return {
      name: `\`auto\` over the best method: ${name}, ${grid.join("×")}, to t = ${end} at ${rtol.toExponential()}`,
      detail: `${duration(auto)}; explicit ${duration(explicit)}, implicit ${duration(implicit)}`,
      value: auto / Math.min(explicit, implicit),
      atMost: 1.5,
    };
  });
}
