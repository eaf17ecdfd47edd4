import { defineSystem, integrate } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, largestDifference } from "../helpers.js";

const oscillator = defineSystem({ equations: { x: "v", v: "-x" }, outputs: { nearTop: "x - 0.99999" } });
const ball = defineSystem({ equations: { y: "v", v: "-2" }, outputs: { rebound: "-v/2" } });
const times = ({ events }) => events.map(({ time }) => time);
const swing = (events, end = 10) => integrate(oscillator, { initial: [0, 1], span: [0, end], rtol: 1e-11, events });

test("records crossings in either direction or in one, but not a start at zero", () => {
  expect(
    largestDifference(
      times(swing([{ when: "x" }])),
      [1, 2, 3].map((k) => k * Math.PI),
    ),
  ).toBeLessThan(1e-9);
  expect(largestDifference(times(swing([{ when: "x", direction: "rising" }])), [2 * Math.PI])).toBeLessThan(1e-9);
});

test("finds a pair of crossings far closer together than its samples", () => {
  const first = Math.asin(0.99999);
  expect(largestDifference(times(swing([{ when: "nearTop" }], 3)), [first, Math.PI - first])).toBeLessThan(1e-7);
});

test("a stop ends the run there, after the earlier events of the same step", () => {
  const run = swing([
    { name: "end", when: (t) => t - 1.001, stop: true },
    { name: "mark", when: (t) => t - 1 },
  ]);
  expect([run.status, run.events.map(({ name }) => name)]).toEqual(["stopped", ["mark", "end"]]);
  expectClose(run.state[0], Math.sin(1.001), 1e-10);
});

test("events at the same instant all occur", () => {
  const run = swing([{ when: (t) => t - 1, action: () => ({ state: [5, 0] }) }, { when: (t) => t - 1 }], 2);
  expect(times(run)).toEqual([1, 1]);
});

test.each(["auto", "implicit", "extrapolation"])("a reset does not set itself off again: %s", (method) => {
  const run = integrate(ball, {
    initial: [1, 0],
    span: [0, 2.9],
    method,
    events: [{ when: "y", set: { v: "rebound" } }],
  });
  expect(largestDifference(times(run), [1, 2, 2.5, 2.75, 2.875])).toBeLessThan(1e-10);
});

test("events that accumulate end the run, and the ball does not fall through the floor", () => {
  const { status, time, message } = integrate(ball, {
    initial: [1, 0],
    span: [0, 5],
    events: [{ when: "y", direction: "falling", set: { v: "rebound" } }],
  });
  expect(status).toBe("too-many-events");
  expect(message).toMatch(/ever faster/);
  expectClose(time, 3, 1e-6);
});

test("an event can replace the system by one of another size, with new events", () => {
  const decay = defineSystem({ equations: { z: "-z" }, outputs: { half: "z - 1" } });
  const action = (_, [, v]) => ({ system: decay, state: { z: -v }, events: [{ when: "half", stop: true }] });
  const run = integrate(ball, {
    initial: [1, 0],
    span: [0, 5],
    rtol: 1e-11,
    events: [{ when: "y", action }],
    dense: true,
  });
  expect(run.system).toBe(decay);
  expectClose(run.time, 1 + Math.LN2, 1e-9);
  expect([run.at(0.5).length, run.at(1.5).length]).toEqual([2, 1]);
});

test("the number of events is bounded", () => {
  expect(integrate(oscillator, { initial: [0, 1], span: [0, 1e3], events: [{ when: "x" }], maxEvents: 5 }).status).toBe(
    "too-many-events",
  );
});

test.each([0.01, 0.2, 0.9])("bounces that shrink by %f accumulate too", (restitution) => {
  const lossy = defineSystem({ equations: { y: "v", v: "-2" }, outputs: { rebound: `-${restitution}*v` } });
  const { status, time } = integrate(lossy, {
    initial: [1, 0],
    span: [0, 30],
    events: [{ when: "y", direction: "falling", set: { v: "rebound" } }],
  });
  expect(status).toBe("too-many-events");
  expectClose(time, (1 + restitution) / (1 - restitution), 1e-5);
});

test("a condition may vary far faster than the state, or be undefined past its crossing", () => {
  const fall = defineSystem({ equations: { y: "-1" }, outputs: { beat: "sin(2*pi*t)", root: "sqrt(y) - 0.1" } });
  expect(integrate(fall, { initial: [1], span: [0, 100.2], events: [{ when: "beat" }] }).events.length).toBe(200);
  expectClose(
    integrate(fall, { initial: [1], span: [0, 30], events: [{ when: "root", stop: true }] }).time,
    0.99,
    1e-12,
  );
});
