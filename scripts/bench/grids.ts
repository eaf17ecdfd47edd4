import { solve } from "shockfit";
import { peakMegabytes } from "./command.js";
import { duration, type Figure, fastestOfEach } from "./measure.js";
import { PARABOLOID } from "./steady.js";

export function benchGrids(): Figure[] {
  const grids = [
    [25, 13],
    [65, 33],
  ];
  const unknowns: number[] = [];
  const [coarse, fine] = fastestOfEach(
    5,
    grids.map((grid, k) => () => {
      unknowns[k] = Number(solve({ ...PARABOLOID, grid }).work.unknowns);
    }),
  );
  return [
    {
      name: "The paraboloid on 65×33: times 25×13",
      detail: `${duration(fine)} against ${duration(coarse)}`,
      value: fine / coarse,
      atMost: 30,
    },
    {
      name: "which is this power of the unknowns",
      detail: unknowns.join(" and "),
      value: Math.log(fine / coarse) / Math.log(unknowns[1] / unknowns[0]),
      atMost: 2.5,
    },
    {
      name: "and its peak memory in MB",
      detail: "resident",
      value: peakMegabytes("run", "paraboloid", "--set", "grid=[65,33]"),
      atMost: 1000,
    },
  ];
}
