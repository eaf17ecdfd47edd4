// Flow in time on any fixed map to x and y, with the velocity's components u and v.
import type { Mesh } from "../blocks/mesh.js";
import type { Fields } from "../model/field.js";
import { expression } from "../model/formula.js";
import type { Model } from "../model/model.js";
import { type Coordinates, scaled } from "./calculus.js";
import { eulerKernels, renamed } from "./euler.js";
import { components } from "./velocity.js";
import { wavesOf } from "./waves.js";

const plane: Coordinates = {
  name: "a plane",
  directions: ["Xi", "Eta"],
  inputs: ["xXi", "yXi", "xEta", "yEta"],
  metric({ xXi, yXi, xEta, yEta }) {
    const overArea = expression`1/(${xXi}*${yEta} - ${xEta}*${yXi})`;
    return {
      gradients: [scaled(overArea, [yEta, expression`-${xEta}`]), scaled(overArea, [expression`-${yXi}`, xXi])],
    };
  },
};

export const planeKernels = eulerKernels(plane, wavesOf(components("u", "v")));

export function planeGeometry(model: Model, mesh: Mesh, { x, y }: Fields): Fields {
  return Object.assign({ x, y }, ...plane.directions.map((xi, d) => renamed(mesh.derivatives(model, { x, y }, d), xi)));
}
