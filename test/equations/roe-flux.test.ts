import fc from "fast-check";
import { expect, test } from "vitest";
import { conservativeEuler } from "../../src/equations/conservative-euler.js";
import { mapValues } from "../../src/model/field.js";
import { Model } from "../../src/model/model.js";
import { between, largestDifference } from "../helpers.js";

const states = fc.record({ p: between(0.2, 5), rho: between(0.2, 5), u: between(-3, 3), v: between(-3, 3) });
const gammas = between(1.1, 1.7);
const normals = fc
  .tuple(between(0.1, 2), between(0, 2 * Math.PI))
  .map(([length, angle]) => [length * Math.cos(angle), length * Math.sin(angle)]);
const dampings = fc.record({ smoothing: between(0, 0.1), lowMach: between(0.01, 1) });

function exactFlux({ p, rho, u, v }, [nx, ny], gamma) {
  const mass = rho * (u * nx + v * ny);
  return [mass, mass * u + p * nx, mass * v + p * ny, mass * ((gamma * p) / ((gamma - 1) * rho) + (u * u + v * v) / 2)];
}

function roeFlux(inside, outside, [nx, ny], gamma, waves = {}) {
  const model = new Model();
  const constants = (values) => mapValues(values, (value) => model.constant(value));
  const flow = ({ p, rho, u, v }) => constants({ logP: Math.log(p), u, v, entropy: Math.log(p ** (1 / gamma) / rho) });
  const law = conservativeEuler(model, undefined, {
    gamma: model.constant(gamma),
    metric: constants({ x: 0, y: 0, xXi: 1, yXi: 0, xEta: 0, yEta: 1 }),
    faces: constants({ x: 0, y: 0, nx, ny }),
    isAxisymmetric: false,
    waves: constants({ smoothing: 0, lowMach: 1, hasSlow: 1, hasFast: 1, ...waves }),
  });
  const { mass, xMomentum, yMomentum, energy } = law.faceFlux(flow(inside), flow(outside));
  const read = model.build().inspect(0, new Float64Array(0));
  return [mass, xMomentum, yMomentum, energy].map((field) => read(field)[0]);
}

function expectSame(a, b) {
  expect(largestDifference(a, b)).toBeLessThan(1e-12 * Math.hypot(1, ...b));
}

/** The state with these speeds across and along a face. */
function moving(state, [nx, ny], across, along) {
  const length = Math.hypot(nx, ny);
  return { ...state, u: (across * nx - along * ny) / length, v: (across * ny + along * nx) / length };
}

test("between equal states it is Euler's flux", () => {
  const property = (state, normal, gamma, damping) =>
    expectSame(roeFlux(state, state, normal, gamma, damping), exactFlux(state, normal, gamma));
  fc.assert(fc.property(states, normals, gammas, dampings, property));
});

test("what leaves one side enters the other", () => {
  const property = (a, b, [nx, ny], gamma, damping) =>
    expectSame(
      roeFlux(a, b, [nx, ny], gamma, damping),
      roeFlux(b, a, [-nx, -ny], gamma, damping).map((value) => -value),
    );
  fc.assert(fc.property(states, states, normals, gammas, dampings, property));
});

test("in a fast stream it is the upstream side's flux", () => {
  const property = (a, b, normal, gamma) => {
    const [ahead, behind] = [a, b].map((state) => moving(state, normal, state.u + 12, state.v));
    expectSame(roeFlux(ahead, behind, normal, gamma), exactFlux(ahead, normal, gamma));
    expectSame(
      roeFlux(behind, ahead, [-normal[0], -normal[1]], gamma),
      exactFlux(ahead, [-normal[0], -normal[1]], gamma),
    );
  };
  fc.assert(fc.property(states, states, normals, gammas, property));
});

test("it is exact on a standing shock, and with smoothing too if the shock's own wave is left out", () => {
  const property = (state, mach, normal, gamma) => {
    const speed = mach * Math.sqrt((gamma * state.p) / state.rho);
    const compression = ((gamma + 1) * mach ** 2) / ((gamma - 1) * mach ** 2 + 2);
    const jump = 1 + ((2 * gamma) / (gamma + 1)) * (mach ** 2 - 1);
    const ahead = moving(state, normal, speed, state.v);
    const behind = moving({ p: jump * state.p, rho: compression * state.rho }, normal, speed / compression, state.v);
    for (const waves of [{}, { smoothing: 0.05, hasSlow: 0 }])
      expectSame(roeFlux(ahead, behind, normal, gamma, waves), exactFlux(behind, normal, gamma));
  };
  fc.assert(fc.property(states, between(1.01, 5), normals, gammas, property));
});
