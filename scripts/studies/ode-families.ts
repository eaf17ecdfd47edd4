// Families of ODEs whose solutions are known in closed form, in units of order one. Time is s.
import type { Draw } from "./trials.js";

export interface ExactOde {
  readonly equations: Record<string, string>;
  readonly definitions?: Record<string, string>;
  readonly initial: Record<string, number>;
  readonly end: number;
  readonly events?: { when: string; direction?: "rising" | "falling"; stop?: true; set?: Record<string, string> }[];
  readonly isStiff?: true;
  /** The variables where the run ends, and as `time` when that is, if an event stops it. */
  readonly exact: Record<string, number>;
}

const { abs, cos, exp, expm1, floor, log, PI, sin, sqrt } = Math;

export const smoothFamilies: Record<string, (draw: Draw) => ExactOde> = {
  "damped oscillator"({ between, spread }) {
    const [a, w, end] = [spread(1e-3, 2), spread(0.5, 20), between(1, 30)];
    const size = exp(-a * end);
    return {
      ...{ equations: { x: `-${a}*x - ${w}*y`, y: `${w}*x - ${a}*y` }, initial: { x: 1, y: 0 }, end },
      exact: { x: size * cos(w * end), y: size * sin(w * end) },
    };
  },
  "forced from rest"({ between }) {
    const [w, end] = [between(1.5, 6), between(1, 200)];
    const gain = 1 / (w * w - 1);
    return {
      ...{ equations: { x: "v", v: `-x + cos(${w}*s)` }, initial: { x: 0, v: 0 }, end },
      exact: { x: gain * (cos(end) - cos(w * end)), v: gain * (w * sin(w * end) - sin(end)) },
    };
  },
  "logistic from a seed"({ between, spread }) {
    const seed = spread(1e-40, 0.1);
    const end = -log(seed) * between(0.3, 1.1);
    return {
      equations: { y: "y*(1 - y)" },
      initial: { y: seed },
      end,
      exact: { y: 1 / (1 + (1 / seed - 1) * exp(-end)) },
    };
  },
  "dip and regrowth"({ between }) {
    const middle = between(2, 25);
    const end = middle * between(1.5, 2.02);
    return {
      equations: { y: `(s - ${middle})*y` },
      initial: { y: 1 },
      end,
      exact: { y: exp(end * (end / 2 - middle)) },
    };
  },
  "Kepler's orbit"({ between }) {
    const [e, anomaly] = [between(0, 0.8), between(1, 30)];
    const [b, speed] = [sqrt(1 - e * e), 1 / (1 - e * cos(anomaly))];
    return {
      definitions: { cube: "(x^2 + y^2)^1.5" },
      equations: { x: "u", y: "v", u: "-x/cube", v: "-y/cube" },
      initial: { x: 1 - e, y: 0, u: 0, v: b / (1 - e) },
      end: anomaly - e * sin(anomaly),
      exact: { x: cos(anomaly) - e, y: b * sin(anomaly), u: -speed * sin(anomaly), v: speed * b * cos(anomaly) },
    };
  },
  "rate that cancels"({ between }) {
    const [start, end] = [between(0.1, 3), between(1, 25)];
    const y = -Math.log1p(expm1(-start) * exp(-end));
    return { equations: { y: "1 - exp(y)" }, initial: { y: start }, end, exact: { y } };
  },
  "tanks in series"({ between }) {
    const [count, end] = [floor(between(3, 15)), between(0.5, 30)];
    const names = Array.from({ length: count }, (_, k) => `y${k}`);
    const share = (k: number): number => (k === 0 ? exp(-end) : (share(k - 1) * end) / k);
    const each = <Value>(value: (k: number) => Value): Record<string, Value> =>
      Object.fromEntries(names.map((name, k) => [name, value(k)]));
    const equations = each((k) => `${names[k - 1] ?? 0} - ${names[k]}`);
    return { equations, initial: each((k) => Number(k === 0)), end, exact: each(share) };
  },
  "narrow pulse"({ between, spread }) {
    const [at, width] = [between(2, 8), spread(1e-5, 0.1)];
    const equations = { y: `exp(-((s - ${at})/${width})^2)/${width}` };
    return { equations, initial: { y: 1 }, end: 10, exact: { y: 1 + sqrt(PI) } };
  },
};

export const stiffFamilies: Record<string, (draw: Draw) => ExactOde> = {
  "Prothero and Robinson"({ between, spread }) {
    const [rate, end] = [spread(1e2, 1e10), between(1, 60)];
    const equations = { y: `-${rate}*(y - sin(s)) + cos(s)` };
    return { equations, initial: { y: between(-1, 1) }, end, isStiff: true, exact: { y: sin(end) } };
  },
  "coupled fast and slow modes"({ between, spread }) {
    const [fast, angle, end] = [spread(1e3, 1e7), between(0.2, 1.3), between(0.5, 20)];
    const [c, d] = [cos(angle), sin(angle)];
    return {
      definitions: { slow: `${c}*x + ${d}*y`, quick: `${fast}*(${c}*y - ${d}*x)` },
      equations: { x: `${d}*quick - ${c}*slow`, y: `-${c}*quick - ${d}*slow` },
      ...{ initial: { x: 1, y: 0 }, end, isStiff: true },
      exact: { x: c * c * exp(-end), y: c * d * exp(-end) },
    };
  },
  "trace species"({ between, spread }) {
    const [fast, end] = [spread(1e3, 1e15), between(0.5, 60)];
    const b = exp(-end) / (fast - 1);
    return {
      equations: { a: "-a", b: `a - ${fast}*b`, c: `${fast}*b` },
      ...{ initial: { a: 1, b: 0, c: 0 }, end, isStiff: true },
      exact: { a: exp(-end), b, c: -expm1(-end) - b },
    };
  },
  "Kaps's problem"({ between, spread }) {
    const [fast, end] = [spread(1e2, 1e9), between(0.5, 30)];
    return {
      equations: { x: `-${fast + 2}*x + ${fast}*y^2`, y: "x - y - y^2" },
      ...{ initial: { x: 1, y: 1 }, end, isStiff: true },
      exact: { x: exp(-2 * end), y: exp(-end) },
    };
  },
  "recombination over many decades"({ spread }) {
    const [fast, end] = [spread(1, 1e6), spread(1e3, 1e14)];
    return {
      equations: { y: "-y^2", z: `${fast}*(y - z) - y^2` },
      ...{ initial: { y: 1, z: 0 }, end, isStiff: true },
      exact: { y: 1 / (1 + end), z: 1 / (1 + end) },
    };
  },
};

export const switchedFamilies: Record<string, (draw: Draw) => ExactOde> = {
  "step input"({ between }) {
    const [at, after] = [between(0.1, 5), between(0.1, 20)];
    return {
      ...{ equations: { x: "v", v: `(s >= ${at} ? 1 : 0) - x` }, initial: { x: 0, v: 0 }, end: at + after },
      exact: { x: 1 - cos(after), v: sin(after) },
    };
  },
  "square wave into a lag"({ between, spread }) {
    const [rate, duty, end] = [spread(0.1, 1e7), spread(1e-3, 0.9), between(1, 12)];
    let y = 0;
    for (let n = 0; n < end; n++) {
      const [on, off] = [Math.min(duty, end - n), Math.max(0, Math.min(1, end - n) - duty)];
      y = (y * exp(-rate * on) - expm1(-rate * on)) * exp(-rate * off);
    }
    const equations = { y: `${rate}*((s - floor(s) < ${duty}) + 1 - y)` };
    return { equations, initial: { y: 1 }, end, isStiff: true, exact: { y: 1 + y } };
  },
  "bang-bang"({ between }) {
    // Quarter periods of length 2, from x = 2.
    const end = between(1, 50);
    const half = floor((end + 2) / 4);
    const [side, offset] = [half % 2 === 0 ? 1 : -1, end - 4 * half];
    return {
      ...{ equations: { x: "v", v: "-sign(x)" }, initial: { x: 2, v: 0 }, end },
      exact: { x: side * (2 - offset ** 2 / 2), v: -side * offset },
    };
  },
  "dry friction"({ between }) {
    // Each half swing is about ±μ, until one ends within μ of zero.
    const [mu, end] = [between(0.03, 0.45), between(2, 40)];
    const equations = { x: "v", v: `-x - ${mu}*sign(v)` };
    let [x, start] = [1, 0];
    for (; abs(x) > mu && start + PI < end; start += PI) x = 2 * mu * Math.sign(x) - x;
    const centre = abs(x) > mu ? mu * Math.sign(x) : x;
    const exact = { x: centre + (x - centre) * cos(end - start), v: (centre - x) * sin(end - start) };
    return { equations, initial: { x: 1, v: 0 }, end, exact };
  },
  "saturated drive"({ between }) {
    const [goal, after] = [between(2, 9), between(0.1, 8)];
    const equations = { y: `max(-1, min(1, ${goal} - y))` };
    return { equations, initial: { y: 0 }, end: goal - 1 + after, exact: { y: goal - exp(-after) } };
  },
  "rectified wave"({ between }) {
    const end = between(1, 100);
    const exact = { y: 2 * floor(end / PI) + 1 - cos(end % PI) };
    return { equations: { y: "abs(sin(s))" }, initial: { y: 0 }, end, exact };
  },
  "tank that runs dry"({ between }) {
    const end = between(0.5, 4);
    const h = Math.max(0, 1 - end / 2) ** 2;
    const equations = { h: "-sqrt(max(h, 0))", out: "sqrt(max(h, 0))" };
    return { equations, initial: { h: 1, out: 0 }, end, exact: { h, out: 1 - h } };
  },
};

export const eventFamilies: Record<string, (draw: Draw) => ExactOde> = {
  "bouncing ball"({ between }) {
    const [ground, e] = [between(-5, 5), between(0.5, 0.95)];
    const end = 1 + (between(0.05, 0.95) * 2 * e) / (1 - e);
    let [start, speed] = [1, 2 * e];
    for (; start + speed < end; speed *= e) start += speed;
    const flight = end - start;
    return {
      ...{ equations: { h: "v", v: "-2" }, initial: { h: ground + 1, v: 0 }, end },
      events: [{ when: `h - (${ground})`, direction: "falling", set: { v: `-${e}*v` } }],
      exact: { h: ground + flight * (speed - flight), v: speed - 2 * flight },
    };
  },
  "stop at a threshold"({ spread }) {
    const level = spread(1e-100, 0.5);
    return {
      ...{ equations: { y: "-y" }, initial: { y: 1 }, end: 1000 },
      ...{ events: [{ when: `y - ${level}`, stop: true }], exact: { y: level, time: -log(level) } },
    };
  },
  "stop at a turning point"({ between }) {
    const [angle, drag] = [between(0.1, 1.4), between(0.01, 3)];
    return {
      ...{
        equations: { v: `-1 - ${drag * drag}*v^2`, h: "v" },
        initial: { v: Math.tan(angle) / drag, h: 0 },
        end: 1000,
      },
      ...{ events: [{ when: "v", stop: true }], exact: { v: 0, h: -log(cos(angle)) / drag ** 2, time: angle / drag } },
    };
  },
  "integrate and fire"({ between }) {
    const [drive, end] = [between(1.05, 5), between(1, 30)];
    const period = log(drive / (drive - 1));
    return {
      ...{ equations: { y: `${drive} - y`, spikes: "0" }, initial: { y: 0, spikes: 0 }, end },
      events: [{ when: "y - 1", set: { y: "0", spikes: "spikes + 1" } }],
      exact: { y: -drive * expm1(-(end % period)), spikes: floor(end / period) },
    };
  },
  "stiff lag that stops"({ between, spread }) {
    const [rate, level] = [spread(1e3, 1e9), between(0.1, 0.99)];
    return {
      ...{ equations: { y: `-${rate}*(y - sin(s)) + cos(s)` }, initial: { y: 0 }, end: 300, isStiff: true },
      ...{ events: [{ when: `y + ${level}`, stop: true }], exact: { y: -level, time: PI + Math.asin(level) } },
    };
  },
};
