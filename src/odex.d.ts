// odex ships TypeScript source that does not pass strict checks, so the part that we use is declared here.
export declare class Solver {
  constructor(size: number);
  solve(
    rate: (x: number, y: number[]) => number[],
    start: number,
    initial: number[],
    end: number,
    onStep: (count: number, from: number, to: number, y: number[], dense?: (i: number, x: number) => number) => void,
  ): unknown;
}
