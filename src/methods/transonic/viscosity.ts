// Artificial viscosities. They act within each element and not between them, so that elements still do not touch.
import { type Conserved, type EulerSetting, STATE, VARIABLES } from "../../equations/conservative-euler.js";
import { inverse, type Matrix, matrixFrom, multiply } from "../../linalg/matrix.js";
import { unitVector } from "../../linalg/vector.js";
import { sumOfProducts } from "../../model/arithmetic.js";
import { type Field, type Fields, mapValues } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { EmbeddedShock } from "./layout.js";
import type { MovingMesh } from "./moving-mesh.js";

type Viscosity = NonNullable<EulerSetting["viscous"]>;

/** The spectral viscosity at a shock's tip, over the strength that is left there. Tuned. */
const TIP_VISCOSITY = 0.15;
/** It reaches this share of the shock's size to either side. */
const BESIDE_TIP = 0.25;

// Total enthalpy in place of energy, so that it stays uniform.
const diffused = builtInKernel(
  "diffused quantities",
  [...VARIABLES, "gamma"],
  ["mass", "xMomentum", "yMomentum", "energy"],
  (given) => derive(given, { ...STATE, mass: "rho", xMomentum: "rho*u", yMomentum: "rho*v", energy: "rho*H" }),
  "final",
);

// The fall in velocity across the element, over the speed of sound, where the flow is about sonic or faster.
const sensor = builtInKernel(
  "shock sensor",
  [...VARIABLES, "gamma", "uXi", "vXi", "uEta", "vEta", "nx", "ny", "mx", "my", "strength"],
  ["viscosity"],
  (given) =>
    derive(given, {
      ...STATE,
      fall: "-((uXi*nx + vXi*ny)/sqrt(nx^2 + ny^2) + (uEta*mx + vEta*my)/sqrt(mx^2 + my^2))/a",
      viscosity: "strength*(fall + sqrt(fall^2 + 0.0025))/2*(1 + tanh(3*((u^2 + v^2)/a^2 - 0.85)))/2",
    }),
  "final",
);

const conductance = pointwise("artificial conductance", ["viscosity", "nx", "ny", "radius"], {
  factor: "-viscosity*radius*sqrt(nx^2 + ny^2)",
});

/** Adds to each direction's flux a multiple of a derivative along it. The viscosities are in units of an element's size. */
function diffusing(
  model: Model,
  { elements }: MovingMesh,
  gamma: Field,
  derivative: Matrix,
  ofElements: (...given: Parameters<Viscosity>) => Field,
): Viscosity {
  return (flow, normals, fluxes) => {
    const [viscosity, quantities] = [
      elements.byBlock(ofElements(flow, normals, fluxes)),
      model.map(diffused, { ...flow, gamma }),
    ];
    return normals.map((normal, d): Fields<Conserved> => {
      const { factor } = conductance(model, { ...normal, viscosity });
      const slopes = elements.apply(model, quantities, d, () => derivative);
      return mapValues(fluxes[d], (flux, name) => sumOfProducts(model, [factor], [slopes[name]], flux));
    });
  };
}

/** Captures shocks while they are looked for. */
export function capturingViscosity(model: Model, mesh: MovingMesh, gamma: Field, strength: number): Viscosity {
  const { elements } = mesh;
  return diffusing(model, mesh, gamma, elements.basis.derivative, (flow, [along, across]) => {
    const [xi, eta] = [0, 1].map((d) => elements.derivatives(model, { u: flow.u, v: flow.v }, d));
    const { viscosity } = model.map(sensor, {
      ...{ ...flow, gamma, uXi: xi.u, vXi: xi.v, uEta: eta.u, vEta: eta.v },
      ...{ ...along, mx: across.nx, my: across.ny, strength: model.constant(strength) },
    });
    return elements.means(model, viscosity);
  });
}

/** Whether an element is beside the part of a shock that is not fitted, or on its last fitted row. */
function isAtTip(
  { layout: { columns, rows }, region }: MovingMesh,
  shock: EmbeddedShock,
  column: number,
  row: number,
): boolean {
  const { wall, foot, size, below, above } = shock;
  if (Math.abs((columns[column] + columns[column + 1]) / 2 - foot) > BESIDE_TIP * size) return false;
  const { height } = region;
  const reaches = (from: number, to: number, tip: number): boolean =>
    to >= tip && from < Math.max(2 * tip, tip + (0.3 * size) / region.aspect(foot));
  return (
    (wall === 0 && below < height && reaches(rows[row], rows[row + 1], below)) ||
    ((wall === 1 || above < height) && reaches(height - rows[row + 1], height - rows[row], height - above))
  );
}

/** Damps the highest modes round the weak ends of shocks (Tadmor, 1989). It leaves a linear field alone. */
export function spectralViscosity(model: Model, mesh: MovingMesh, gamma: Field): Viscosity | undefined {
  const { basis, order, columns, blocks } = mesh.elements;
  const viscosities = blocks.map((_, k) => {
    const near = mesh.layout.shocks.filter((shock) => isAtTip(mesh, shock, k % columns, Math.floor(k / columns)));
    return TIP_VISCOSITY * Math.max(0, ...near.map(({ remainder }) => remainder));
  });
  if (!viscosities.some((viscosity) => viscosity > 0)) return undefined;
  const analysis = matrixFrom(order, order, (degree, j) => basis.coefficient(unitVector(order, j), degree));
  const filtered = matrixFrom(
    order,
    order,
    (degree, j) => (degree / (order - 2)) ** 2 * analysis.data[degree * order + j],
  );
  const derivative = multiply(multiply(inverse(analysis), filtered), basis.derivative);
  return diffusing(model, mesh, gamma, derivative, () => model.constant(viscosities));
}
