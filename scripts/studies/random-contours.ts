// Seeded nozzles as tables of points, each with the results of its true shape by the area-Mach relation.
import type { CaseOf } from "shockfit";
import { bisect, Dice, Drawing, type Point, RADIANS, spoilt, stationsOn } from "./drawn-shapes.js";
import type { Trial } from "./shape-trials.js";

/** A chamber, a cone, a throat of radius `throat` and a cone or a bell. Any joint may be a corner. */
function drawNozzle(dice: Dice, throat: number): { wall: Drawing; throatEnd: number } {
  const fillet = (most: number): number => (dice.uniform() < 0.35 ? 0 : throat * dice.scaled(0.2, most));
  const [closing, opening] = [dice.between(15, 50) * RADIANS, dice.between(5, 30) * RADIANS];
  const [chamber, exit] = [throat * dice.between(1.8, 4), throat * dice.scaled(1.4, 6)];
  const [entry, upstream, downstream] = [fillet(1), fillet(1.2), fillet(1.5)];
  const hasChamber = dice.uniform() < 0.7;
  const wall = new Drawing([throat * dice.between(-10, 10), chamber], hasChamber ? 0 : -closing);
  if (hasChamber) wall.line(chamber * dice.between(0.3, 2));
  wall.turnTo(-closing, entry);
  wall.line((wall.end[1] - throat - upstream * (1 - Math.cos(closing))) / Math.sin(closing));
  wall.turnTo(0, upstream);
  if (dice.uniform() < 0.3) wall.line(throat * dice.between(0.2, 1.5));
  const throatEnd = wall.joints.at(-1) as number;
  wall.turnTo(opening, downstream);
  const [rise, lip] = [exit - wall.end[1], opening * dice.between(0.1, 0.6)];
  if (dice.uniform() < 0.6) wall.line(rise / Math.sin(opening));
  else wall.turnTo(lip, rise / (Math.cos(lip) - Math.cos(opening)));
  return { wall, throatEnd };
}

/** From unit total pressure and density, with the outlet's pressure that gives a regime chosen at random. */
function exactFlow(wall: Drawing, throatEnd: number, gamma: number, dice: Dice): Trial["truth"] & { back: number } {
  const length = wall.joints.at(-1) as number;
  const [inlet, throat, exit] = [0, throatEnd, length].map((s) => Math.PI * wall.at(s)[1] ** 2);
  const temperature = (mach: number): number => 2 / (2 + (gamma - 1) * mach ** 2);
  const flux = (mach: number): number => mach * Math.sqrt(gamma) * temperature(mach) ** ((gamma + 1) / (2 * gamma - 2));
  const machFor = (wanted: number, far: number): number => bisect((mach) => flux(mach) - wanted, 1, far);
  const regime = dice.pick(["vacuum", "vacuum", "shock", "shock", "subsonic"]);
  const massFlow = throat * flux(1) * (regime === "subsonic" ? dice.between(0.3, 0.9) : 1);
  const [shockPosition, radius] = wall.at(throatEnd + (length - throatEnd) * dice.between(0.15, 0.85));
  const ahead = machFor(massFlow / (Math.PI * radius ** 2), 200);
  const behind = Math.sqrt((2 + (gamma - 1) * ahead ** 2) / (2 * gamma * ahead ** 2 - gamma + 1));
  const recovery = regime === "shock" ? flux(ahead) / flux(behind) : 1;
  const exitMach = machFor(massFlow / (exit * recovery), regime === "vacuum" ? 200 : 0);
  const exitPressure = recovery * temperature(exitMach) ** (gamma / (gamma - 1));
  const exitVelocity = exitMach * Math.sqrt(gamma * temperature(exitMach));
  const back = regime === "vacuum" ? 0 : exitPressure;
  return {
    ...{ back, massFlow, exitMach, exitPressure, exitVelocity, exitDensity: exitPressure / temperature(exitMach) },
    ...(regime === "shock" ? { shockPosition } : {}),
    inletMach: machFor(massFlow / inlet, 0),
    thrust: massFlow * exitVelocity + (exitPressure - back) * exit,
    totalPressureLoss: 1 - recovery,
  };
}

export function randomContour(seed: number): Trial {
  const dice = new Dice(seed);
  const { wall, throatEnd } = drawNozzle(dice, dice.scaled(0.01, 100));
  const gamma = dice.between(1.15, 1.67);
  const { back, ...truth } = exactFlow(wall, throatEnd, gamma, dice);
  const stations = stationsOn(wall, Math.round(dice.scaled(3, 1000)), dice, ["x", "x", "length", "random", "strokes"]);
  const quality = dice.pick(["exact", "rounded", "scattered"]);
  const radii = spoilt(
    stations.map((s) => wall.at(s)),
    quality,
    Math.max(wall.at(0)[1], wall.end[1]),
    dice,
  );
  const quantity = dice.uniform() < 0.75 ? "radius" : "area";
  const points = radii.map(([x, r]): Point => [x, quantity === "area" ? Math.PI * r ** 2 : r]);
  const input: CaseOf<"duct"> = {
    ...{ problem: "duct", area: { points, quantity }, gas: { gamma } },
    ...{ inlet: { totalPressure: 1, totalDensity: 1 }, outlet: { pressure: back } },
  };
  return { input, quality, points: points.length, truth };
}
