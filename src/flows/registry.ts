import * as z from "zod/mini";
import type { Flow, SteadyProblem } from "../cases/flow.js";
import { keyOfPrototype } from "../cases/keys.js";
import { check, choice, expecting } from "../cases/schema.js";
import { InputError } from "../model/input-error.js";
import { airfoil } from "./airfoil/flow.js";
import { bluntBody } from "./blunt-body/flow.js";
import { burgers } from "./burgers/flow.js";
import { channel } from "./channel/flow.js";
import { cone } from "./cone/flow.js";
import { duct } from "./duct/flow.js";
import { ode } from "./ode/flow.js";
import { pde } from "./pde/flow.js";
import { pointedBody } from "./pointed-body/flow.js";
import { reactor } from "./reactor/flow.js";
import { shockTube } from "./shock-tube/flow.js";
import { stagnationLine } from "./stagnation-line/flow.js";

/** Each flow under the name that a case gives as its `problem`. */
const flows = {
  airfoil,
  "blunt-body": bluntBody,
  burgers,
  channel,
  cone,
  duct,
  ode,
  pde,
  "pointed-body": pointedBody,
  reactor,
  "shock-tube": shockTube,
  "stagnation-line": stagnationLine,
};

type Flows = typeof flows;

/** A case of one kind of problem, with the keys of a case file. */
export type CaseOf<Problem extends keyof Flows> = z.input<Flows[Problem]["schema"]>;

declare const own: unique symbol;

/** A case of a flow that `defineFlow` has added. */
export interface OwnCase {
  readonly problem: string;
  readonly [own]: true;
}

/** A case of any kind. */
export type Case = CaseOf<keyof Flows> | OwnCase;

const added = new Map<string, Flow>();
let header: z.ZodMiniType<{ problem: string }> | undefined;

export function addFlow(name: string, flow: Flow): void {
  if (Object.hasOwn(flows, name)) throw new InputError(`${name} is built in. Choose another.`, "name");
  added.set(name, flow);
  header = undefined;
}

/** A checked case, with its defaults filled in, and the flow that it belongs to. */
export interface CheckedCase {
  readonly problem: string;
  readonly flow: Flow;
  readonly spec: unknown;
}

/** Each flow's schema, by its name. */
export function schemas(): Record<string, Flow["schema"]> {
  return Object.fromEntries(Object.entries(flows).map(([name, { schema }]) => [name, schema]));
}

/** The flow that a case names, whatever else is wrong with it. */
export function flowOf(input: unknown): Omit<CheckedCase, "spec"> {
  header ??= z.looseObject(
    { problem: choice([...Object.keys(flows), ...added.keys()]) },
    expecting('keys and values, one to a line, starting with one such as "problem: blunt-body"'),
  );
  const { problem } = check(header, input);
  return { problem, flow: added.get(problem) ?? flows[problem as keyof Flows] };
}

export function checkCase(input: unknown): CheckedCase {
  const { problem, flow } = flowOf(input);
  const spec = check(flow.schema, input);
  const reserved = keyOfPrototype(input);
  if (reserved) throw new InputError("is a name that JavaScript keeps for itself. Choose another.", reserved);
  return { problem, flow, spec };
}

/** For the commands that need a steady state. */
export function steadyOf({ problem, flow, spec }: CheckedCase): SteadyProblem {
  if (flow.steady) return flow.steady(spec);
  throw new InputError(
    `a ${problem} case is marched, and has no steady state for this to work on. It can be run, swept, differentiated and optimised with the full model.`,
  );
}
