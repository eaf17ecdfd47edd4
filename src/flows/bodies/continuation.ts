import { type BodySpec, LARGEST_ANGLE } from "./schema.js";

/** The same surface carried on downstream. */
export interface Continuation {
  readonly body: BodySpec;
  /** The xi of the longer body at which the given one ends. */
  readonly givenEnd: number;
  /** How to make the given body reach a point xi of the longer one. */
  remedy(xi: number): string;
}

/** Ever longer continuations of a body. A polynomial has none that is any guide. */
export function continuations(body: BodySpec): Continuation[] {
  if (body.shape === "free-form") return [];
  if (body.shape !== "power-law") {
    return [90, 105, LARGEST_ANGLE]
      .filter((angle) => angle > body.angle)
      .map((angle) => ({
        body: { ...body, angle },
        givenEnd: body.angle / angle,
        remedy: (xi) => `Raise body.angle to at least ${Math.ceil(xi * angle)}.`,
      }));
  }
  const { exponent, length, radius } = body;
  const widened = (factor: number): typeof body => ({
    ...body,
    radius: radius * factor,
    length: length * factor ** (1 / exponent),
  });
  const roundUp = (value: number): number => Number((1.005 * value).toPrecision(3));
  return [3, 6, 12]
    .map((endSlope) => ((endSlope * exponent * radius) / length) ** (exponent / (1 - exponent)))
    .filter((factor) => factor > 1)
    .map((factor) => ({
      body: widened(factor),
      givenEnd: 1 / factor,
      remedy(xi) {
        const enough = widened(xi * factor);
        return `Continue the same nose to body.length ${roundUp(enough.length)} and body.radius ${roundUp(enough.radius)}.`;
      },
    }));
}
