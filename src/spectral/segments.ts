// Parts a table into runs that are each one polynomial, by dynamic programming over all ways of parting it.

export const HIGHEST_DEGREE = 14;

/** Points `first` to `last`, inclusive. */
export interface Segment {
  readonly first: number;
  readonly last: number;
  readonly degree: number;
}

/** A least-squares polynomial that takes one point at a time, by Givens rotations, and knows its misfit at every degree. */
class GrowingFit {
  private readonly triangle: Float64Array;
  private readonly row: Float64Array;
  private readonly width: number;
  private left = 0;

  constructor(private readonly degree: number) {
    this.width = degree + 2;
    [this.triangle, this.row] = [new Float64Array(this.width ** 2), new Float64Array(this.width)];
  }

  add(x: number, y: number): void {
    const { triangle, row, width } = this;
    for (let k = 0, power = 1; k < width - 1; k++, power *= x) row[k] = power;
    row[width - 1] = y;
    for (let k = 0; k < width - 1; k++) {
      const length = Math.sqrt(triangle[k * width + k] ** 2 + row[k] ** 2);
      if (length === 0) continue;
      const cos = triangle[k * width + k] / length;
      const sin = row[k] / length;
      for (let j = k; j < width; j++) {
        const above = triangle[k * width + j];
        triangle[k * width + j] = cos * above + sin * row[j];
        row[j] = cos * row[j] - sin * above;
      }
    }
    this.left += row[width - 1] ** 2;
  }

  /** Writes the sum of squared residuals at each degree. */
  misfits(out: Float64Array): Float64Array {
    const { triangle, width } = this;
    for (let degree = this.degree, sum = this.left; degree >= 0; degree--) {
      out[degree] = sum;
      sum += triangle[degree * width + width - 1] ** 2;
    }
    return out;
  }
}

/** The scatter of the values: the upper middle of the misfits of quintics over every nine points in a row. */
export function scatterOf(x: Float64Array, y: Float64Array): number {
  const [span, degree] = [9, 5];
  const sizes = Array.from({ length: Math.max(0, x.length - span + 1) }, (_, first) => {
    const fit = new GrowingFit(degree);
    for (let i = first; i < first + span; i++) fit.add(x[i] - x[first], y[i] - y[first]);
    return Math.sqrt(fit.misfits(new Float64Array(degree + 1))[degree] / (span - degree - 1));
  });
  // With few windows, most of them may hold a joint.
  return sizes.sort((a, b) => a - b)[Math.floor(sizes.length * (sizes.length > 40 ? 0.55 : 0.2))] ?? 0;
}

/** A polynomial of higher degree through so many points would swing between them. */
function highestDegreeFor(points: number): number {
  return Math.min(HIGHEST_DEGREE, points - 1, Math.floor(2 * Math.sqrt(points)));
}

/** The parting with the least sum of squared residuals, plus `price` for each coefficient and for each joint. */
export function bestSegments(x: Float64Array, y: Float64Array, price: number): Segment[] {
  const best: { cost: number; segment?: Segment }[] = Array.from({ length: x.length + 1 }, () => ({ cost: Infinity }));
  const misfits = new Float64Array(HIGHEST_DEGREE + 1);
  best[0].cost = 0;
  for (let first = 0; first < x.length; first++) {
    const fit = new GrowingFit(HIGHEST_DEGREE);
    for (let last = first; last < x.length; last++) {
      fit.add(x[last] - x[first], y[last] - y[first]);
      fit.misfits(misfits);
      for (let degree = highestDegreeFor(last - first + 1); degree >= 1; degree--) {
        const cost = best[first].cost + misfits[degree] + price * (degree + 2);
        if (cost < best[last + 1].cost) best[last + 1] = { cost, segment: { first, last, degree } };
      }
    }
  }
  const segments: Segment[] = [];
  for (let end = x.length; end > 0; end = segments[0].first) segments.unshift(best[end].segment as Segment);
  return segments;
}
