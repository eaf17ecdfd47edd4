// One Chebyshev domain of a duct, whose ends may move.
import type { Gas, GasProperties } from "../../gas/gas.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { ChebyshevGrid } from "../../spectral/chebyshev.js";

export const VARIABLES = ["logP", "u", "entropy"] as const;
export type Flow = Record<(typeof VARIABLES)[number], Field>;

const place = pointwise("nodes of a domain", ["left", "right", "xi"], { width: "right - left", x: "left + xi*width" });

const derived = pointwise("duct fluxes", ["logP", "u", "temperature", "gamma", "enthalpy", "area"], {
  pressure: "exp(logP)",
  density: "pressure/temperature",
  mach: "u/sqrt(gamma*temperature)",
  massFlow: "density*u*area",
  totalEnthalpy: "enthalpy + u^2/2",
});

/**
 * The quasi-one-dimensional Euler equations. Written with the gradients of mass flow, total enthalpy and entropy
 * (Crocco's form), they hold any steady flow exactly, however sharp its contour. But that form leaves the mass flow
 * undetermined where the gas passes the speed of sound, so the domain round a smooth throat takes the plain one.
 */
const euler = pointwise(
  "duct euler",
  [
    "u",
    "temperature",
    "gamma",
    "cp",
    "entropyUnit",
    "density",
    "area",
    "width",
    "nodeSpeed",
    "isPlain",
    "logPXi",
    "uXi",
    "entropyXi",
    "areaXi",
    "massFlowXi",
    "totalEnthalpyXi",
  ],
  {
    entropyRate: "(nodeSpeed - u)*entropyXi/width",
    compression:
      "isPlain ? u*logPXi + gamma*(uXi + u*areaXi/area) : gamma*(massFlowXi/(density*area) + u*entropyXi*entropyUnit/cp)",
    logPRate: "(nodeSpeed*logPXi - compression)/width",
    deceleration: "isPlain ? u*uXi + temperature*logPXi : totalEnthalpyXi - temperature*entropyUnit*entropyXi",
    uRate: "(nodeSpeed*uXi - deceleration)/width",
  },
);

export interface Domain extends Flow, GasProperties, ReturnType<typeof derived> {
  readonly x: Field;
  readonly area: Field;
  readonly rates: Flow;
}

export interface DomainPlan {
  readonly gas: Gas;
  readonly nodes: ChebyshevGrid;
  readonly left: Field;
  readonly right: Field;
  /** What moves the ends, with its rate. */
  readonly motion: readonly (readonly [Field, Field])[];
  readonly holdsThroat: boolean;
  /** The area at all the nodes. */
  area(x: Field): Field;
}

export function addDomain(model: Model, flow: Flow, plan: DomainPlan): Domain {
  const { gas, nodes } = plan;
  const { x, width } = place(model, { ...plan, xi: model.constant(nodes.nodes) });
  const area = plan.area(x);
  const properties = gas.properties(flow);
  const all = { ...flow, ...properties, x, area, ...derived(model, { ...flow, ...properties, area }) };
  const xi = (field: Field): Field => model.applyToColumns(nodes.derivative, field);
  const { logPRate, uRate, entropyRate } = euler(model, {
    ...{ ...all, width, entropyUnit: gas.entropyUnit, isPlain: model.constant(Number(plan.holdsThroat)) },
    ...{ logPXi: xi(flow.logP), uXi: xi(flow.u), entropyXi: xi(flow.entropy), areaXi: xi(area) },
    ...{
      massFlowXi: xi(all.massFlow),
      totalEnthalpyXi: xi(all.totalEnthalpy),
      nodeSpeed: model.ratesOf([x], plan.motion)[0],
    },
  });
  return { ...all, rates: { logP: logPRate, u: uRate, entropy: entropyRate } };
}
