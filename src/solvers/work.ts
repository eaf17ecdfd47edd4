/** Counts of the costly things that a solve did. */
export interface Work {
  evaluations: number;
  jacobians: number;
  factorisations: number;
  steps: number;
  rejectedSteps: number;
}

export function noWork(): Work {
  return { evaluations: 0, jacobians: 0, factorisations: 0, steps: 0, rejectedSteps: 0 };
}

export function addWork(total: Work, part: Readonly<Work>): void {
  for (const key of Object.keys(total) as (keyof Work)[]) total[key] += part[key];
}
