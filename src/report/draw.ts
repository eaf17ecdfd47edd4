// A figure as SVG that stands by itself: vector throughout, with its text as text, and no style sheet needed.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Axis, Curve, Figure } from "../cases/scene.js";
import { linesAt, regionAbove, type Vertex } from "./contours.js";
import { escaped } from "./markup.js";

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const [WIDTH, HEIGHT, TALLEST, FONT, LINE] = [440, 280, 420, 13, 19];
/** Roughly the width of a letter. */
const LETTER = 0.56 * FONT;
const BANDS = 20;

type Range = [number, number];
type Pen = Required<Pick<Plot.LineOptions, "strokeWidth">> & {
  stroke: string;
  strokeDasharray?: string;
  fill?: string;
};

function rangeOf(lists: readonly ArrayLike<number>[], isPositive = false): Range {
  const range: Range = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of Array.from(list))
      if (Number.isFinite(value) && (value > 0 || !isPositive))
        [range[0], range[1]] = [Math.min(range[0], value), Math.max(range[1], value)];
  }
  return range;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const tenTo = (power: number): string =>
  `10${String(power)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)])}`;

function labelOf(value: number): string {
  const rounded = Number(value.toPrecision(13));
  const isExtreme = rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6);
  const [digits, power] = rounded.toExponential().split("e");
  return (isExtreme ? `${digits === "1" ? "" : `${digits}×`}${tenTo(Number(power))}` : String(rounded)).replace(
    "-",
    "−",
  );
}

/** Round numbers that span a range, in about so many steps. */
function roundSteps([low, high]: Range, count: number): number[] {
  const rough = (high - low) / count;
  const step =
    [1, 2, 2.5, 5, 10]
      .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
      .find((size) => size >= 0.8 * rough) ?? rough;
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
}

function widened([low, high]: Range): Range {
  const slack = high - low > 1e-11 * Math.abs(high) ? 0 : 0.01 * Math.abs(high) || 1;
  return [low - slack, high + slack];
}

function scaleOf(
  axis: Axis,
  range: Range,
  padding: number,
  pixels: number,
): Plot.ScaleOptions & { domain: Range; ticks: number[]; tickFormat(value: number): string } {
  const common = { label: axis.label, labelAnchor: "center", labelArrow: "none", tickSize: 4 } as const;
  const { names } = axis;
  if (names)
    return {
      ...common,
      domain: [names.length - 0.4, -0.6],
      ticks: [...names.keys()],
      tickFormat: (k: number) => names[k],
    };
  if (axis.isLogarithmic) {
    const [low, high] = [Math.floor(Math.log10(range[0])), Math.floor(Math.log10(range[1])) + 1];
    const powers = Array.from({ length: high - low + 1 }, (_, k) => high - k).filter(
      (_, k) => k % Math.ceil((high - low) / 7) === 0,
    );
    const tickFormat = (value: number): string => tenTo(Math.round(Math.log10(value)));
    return {
      ...common,
      type: "log",
      domain: [10 ** low, 10 ** high],
      ticks: powers.map((power) => 10 ** power),
      tickFormat,
    };
  }
  const [low, high] = widened(range);
  const domain: Range = [low - padding * (high - low), high + padding * (high - low)];
  const within = (count: number): number[] =>
    roundSteps(domain, count).filter((tick) => tick >= domain[0] && tick <= domain[1]);
  const longest = Math.max(...within(5).map((tick) => labelOf(tick).length));
  return {
    ...common,
    domain,
    reverse: axis.isReversed,
    ticks: within(Math.max(2, Math.min(6, pixels / (LETTER * longest + 28)))),
    tickFormat: labelOf,
  };
}

function penOf({ style }: Curve, colour: string): Pen {
  if (style === "body") return { stroke: "#333", strokeWidth: 1, fill: "#d9d9d9" };
  if (style === "bold" || style === "thin") return { stroke: "#000", strokeWidth: style === "bold" ? 2 : 0.7 };
  return { stroke: colour, strokeWidth: 1.7, strokeDasharray: style === "dashed" ? "6 4" : undefined };
}

function marksOf(curve: Curve, pen: Pen, isLogarithmic: boolean | undefined): Plot.Markish {
  const points = Array.from(curve.x, (x, i) => [x, isLogarithmic && !(curve.y[i] > 0) ? Number.NaN : curve.y[i]]);
  const dots = Plot.dot(points, { fill: pen.stroke, r: points.length > 40 ? 1.8 : 3.2 });
  if (curve.style === "bars")
    return [
      Plot.rect(points, { x1: 0, x2: "0", y1: ([, y]) => y - 0.3, y2: ([, y]) => y + 0.3, fill: pen.stroke }),
      Plot.ruleX([0]),
    ];
  return curve.style === "dots" ? dots : [Plot.line(points, pen), curve.style === "marked" ? dots : null];
}

/** Each stands on the side of its point that has more room. */
function captionsOf({ x, y, captions = [] }: Curve, { stroke }: Pen, [low, high]: Range): Plot.Markish {
  return captions.map(([i, text]) => {
    const isLeft = x[i] > low + 0.9 * (high - low);
    const place = { dx: isLeft ? -8 : 8, textAnchor: isLeft ? "end" : "start" } as const;
    return Plot.text([[x[i], y[i]]], { text: () => text, fill: stroke, stroke: "#fff", fontSize: FONT - 2, ...place });
  });
}

/** Bands between round levels, painted from the lowest up, and the bar that names them. */
function shade({ patches, of, label, isSigned }: NonNullable<Figure["shading"]>): {
  marks: Plot.Markish;
  bar(left: number, top: number, height: number): string;
} {
  const levels = roundSteps(isSigned ? [-1, 1] : widened(rangeOf(patches.map(({ values }) => values[of]))), BANDS);
  const scheme = Plot.scale({
    color: { type: "linear", scheme: isSigned ? "burd" : "viridis", domain: [0, levels.length - 2] },
  });
  const colours = levels.slice(1).map((_, k) => String(scheme.apply(k)));
  const marks = colours.map((fill, k) => {
    const coordinates = patches.flatMap((patch) => regionAbove(patch, of, k === 0 ? -Number.MAX_VALUE : levels[k]));
    return Plot.geo({ type: "Polygon", coordinates }, { fill, stroke: fill, strokeWidth: 0.3 });
  });
  const bar = (left: number, top: number, height: number): string => {
    const at = (k: number): number => top + height * (1 - k / colours.length);
    const every = Math.ceil(colours.length / Math.min(6, height / 30));
    const step = levels[1] - levels[0];
    return [
      ...colours.map(
        (fill, k) =>
          `<rect x="${left}" y="${at(k + 1)}" width="14" height="${height / colours.length + 0.3}" fill="${fill}"/>`,
      ),
      `<rect x="${left}" y="${top}" width="14" height="${height}" fill="none" stroke="#000" stroke-width="0.7"/>`,
      ...levels.map((level, k) =>
        Math.round(level / step) % every === 0
          ? `<text x="${left + 19}" y="${at(k) + 4}">${labelOf(level)}</text>`
          : "",
      ),
      `<text transform="translate(${left + 68} ${top + height / 2}) rotate(-90)" text-anchor="middle">${escaped(label)}</text>`,
    ].join("");
  };
  return { marks, bar };
}

/** Above the frame, where it hides nothing. */
function legendOf(
  entries: readonly { curve: Curve; pen: Pen }[],
  left: number,
  width: number,
): { svg: string; rows: number } {
  let [x, row] = [left, 0];
  const items = entries.map(({ curve: { label = "", style }, pen }) => {
    const length = 46 + LETTER * label.length;
    if (x > left && x + length - 14 > width) [x, row] = [left, row + 1];
    const [from, y] = [x, 12 + row * LINE];
    x += length;
    const line = `<path d="M${from} ${y}h24" stroke="${pen.stroke}" stroke-width="${pen.strokeWidth}" stroke-dasharray="${pen.strokeDasharray ?? "none"}"/>`;
    const dot = `<circle cx="${from + 12}" cy="${y}" r="3.2" fill="${pen.stroke}"/>`;
    const patch = `<rect x="${from}" y="${y - 5}" width="24" height="10" fill="${pen.fill}" stroke="${pen.stroke}"/>`;
    const sample = style === "body" ? patch : style === "dots" ? dot : style === "marked" ? line + dot : line;
    return `${sample}<text x="${from + 30}" y="${y + 4}">${escaped(label)}</text>`;
  });
  return { svg: items.join(""), rows: entries.length > 0 ? row + 1 : 0 };
}

function contourCurve({ shading }: Figure): Curve[] {
  const { patches = [], line } = shading ?? {};
  const gap: Vertex = [Number.NaN, Number.NaN];
  const places = line
    ? patches.flatMap((patch) => linesAt(patch, line.of, line.at).flatMap((run) => [...run, gap]))
    : [];
  return places.length > 0
    ? [{ label: line?.label, x: places.map(([x]) => x), y: places.map(([, y]) => y), style: "dashed" }]
    : [];
}

/** Undefined if the figure has no finite point. */
export function draw(figure: Figure): string | undefined {
  const { curves, shading, isTrueShape } = figure;
  const labels = [
    ...new Set(curves.filter(({ style }) => !/^(body|bold|thin)$/.test(style ?? "")).map(({ label }) => label)),
  ];
  const entries = [
    ...curves.map((curve) => ({
      curve,
      pen: penOf(curve, COLOURS[Math.max(0, labels.indexOf(curve.label)) % COLOURS.length]),
    })),
    ...contourCurve(figure).map((curve) => ({ curve, pen: penOf(curve, "#ff3b1f") })),
  ];
  const bars = curves.some(({ style }) => style === "bars") ? [[0]] : [];
  const [xRange, yRange] = (["x", "y"] as const).map((d) =>
    rangeOf(
      [...[...curves, ...(shading?.patches ?? [])].map((part) => part[d]), ...(d === "x" ? bars : [])],
      figure[d].isLogarithmic,
    ),
  );
  if (!(xRange[1] >= xRange[0] && yRange[1] >= yRange[0])) return undefined;

  const [across, up] = [xRange, yRange].map(widened).map(([low, high]) => high - low);
  const unit = Math.min(WIDTH / across, TALLEST / up);
  const listed = figure.y.names && Math.max(60, 22 * figure.y.names.length);
  const [width, height] = isTrueShape ? [unit * across, unit * up] : [WIDTH, listed ?? HEIGHT];
  const isFlush = shading !== undefined && !isTrueShape;
  const [x, y] = [
    scaleOf(figure.x, xRange, isFlush ? 0 : 0.03, width),
    scaleOf(figure.y, yRange, isFlush ? 0 : 0.03, 1.2 * height),
  ];
  const marginLeft = Math.round(32 + LETTER * Math.max(...y.ticks.map((tick) => y.tickFormat(tick).length)));
  const marginRight = shading ? 92 : 28;
  const named = entries.filter(
    ({ curve }, k) => curve.label && entries.findIndex((other) => other.curve.label === curve.label) === k,
  );
  const legend = legendOf(named, marginLeft, marginLeft + width + marginRight);
  const [marginTop, marginBottom] = [12 + LINE * legend.rows, 44];
  const shaded = shading && shade(shading);
  const barHeight = Math.max(height, shading ? 110 : 0);
  const size = { width: marginLeft + width + marginRight, height: marginTop + height + marginBottom };
  const plot = Plot.plot({
    ...{ document: parseHTML("<html></html>").document, ...size, marginLeft, marginRight, marginTop, marginBottom },
    ...{ x: { ...x, labelOffset: 38 }, y: { ...y, labelOffset: marginLeft - 4 } },
    marks: [
      shading ? null : [Plot.gridX(x.ticks), Plot.gridY(y.ticks)],
      shaded?.marks,
      ...entries.map(({ curve, pen }) => marksOf(curve, pen, figure.y.isLogarithmic)),
      ...entries.map(({ curve, pen }) => captionsOf(curve, pen, x.domain)),
      Plot.frame({ strokeWidth: 0.8 }),
    ],
  });
  plot.querySelector("style")?.remove();
  const [whole, tall] = [size.width, Math.max(size.height, marginTop + barHeight + 10)].map(Math.ceil);
  const drawn = plot.innerHTML
    .replace(/ d="[^"]*"/g, (path: string) => path.replace(/(\.\d\d)\d+/g, "$1"))
    .replaceAll("&nbsp;", " ");
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${whole}" height="${tall}" viewBox="0 0 ${whole} ${tall}" role="img"`,
    ` font-family="Helvetica, Arial, sans-serif" font-size="${FONT}" color="#000" fill-rule="evenodd">`,
    `<title>${escaped(figure.title)}</title><rect width="${whole}" height="${tall}" fill="#fff"/>`,
    `<g text-anchor="middle">${drawn}</g>${legend.svg}${shaded?.bar(marginLeft + width + 14, marginTop, barHeight) ?? ""}</svg>`,
  ].join("");
}
