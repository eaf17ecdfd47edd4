import * as z from "zod/mini";
import { number } from "../../cases/schema.js";

export const incidence = z._default(number("an angle in degrees, from 0 to 45", { from: 0, to: 45 }), 0);

export const aspect = number("the span of the section over its thickness, from 0.2 to 5", { from: 0.2, to: 5 });
