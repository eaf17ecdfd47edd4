import type { CaseOf } from "shockfit";

type BluntBodyCase = CaseOf<"blunt-body">;

/** Uniform numbers in [0, 1) from a seed, by a 32-bit linear congruence (Numerical Recipes' constants). */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Cases from the range in which a cold start is promised, each with the tolerance promised there. */
export function randomBluntBodies(count: number, seed: number): (BluntBodyCase & { tolerance: number })[] {
  const random = seededRandom(seed);
  const between = (low: number, high: number): number => Number((low * (high / low) ** random()).toPrecision(4));
  return Array.from({ length: count }, (_, index) => {
    const size = between(0.01, 100);
    const eitherSymmetry = random() < 0.3 ? "planar" : "axisymmetric";
    const kinds: Pick<BluntBodyCase, "mach" | "body" | "symmetry">[] = [
      { mach: between(1.3, 30), body: { shape: "sphere", radius: size } },
      { mach: between(2, 30), body: { shape: "sphere", radius: size }, symmetry: "planar" },
      {
        mach: between(3, 30),
        body: { shape: "ellipse", axial: size * between(0.4, 3), radial: size },
        symmetry: eitherSymmetry,
      },
      {
        mach: between(3, 30),
        body: { shape: "power-law", exponent: between(0.3, 0.5), length: size, radius: size },
        symmetry: eitherSymmetry,
      },
    ];
    const kind = kinds[index % kinds.length];
    const tolerance = kind.mach >= 3 && kind.body.shape !== "power-law" ? 1e-6 : 1e-4;
    return { problem: "blunt-body", ...kind, gas: { gamma: between(1.1, 1.67) }, tolerance };
  });
}
