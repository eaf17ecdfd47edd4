import { type Body, type Overhang, pieceCount, sampleWall } from "./body.js";
import { LARGEST_ANGLE } from "./schema.js";
import { turningGrid } from "./turning.js";

export interface BodyContinuation extends Overhang {
  /** How to make the given body reach a point xi of the longer one. */
  remedy(xi: number): string;
}

/** The body with an arc added, which turns it until it lies along the stream. None if it nearly does already. */
function withShoulder(body: Body): Body[] {
  const count = pieceCount(body);
  const { nodes } = turningGrid();
  const pieces = Array.from({ length: count }, (_, k) => {
    const points = nodes.map((t) => (k + Math.max(t, 1e-9)) / count);
    const wall = sampleWall(body, points);
    return { length: wall.stretch[0], angle: wall.cosSlope.map((sine, i) => Math.atan2(sine, wall.sinSlope[i])) };
  });
  const [[r], end] = [sampleWall(body, [1]).r, pieces[count - 1].angle[nodes.length - 1]];
  const [turn, radius] = [Math.PI / 2 - end, r / 4];
  const shoulder = { length: radius * turn, angle: nodes.map((t) => end + t * turn) };
  return turn < 0.3 ? [] : [{ shape: "fitted", pieces: [...pieces, shoulder], frontalRadius: r + radius }];
}

/** Ever longer continuations of a body. A free-form body has none, since its polynomial does not extrapolate. */
export function continuations(body: Body): BodyContinuation[] {
  if (body.shape === "free-form") return [];
  if (body.shape === "sphere-cone" || body.shape === "fitted") {
    const remedy =
      body.shape === "fitted"
        ? "Carry the points on round the shoulder, or further downstream."
        : "Give it a shoulder, with shape: capsule, or a smaller halfAngle.";
    const count = pieceCount(body);
    return withShoulder(body).map((longer) => ({ body: longer, givenEnd: count / (count + 1), remedy: () => remedy }));
  }
  if (body.shape !== "power-law") {
    const count = pieceCount(body);
    const joint = count === 1 ? 0 : (Math.acos(sampleWall(body, [1 - 1 / count]).sinSlope[0]) * 180) / Math.PI;
    return [90, 105, LARGEST_ANGLE]
      .filter((angle) => angle > body.angle)
      .map((angle) => ({
        body: { ...body, angle },
        givenEnd: (count - 1 + (body.angle - joint) / (angle - joint)) / count,
        remedy: (xi) =>
          `Raise body.angle to at least ${Math.ceil(joint + (xi * count - count + 1) * (angle - joint))}.`,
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
