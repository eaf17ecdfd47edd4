import * as z from "zod/mini";
import type { Body } from "../bodies/body.js";
import { body } from "../bodies/schema.js";
import { frontKeys } from "../fronts/keys.js";
import { afterbody } from "../marching/wall.js";
import { choice, group } from "../schema.js";
import { layerKeys } from "../shock-layer/schema.js";

export const schema = group({
  problem: z.literal("blunt-body"),
  body,
  symmetry: z._default(choice(["axisymmetric", "planar"]), "axisymmetric"),
  afterbody,
  weakest: frontKeys.weakest,
  maxEvents: frontKeys.maxEvents,
  ...layerKeys,
});

export type BluntBodySpec = z.output<typeof schema>;

/** A case whose body is a curve, fitted if it was given by points. */
export type Nose = Omit<BluntBodySpec, "body"> & { readonly body: Body };
