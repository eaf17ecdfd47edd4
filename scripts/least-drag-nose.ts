// The nose of least drag at Mach 3.5 with length = radius: the best power law, then a free-form nose of eight
// weights, and then one that must hold as much as that power law. It takes about twenty seconds.
import { type CaseOf, type OptimizeResult, optimize } from "shockfit";

const flight = { problem: "blunt-body", mach: 3.5, tolerance: 1e-4 } as const;

function show(title: string, { status, results, errors, optimum = {} }: OptimizeResult): void {
  const design = Object.values(optimum).map((value) => value.toFixed(3));
  console.log(`${title} (${design.join(", ")})`);
  console.log(
    `  ${status}: drag ${results.drag.toFixed(5)} ± ${errors.drag.toExponential(0)}, volume ${results.volume.toFixed(5)}`,
  );
}

const powerLaw = optimize(
  { ...flight, body: { shape: "power-law", exponent: 0.5 } },
  { minimize: "drag", vary: { "body.exponent": [0.3, 0.5] } },
);
show("Power law", powerLaw);

// Left alone, the nose tends to a flat face with a sharp corner, so the shoulder's radius is held up.
const nose: CaseOf<"blunt-body"> = { ...flight, body: { shape: "free-form", weights: new Array(8).fill(1) } };
const search = { minimize: "drag", vary: { "body.weights": [0, 1.5] } } as const;
const rounded = "smallestRadius >= 0.3";
show("Free form", optimize(nose, { ...search, constraints: [rounded] }));
show(
  "Free form of the same volume",
  optimize(nose, { ...search, constraints: [rounded, `volume >= ${powerLaw.results.volume}`] }),
);
