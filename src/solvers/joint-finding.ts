// A smooth curve through scattered values, with joints only where the values demand them.
import { dot, maxNorm } from "../linalg/vector.js";
import { bestSegments, HIGHEST_DEGREE, scatterOf } from "../spectral/segments.js";
import { fitSpline, type PieceLayout, type Spline } from "../spectral/spline.js";
import { findPeak } from "./root.js";

export interface Samples {
  /** Rising. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The least scatter to assume, as from rounding. */
  readonly noise: number;
  /** Where the curve is known to start with no slope. */
  readonly levelAt?: number;
  readonly mostPieces: number;
}

type Layout = readonly PieceLayout[];

/** How much less a corner is believed than another coefficient, so that a tight arc between few points stays one. */
const CORNER_PRICE = 2;
const MOST_ROUNDS = 30;

/** Moves a joint. */
function withJoint(layout: Layout, joint: number, at: number): Layout {
  return layout.with(joint - 1, { ...layout[joint - 1], to: at }).with(joint, { ...layout[joint], from: at });
}

/** Schwarz's criterion, in units of the scatter's variance, with a term for what the curve may do between points. */
class Search {
  private readonly price: number;

  constructor(
    private readonly samples: Samples,
    private readonly noise: number,
  ) {
    this.price = 2 * Math.log(samples.x.length + 10);
  }

  best(): Layout | undefined {
    const { x, y, levelAt, mostPieces } = this.samples;
    const segments = bestSegments(x, y, this.price * this.noise ** 2);
    if (segments.length > 2 * mostPieces) return undefined;
    const between = (i: number): number => (x[i - 1] + x[i]) / 2;
    const apart = segments.map(({ first, last, degree }, k) => ({
      from: k === 0 ? (levelAt ?? x[0]) : between(first),
      to: last === x.length - 1 ? x[last] : between(last + 1),
      degree,
      isCorner: k > 0 || levelAt === undefined,
    }));
    let layout = this.settled(apart);
    for (let round = 0, score = this.score(layout); round < MOST_ROUNDS; round++) {
      const before = score;
      for (let piece = 0; piece < layout.length; piece++) {
        for (const change of this.changes(layout, piece)) {
          const other = this.score(change);
          if (other < score - 1e-6) [layout, score] = [change, other];
        }
      }
      layout = this.settled(layout);
      score = this.score(layout);
      if (score > before - 0.1) break;
    }
    return layout.length > mostPieces ? undefined : layout;
  }

  /** With each joint at its best place within a few points of where it is. */
  settled(layout: Layout, joints: Iterable<number> = layout.keys()): Layout {
    const { x } = this.samples;
    let moved = layout;
    for (const joint of joints) {
      if (joint <= 0 || joint >= layout.length) continue;
      const [{ from }, { from: at, to }] = [moved[joint - 1], moved[joint]];
      const [next, reach] = [x.findIndex((value) => value > at), 2 + Math.floor(x.length / 40)];
      const low = Math.max(x[Math.max(0, next - 1 - reach)], from + 0.2 * (at - from));
      const high = Math.min(x[Math.min(x.length - 1, next + reach)], to - 0.2 * (to - at));
      const start = moved;
      const place = findPeak((trial) => -this.score(withJoint(start, joint, trial)), low, high, 1e-7);
      if (this.score(withJoint(start, joint, place)) < this.score(start)) moved = withJoint(start, joint, place);
    }
    return moved;
  }

  private score(layout: Layout): number {
    const { x, y } = this.samples;
    const { residuals, freedom, looseness } = fitSpline(x, y, layout);
    const corners = layout.slice(1).filter(({ isCorner }) => isCorner).length;
    const count = freedom + layout.length - 1 + CORNER_PRICE * corners;
    const score = dot(residuals, residuals) / this.noise ** 2 + this.price * count + looseness;
    return freedom <= x.length && score < Infinity ? score : Number.MAX_VALUE;
  }

  /** Layouts that differ from this in one piece, or in the joint at its start. */
  private *changes(layout: Layout, index: number): Generator<Layout> {
    const piece = layout[index];
    for (const degree of [piece.degree - 1, piece.degree + 1, piece.degree + 2])
      if (degree >= 1 && degree <= HIGHEST_DEGREE) yield layout.with(index, { ...piece, degree });
    if (index === 0) return;
    const before = layout[index - 1];
    yield this.settled(layout.with(index, { ...piece, isCorner: !piece.isCorner }), [index]);
    const higher = Math.max(before.degree, piece.degree);
    for (const degree of [higher, higher + 1, higher + 3]) {
      if (degree > HIGHEST_DEGREE) continue;
      const merged = layout.toSpliced(index - 1, 2, { ...before, to: piece.to, degree });
      yield degree === higher ? this.settled(merged, [index - 1, index]) : merged;
    }
    // A corner may be an arc that lies between two points.
    if (!piece.isCorner) return;
    const { x } = this.samples;
    const next = x.findIndex((value) => value > piece.from);
    const [from, to] = [x[next - 1] - 0.5 * (x[next] - x[next - 1]), x[next] + 0.5 * (x[next] - x[next - 1])];
    if (!(from > before.from && to < piece.to)) return;
    const arc = [
      { ...before, to: from },
      { from, to, degree: 2, isCorner: false },
      { ...piece, from: to, isCorner: false },
    ];
    yield this.settled(layout.toSpliced(index - 1, 2, ...arc), [index, index + 1, index, index + 1, index, index + 1]);
  }
}

function noiseOf({ x, y, noise }: Samples): number {
  return Math.max(noise, scatterOf(x, y), 1e-13 * maxNorm(y), 1e-300);
}

/** The simplest spline that explains the samples. If that has too many pieces, more of their detail is taken as noise. */
export function findJoints(samples: Samples): Spline {
  for (let noise = noiseOf(samples); ; noise *= 2) {
    const layout = new Search(samples, noise).best();
    if (layout) return fitSpline(samples.x, samples.y, layout);
  }
}

/** A spline with the same pieces, for samples that have changed a little. */
export function refit(samples: Samples, { pieces }: Spline): Spline {
  const { x, y } = samples;
  const layout = pieces.with(-1, { ...pieces[pieces.length - 1], to: x[x.length - 1] });
  return fitSpline(x, y, new Search(samples, noiseOf(samples)).settled(layout));
}

/**
 * Other splines that the samples allow. Three are fitted to values scattered afresh about the curve, half as widely
 * again as the samples are. One has other degrees, to show what the choice of those has cost.
 */
export function alternativesTo(spline: Spline, samples: Samples): Spline[] {
  const { x, y, noise } = samples;
  const { residuals, freedom, pieces } = spline;
  const scatter = Math.max(noise, Math.sqrt(dot(residuals, residuals) / Math.max(1, x.length - freedom)));
  const scattered = [1, 2, 3].map((draw) => {
    const uniform = (i: number): number => ((1e4 * Math.abs(Math.sin(12.9898 * i + 78.233 * draw))) % 1) - 0.5;
    return fitSpline(
      x,
      y.map((value, i) => value - residuals[i] + 1.5 * Math.sqrt(12) * scatter * uniform(i + 1)),
      pieces,
    );
  });
  const other = pieces.map((piece) => {
    const points = x.filter((at) => at >= piece.from && at <= piece.to).length;
    return {
      ...piece,
      degree: points > piece.degree + 2 ? piece.degree + 1 : Math.max(Math.min(2, piece.degree), piece.degree - 1),
    };
  });
  return [...scattered, fitSpline(x, y, other)];
}
