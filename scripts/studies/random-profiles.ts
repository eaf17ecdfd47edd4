// Seeded blunt bodies as tables of points. Each is also a named shape, whose solve gives the true results.
import { type CaseOf, solve } from "shockfit";
import { numbersIn } from "../../src/cases/keys.js";
import { Dice, Drawing, type Point, RADIANS, spoilt, stationsOn } from "./drawn-shapes.js";
import { frontsIn, type Trial } from "./shape-trials.js";

type Body = Pick<CaseOf<"blunt-body">, "body" | "afterbody">;

/** Each draws a nose whose size is about `radius`, from the axis. */
const NOSES: Record<string, (wall: Drawing, radius: number, dice: Dice) => Body["body"]> = {
  sphere(wall, radius, dice) {
    const angle = dice.pick([75, 90, 90]);
    wall.turnTo((90 - angle) * RADIANS, radius);
    return { shape: "sphere", radius, angle };
  },
  sphereCone(wall, radius, dice) {
    const [halfAngle, length] = [dice.between(5, 28), radius * dice.scaled(1.5, 20)];
    wall.turnTo(halfAngle * RADIANS, radius);
    wall.line((length - wall.end[0]) / Math.cos(wall.heading));
    return { shape: "sphere-cone", radius, halfAngle, length };
  },
  capsule(wall, radius, dice) {
    const [noseRadius, shoulderRadius] = [radius * dice.between(1.3, 3), radius * dice.scaled(0.08, 0.4)];
    wall.turnTo(Math.acos((radius - shoulderRadius) / (noseRadius - shoulderRadius)), noseRadius);
    wall.turnTo(0, shoulderRadius);
    return { shape: "capsule", radius, noseRadius, shoulderRadius };
  },
  aeroshell(wall, radius, dice) {
    const [noseRadius, shoulderRadius] = [radius * dice.between(0.4, 1), radius * dice.scaled(0.08, 0.3)];
    const halfAngle = dice.between(58, 72);
    wall.turnTo(halfAngle * RADIANS, noseRadius);
    wall.line((radius - shoulderRadius * (1 - Math.cos(wall.heading)) - wall.end[1]) / Math.sin(wall.heading));
    wall.turnTo(0, shoulderRadius);
    return { shape: "capsule", radius, noseRadius, halfAngle, shoulderRadius };
  },
  flatFace(wall, radius, dice) {
    const shoulderRadius = radius * dice.between(0.2, 0.7);
    wall.line(radius - shoulderRadius);
    wall.turnTo(0, shoulderRadius);
    return { shape: "flat-face", radius, shoulderRadius };
  },
};

/** Two bodies in five go on past a corner, as a biconic, a cone and a cylinder, or those and a flare. */
function drawBody(wall: Drawing, dice: Dice): Body {
  const radius = dice.scaled(0.01, 100);
  if (dice.uniform() < 0.6) return { body: NOSES[dice.pick(Object.keys(NOSES))](wall, radius, dice) };
  const [halfAngle, length] = [dice.between(12, 25), radius * dice.between(1.5, 4)];
  wall.turnTo(halfAngle * RADIANS, radius);
  wall.line((length - wall.end[0]) / Math.cos(wall.heading));
  const afterbody = dice.pick([[dice.between(3, 8)], [0], [0, dice.between(5, 12)]]).map((angle) => {
    wall.turnTo(angle * RADIANS, 0);
    wall.line(radius * dice.between(1.5, 4));
    return { to: wall.end[0], angle };
  });
  return { body: { shape: "sphere-cone", radius, halfAngle, length }, afterbody };
}

/** The same body as a named shape and as points. */
export function drawProfile(seed: number): Omit<Trial, "truth"> & { exact: CaseOf<"blunt-body"> } {
  const dice = new Dice(seed);
  const wall = new Drawing([0, 0], 90 * RADIANS);
  const body = drawBody(wall, dice);
  const stream = { problem: "blunt-body", mach: dice.scaled(3, 15), gas: { gamma: dice.between(1.2, 1.67) } } as const;
  const stations = stationsOn(wall, Math.round(dice.scaled(3, 1000)), dice, ["length", "length", "random", "strokes"]);
  const side = stations.map((s) => wall.at(s));
  const lower = dice.uniform() < 0.2 && side.length <= 500 ? side.slice(1).map(([z, r]): Point => [z, -r]) : [];
  const quality = dice.pick(["exact", "rounded", "scattered"]);
  const points = spoilt([...lower.reverse(), ...side], quality, wall.end[1], dice);
  const input = { ...stream, body: { shape: "profile", points } } as const;
  return { input, quality, points: side.length, exact: { ...stream, ...body } };
}

/** Undefined if the true shape itself cannot be solved, so that there is nothing to compare with. */
export function randomProfile(seed: number): Trial | undefined {
  const { exact, ...trial } = drawProfile(seed);
  const { status, results, errors } = solve({
    ...exact,
    tolerance: exact.body.shape.startsWith("sphere") ? 1e-5 : 1e-4,
  });
  return status === "failed"
    ? undefined
    : { ...trial, truth: numbersIn(results), errorsOfTruth: numbersIn(errors), fronts: frontsIn(results ?? {}) };
}
