// The profiles and the wave diagram of unsteady flow along a line.
import { columnsFrom, type Figure, patchAlong, profileFigures, type Scene } from "../../cases/scene.js";
import { frontCurves, pathsOf, pathTable, sampleAcross } from "./diagram.js";
import { type LineFlow, xOf } from "./line-case.js";
import type { PointReader } from "./readings.js";
import type { FrontRun } from "./run.js";
import { nodesOf, positionsOf, type Snapshot } from "./snapshot.js";

const PROFILE_POINTS = 400;

export function lineProfile(flow: LineFlow, read: PointReader, snapshot: Snapshot): Record<string, number[]> {
  const positions = positionsOf(snapshot);
  const rows = snapshot.subdomains
    .flatMap((subdomain, k) => {
      const count = 2 + Math.ceil(Math.max(PROFILE_POINTS * subdomain.width, nodesOf(subdomain) > 4 ? 10 : 0));
      return sampleAcross(positions[k], [subdomain], count);
    })
    .map(({ x, point }) => ({ x: xOf(flow, x), ...read(point) }));
  // A ring's rows begin where x falls back to the start of the domain.
  const first = Math.max(
    0,
    rows.findIndex((row, i) => row.x < rows[i - 1]?.x - flow.units.length / 2),
  );
  return columnsFrom([...rows.slice(first), ...rows.slice(0, first)]);
}

export function lineScene(flow: LineFlow, read: PointReader, run: FrontRun, last: Snapshot): Scene {
  const { line, units, labels } = flow;
  const profile = lineProfile(flow, read, last);
  const paths = pathsOf([...run.snapshots, last], run.context.problem.contactName);
  const curves = frontCurves(paths, (time, x) => [xOf(flow, x), time * units.time]).map((curve) => ({
    ...curve,
    // A path that goes round a ring is broken where it leaves.
    x: Array.from(curve.x, (x, i) => (!line.ends && Math.abs(x - curve.x[i - 1]) > units.length / 2 ? Number.NaN : x)),
  }));
  const ends = line.ends
    ? paths.filter(({ isEnd }) => isEnd).map(({ x, time }) => ({ x: x.map((at) => xOf(flow, at)), time }))
    : line.spec.domain.map((x) => ({ x: [x, x], time: [0, last.time] }));
  const frame = ends.map(({ x, time }) => ({ x, y: time.map((at) => at * units.time), style: "thin" as const }));
  const axes = { x: { label: "x" }, y: { label: "t" } };
  const diagram: Figure = { name: "waves", title: "Wave diagram", ...axes, curves: [...frame, ...curves] };
  return {
    tables: { profile, paths: pathTable(paths, (time, x) => ({ t: time * units.time, x: xOf(flow, x) })) },
    patches: [patchAlong(profile, "x")],
    figures: [diagram, ...profileFigures(profile, "x", { x: "x", ...labels })],
    frames: [...run.frames, last].map((snapshot, k) => ({
      time: k === 0 ? 0 : snapshot.time * units.time,
      patches: () => [patchAlong(lineProfile(flow, read, snapshot), "x")],
    })),
  };
}
