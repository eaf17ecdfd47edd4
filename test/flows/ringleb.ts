// Ringleb's (1940) exact flow, for γ = 1.4 and a unit density and speed of sound at rest. It is turned to run along x.
// On the streamline whose greatest speed is k, the speed is k sin t where the direction is t − 90°.
import { bisect } from "./exact-duct.js";

const sound = (q) => Math.sqrt(1 - q ** 2 / 5);
const pressure = (q) => sound(q) ** 7 / 1.4;
/** Each speed is found on a circle, whose centre is on the y axis. */
const centre = (a) => (1 / a + 1 / (3 * a ** 3) + 1 / (5 * a ** 5) - Math.atanh(a)) / 2;
const radius = (q) => 1 / (2 * sound(q) ** 5 * q ** 2);

function pointOn(k, t) {
  const q = k * Math.sin(t);
  return [-radius(q) * Math.sin(2 * t), centre(sound(q)) + radius(q) * Math.cos(2 * t)];
}

function wall(k) {
  const a = `sqrt(1 - (${k}*sin(t))^2/5)`;
  const r = `1/(2*${a}^5*(${k}*sin(t))^2)`;
  return {
    x: `-${r}*sin(2*t)`,
    y: `(1/${a} + 1/(3*${a}^3) + 1/(5*${a}^5) - log((1 + ${a})/(1 - ${a}))/2)/2 + ${r}*cos(2*t)`,
  };
}

/** A formula in x and y for a function of the speed and the direction, along the straight line across the channel at t. */
function across([outer, inner], t, of) {
  const [[x0, y0], [x1, y1]] = [pointOn(outer, t), pointOn(inner, t)];
  const nodes = Array.from({ length: 13 }, (_, k) => (1 - Math.cos((Math.PI * k) / 12)) / 2);
  const terms = nodes.map((s) => {
    const [x, y] = [x0 + s * (x1 - x0), y0 + s * (y1 - y0)];
    const outside = (q) => Math.hypot(x, y - centre(sound(q))) - radius(q);
    const q = bisect(outside, 0.99 * outer * Math.sin(t), 1.01 * inner * Math.sin(t));
    return of(q, (90 / Math.PI) * Math.atan2(x, centre(sound(q)) - y));
  });
  // Newton's divided differences.
  for (let j = 1; j < nodes.length; j++)
    for (let k = nodes.length - 1; k >= j; k--) terms[k] = (terms[k] - terms[k - 1]) / (nodes[k] - nodes[k - j]);
  const s = `(x - (${x0}))/(${x1 - x0})`;
  return terms.reduceRight((rest, term, k) => `${term} + (${s} - ${nodes[k]})*(${rest})`, "0");
}

/** The channel between two streamlines, and its exact results. */
export function ringleb(streamlines, [from, to]) {
  const [outer, inner] = streamlines;
  const forceIn = (steps) =>
    Array.from({ length: steps }, (_, k) => {
      const [before, t, after] = [0, 0.5, 1].map((share) => from + ((to - from) * (k + share)) / steps);
      return pressure(outer * Math.sin(t)) * (pointOn(outer, after)[1] - pointOn(outer, before)[1]);
    }).reduce((sum, part) => sum + part);
  return {
    input: {
      problem: "channel",
      domain: [from, to],
      lower: wall(outer),
      upper: wall(inner),
      inlet: { totalPressure: 1 / 1.4, totalDensity: 1, angle: across(streamlines, from, (_, angle) => angle) },
      outlet: { pressure: across(streamlines, to, pressure) },
    },
    exact: { massFlow: 1 / outer - 1 / inner, wallForce: (4 * forceIn(2000) - forceIn(1000)) / 3 },
  };
}
