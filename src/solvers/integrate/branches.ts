// Which side of each of its switches a system is on.
import type { Branch, Switches, System } from "../../model/system.js";

/** The side that a condition's value calls for. */
export function sideFor({ list }: Switches, index: number, condition: number): number {
  return list[index].kind === "floor" ? Math.floor(condition) : Math.sign(condition);
}

/** The system held on the branch that a point lies in. One without switches is returned as it is. */
export function heldAt(system: System, time: number, state: Float64Array): System {
  const switches = system.switches?.free.switches;
  if (!switches) return system;
  const sides = switches.conditions(time, state).map((condition, k) => sideFor(switches, k, condition));
  return switches.on({ sides, slides: [] });
}

/** The system with no switch held. */
export function freed(system: System): System {
  return system.switches?.free ?? system;
}

/** A smooth function of a switch's condition that is negative once the branch no longer holds. */
export function marginOf({ list, branch }: Switches, index: number, condition: number): number {
  const side = branch.sides[index];
  const slide = branch.slides.find(({ members }) => members.includes(index));
  // A condition that is undefined lies in a part of the formula that is not in use.
  if (Number.isNaN(condition) || (slide && slide.members[0] !== index)) return 1;
  if (Number.isNaN(side)) return -1;
  if (slide) return condition * (1 - condition);
  if (list[index].kind === "floor") return (condition - side) * (side + 1 - condition);
  return side === 0 ? -Math.abs(condition) : side * condition;
}

/** The branch beyond a switch whose margin has run out. */
export function beyond(switches: Switches, index: number, condition: number): Branch {
  const { slides } = switches.branch;
  const sides = switches.branch.sides.slice();
  const ended = slides.find(({ members }) => members[0] === index);
  if (!ended) sides[index] = sideFor(switches, index, condition);
  for (const [m, k] of ended?.members.entries() ?? []) sides[k] = ended?.sides[Number(condition > 1)][m] as number;
  return { sides, slides: slides.filter((slide) => slide !== ended) };
}
