import fc from "fast-check";
import { expect, test } from "vitest";
import { Elements } from "../../src/blocks/elements.js";
import { Model } from "../../src/model/model.js";
import { between, expectClose, largestDifference } from "../helpers.js";

const numbers = (count, size) => fc.array(between(-size, size), { minLength: count, maxLength: count });
const quadratic = (c, x, y) => c[0] + c[1] * x + c[2] * y + c[3] * x * x + c[4] * x * y + c[5] * y * y;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const count = fc.integer({ min: 1, max: 3 });

function valuesOf(add) {
  const model = new Model();
  const fields = add(model);
  const read = model.build().inspect(0, new Float64Array(0));
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, Array.from(read(field))]));
}

/** The nodes and faces of the unit square's image. */
function geometryOf(elements, map) {
  const { columns, rows, order, outline } = elements;
  const along = (parts) =>
    Array.from({ length: parts * order + 1 }, (_, k) => (Math.floor(k / order) + outline.nodes[k % order]) / parts);
  const points = along(rows).flatMap((t) => along(columns).map((s) => map(s, t)));
  return valuesOf((model) => {
    const [x, y] = [0, 1].map((d) => model.constant(points.map((point) => point[d])));
    const { metric, faces } = elements.metrics(model, { x, y });
    return { ...metric, xFace: faces.x, yFace: faces.y, nx: faces.nx, ny: faces.ny };
  });
}

/** The divergence of a flux that is given in space, times each node's Jacobian. */
function divergenceOf(elements, { x, y, xXi, yXi, xEta, yEta, xFace, yFace, nx, ny }, flux) {
  const through = ([f, g], normalX, normalY) => f * normalX + g * normalY;
  const components = [
    x.map((_, k) => through(flux(x[k], y[k]), yEta[k], -xEta[k])),
    x.map((_, k) => through(flux(x[k], y[k]), -yXi[k], xXi[k])),
  ];
  const outward = nx.map((_, k) => through(flux(xFace[k], yFace[k]), nx[k], ny[k]));
  return weakDivergence(elements, components, outward);
}

const weakDivergence = (elements, components, outward) =>
  valuesOf((model) => ({
    divergence: elements.divergence(
      model,
      components.map((values) => model.constant(values)),
      model.constant(outward),
    ),
  })).divergence;

const wavy = (c) => (s, t) => [s + c[0] * Math.sin(3 * t + s), t + c[1] * Math.exp(s) * Math.cos(2 * t)];

test("the divergence of a quadratic flux is exact on a quadratic mesh", () => {
  const property = (columns, rows, order, bend, f, g) => {
    const elements = new Elements(columns, rows, order);
    const geometry = geometryOf(elements, (s, t) => [s + quadratic(bend, s, t), t + quadratic(bend.slice(6), s, t)]);
    const { x, y, xXi, yXi, xEta, yEta } = geometry;
    const exact = x.map(
      (_, k) =>
        (f[1] + g[2] + (2 * f[3] + g[4]) * x[k] + (f[4] + 2 * g[5]) * y[k]) * (xXi[k] * yEta[k] - xEta[k] * yXi[k]),
    );
    const found = divergenceOf(elements, geometry, (a, b) => [quadratic(f, a, b), quadratic(g, a, b)]);
    expect(largestDifference(found, exact)).toBeLessThan(1e-11);
  };
  const orders = fc.integer({ min: 5, max: 8 });
  fc.assert(fc.property(count, count, orders, numbers(12, 0.15), numbers(6, 1), numbers(6, 1), property));
});

test("a uniform flux has no divergence on any mesh, and neighbours share their faces", () => {
  const property = (columns, rows, order, bend, flux) => {
    const elements = new Elements(columns + 1, rows + 1, order);
    const geometry = geometryOf(elements, wavy(bend));
    expect(Math.max(...divergenceOf(elements, geometry, () => flux).map(Math.abs))).toBeLessThan(1e-12);
    const before = [0, 1].flatMap((d) => [...elements.faceNodes(d, 1, [columns - 1], [rows - 1])]);
    const after = [0, 1].flatMap((d) => [...elements.faceNodes(d, -1, [columns - d], [rows - 1 + d])]);
    for (const [name, sign] of Object.entries({ xFace: 1, yFace: 1, nx: -1, ny: -1 }))
      for (const [k, node] of before.entries())
        expectClose(geometry[name][node], sign * geometry[name][after[k]], 1e-13);
  };
  fc.assert(fc.property(count, count, fc.integer({ min: 2, max: 7 }), numbers(2, 0.1), numbers(2, 1), property));
});

test("each element gains only what crosses its faces, whatever the flux inside", () => {
  const cases = fc.tuple(count, count, fc.integer({ min: 2, max: 5 })).chain((sizes) => {
    const elements = new Elements(...sizes);
    const inside = numbers(elements.size, 1);
    return fc.tuple(fc.constant(sizes), fc.tuple(inside, inside), numbers(4 * elements.count * elements.order, 1));
  });
  const property = ([sizes, components, outward]) => {
    const elements = new Elements(...sizes);
    const divergence = weakDivergence(elements, components, outward);
    const { means } = valuesOf((model) => ({ means: elements.means(model, model.constant(divergence)) }));
    const leaving = Array.from({ length: elements.count }, (_, k) => {
      const place = [[k % elements.columns], [Math.floor(k / elements.columns)]];
      const faces = [0, 1].flatMap((d) => [-1, 1].map((side) => elements.faceNodes(d, side, ...place)));
      return sum(faces.flatMap((nodes) => Array.from(nodes, (node, i) => elements.basis.weights[i] * outward[node])));
    });
    expect(largestDifference(means, leaving)).toBeLessThan(1e-13);
  };
  fc.assert(fc.property(cases, property));
});
