import * as z from "zod/mini";
import { choice, group } from "../../cases/schema.js";
import type { Body } from "../../geometry/bodies/body.js";
import { body } from "../../geometry/bodies/schema.js";
import { frontKeys } from "../../methods/fronts/keys.js";
import { afterbody } from "../../methods/marching/wall.js";
import { layerKeys } from "../../methods/shock-layer/schema.js";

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
