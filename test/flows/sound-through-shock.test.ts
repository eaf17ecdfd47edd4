import { integrate } from "shockfit";
import { expect, test } from "vitest";
import { perfectGas } from "../../src/gas/perfect.js";
import { addFreeStream } from "../../src/methods/shock-layer/free-stream.js";
import { LayerGrid } from "../../src/methods/shock-layer/grid.js";
import { addShockLayer } from "../../src/methods/shock-layer/layer.js";
import { mapValues } from "../../src/model/field.js";
import { Model } from "../../src/model/model.js";
import { expectClose } from "../helpers.js";

/** δp behind over δp ahead, from the linearised conservation laws for the sound, the entropy wave and the shock's speed. */
function byLinearTheory(mach, gamma) {
  const [u1, c1] = [mach * Math.sqrt(gamma), Math.sqrt(gamma)];
  const rho2 = (gamma + 1) / (gamma - 1 + 2 / mach ** 2);
  const p2 = (2 * gamma * mach ** 2 - gamma + 1) / (gamma + 1);
  const [u2, c2] = [u1 / rho2, Math.sqrt((gamma * p2) / rho2)];
  // The change in the fluxes of mass, momentum and total enthalpy.
  const fluxes = (rho, u, p, [dRho, dU, dP]) => [
    rho * dU + u * dRho,
    dP + 2 * rho * u * dU + u * u * dRho,
    u * dU + (gamma / (gamma - 1)) * (dP / rho - (p * dRho) / rho ** 2),
  ];
  const incident = fluxes(1, u1, 1, [1 / c1 ** 2, 1 / c1, 1]);
  const sound = fluxes(rho2, u2, p2, [1 / c2 ** 2, 1 / (rho2 * c2), 1]);
  const entropy = fluxes(rho2, u2, p2, [1, 0, 0]);
  const motion = fluxes(1, u1, 1, [0, 1, 0]).map((flux, k) => flux - fluxes(rho2, u2, p2, [0, 1, 0])[k]);
  const det = (a, b, c) =>
    a.reduce((sum, value, k) => sum + value * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]), 0);
  return det(incident, entropy, motion) / det(sound, entropy, motion);
}

// Rays from a flat wall: a stream is brought to rest by a plane shock, which runs upstream at a steady speed.
test.each([
  [1.3, 1.4],
  [3.5, 1.4],
  [8, 1.2],
])(
  "a weak sound wave crosses a normal shock of Mach %f, γ = %f, with the amplitude of linear theory",
  (shockMach, gamma) => {
    const sound = Math.sqrt(gamma);
    const shockSpeed = (shockMach * sound * (gamma - 1 + 2 / shockMach ** 2)) / (gamma + 1);
    const mach = shockMach - shockSpeed / sound;
    const amplitude = 1e-7;
    const pulse = `${amplitude}*exp(-(z + 15 - (speed + sqrt(gamma))*(t - 1.5))^2/(0.3*(speed + sqrt(gamma)))^2)`;
    const freeStream = {
      pressure: `1 + ${pulse}`,
      density: `1 + ${pulse}/gamma`,
      axialVelocity: `speed + ${pulse}/sqrt(gamma)`,
    };

    const model = new Model();
    const [zero, one] = [model.constant(0), model.constant(1)];
    const gas = perfectGas(gamma)(model);
    const nodes = new LayerGrid([2, 90]);
    const fields = addShockLayer(model, {
      gas,
      freeStream: addFreeStream(model, gas, { mach, freeStream }).at,
      axisymmetric: zero,
      nodes,
      wall: { r: one, z: zero, stretch: one, rise: zero, turning: zero, sinSlope: one, cosSlope: zero },
      spacing: { f: nodes.mesh.coordinate(model, 1), fXi: zero, fEta: one },
      upstream: { onShock: (state) => state(2), alongWall: (_, given) => mapValues(given, () => zero) },
      scale: { speed: 1, distance: 1 },
    });
    const system = model.build();
    const shock = [
      [fields.h, [15, 15]],
      [fields.v, [shockSpeed, shockSpeed]],
    ];
    const jump = system.inspect(-9, system.stateFrom(shock));
    const uniform = [fields.logP, fields.entropy].map((field) => [field, jump(field).fill(jump(field).at(-1))]);
    const { at } = integrate(system, {
      initial: system.stateFrom([...shock, ...uniform]),
      span: [0, 1.7],
      rtol: 1e-13,
      atol: 1e-13,
      dense: true,
    });

    const undisturbed = Math.exp(uniform[0][1][0]);
    const crest = 1.5 / (1 + shockSpeed / ((mach + 1) * sound));
    for (const time of [crest - 0.2, crest, crest + 0.2]) {
      const read = system.inspect(time, at(time));
      const incident =
        amplitude * Math.exp(-(((15 - read(fields.h)[0]) / ((mach + 1) * sound) - time + 1.5) ** 2) / 0.09);
      const transmitted = Math.exp(read(fields.logP).at(-1)) - undisturbed;
      expect(incident).toBeGreaterThan(0.01 * amplitude);
      expectClose(transmitted / amplitude, (byLinearTheory(shockMach, gamma) * incident) / amplitude, 1e-3);
    }
  },
);
