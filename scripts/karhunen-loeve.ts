// Brooks and Powers' Karhunen-Loève study, from snapshots to optimum: ten flows on their 17×9 grid, the eigenvalues
// of density, the error of the model as modes are added, and the power law of least drag. It takes a few seconds.
import { type CaseOf, optimize, reduce } from "shockfit";

const nose: CaseOf<"blunt-body"> = {
  problem: "blunt-body",
  mach: 3.5,
  body: { shape: "power-law", exponent: 0.5, rays: "normal" },
  grid: [17, 9],
};
const exponents = { "body.exponent": [1 / 3, 1 / 2] } as const;
const studies = [
  { title: "Mach 3 to 4", vary: { mach: [3, 4] } as const, paper: [11.4, 9.16e-4, 2.28e-6, 1.03e-9, 3.7e-13] },
  { title: "Exponents from 1/3 to 1/2", vary: exponents, paper: [11.1, 9.9e-3, 1.5e-5, 6.8e-8, 5.1e-10] },
];
const row = (values: readonly number[]): string => values.map((value) => value.toExponential(2).padStart(9)).join(" ");

for (const { title, vary, paper } of studies) {
  const models = [2, 4, 6].map((modes) => reduce(nose, { vary, modes }));
  console.log(
    `${title}: eigenvalues of density\n  here  ${row(models[0].eigenvalues.density.slice(0, 5))}\n  paper ${row(paper)}`,
  );
  console.log(`  Error of the state with 2, 4 and 6 modes: ${row(models.map(({ accuracy }) => accuracy.state))}\n`);
}

// The model is searched, and its optimum is solved again by the full model, on the grid that the tolerance needs.
const model = reduce(nose, { vary: exponents, modes: 6 });
const { optimum, results, errors } = optimize(
  { ...nose, grid: undefined },
  { minimize: "drag", vary: exponents, model },
);
console.log(
  `Least drag: exponent ${optimum?.["body.exponent"].toFixed(5)}, drag ${results.drag.toFixed(7)} ± ${errors.drag.toExponential(0)}`,
);
