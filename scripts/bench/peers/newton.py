"""Solves the Mach 3.5 paraboloid by Newton's method on a sequence of grids. Prints the seconds to 1e-9 in drag, as JSON.

The Jacobian is assembled from pointwise partial derivatives and the differentiation matrices, and its factors are kept
for as long as the steps shrink fast. Each grid starts from the last, and is left once its own error is the greater.
The arguments are the last grid. With none it refines until two grids agree, which gives it an error bar.
"""

import json
import sys
import timeit
from contextlib import suppress
from functools import partial

import numpy as np
from nose import Paraboloid
from scipy.linalg import get_lapack_funcs

DRAG, TARGET = 0.742666292865, 1e-9
STEP = 1e-7
COARSER_GRIDS = [[(5, 4)], [(7, 5)], [(9, 6)], [(5, 4), (9, 7)], [(5, 4), (10, 7)], [(6, 4), (10, 7)], [(7, 5), (11, 8)]]
GROWTHS = 1.2, 1.3, 1.4, 1.5


def local_values(nose, below, h):
    """The arguments of the layer's pointwise equations, for a shock at rest. `h` may be a batch of rows."""
    h_xi = h @ nose.even
    behind, frame = nose.layer.jump(h, h_xi, 0.0, nose.ahead)
    flow = np.empty((4, len(h), below.shape[1] + 1, h.shape[-1]))
    flow[:, :, :-1], flow[:, :, -1:] = below[:, None], behind
    return flow, nose.flow(flow), nose.layer.d_eta @ flow, h, h_xi, 0.0, 0.0, frame


def residuals(nose, flow, *others):
    """As [variable, batch, eta, xi]. The shock's acceleration and the wall's w take places that have no rate."""
    rate, acceleration = nose.layer.local(flow, *others)
    rate[0, :, -1:], rate[2, :, 0] = acceleration, flow[2, :, 0]
    return rate


def packed(rate):
    """A row for each of a batch, in the order of the unknowns: the flow below the shock, then h."""
    return np.hstack([rate[:, :, :-1].swapaxes(0, 1).reshape(rate.shape[1], -1), rate[0, :, -1]])


def jacobian(nose, below, h, precision):
    """Transposed, which is LAPACK's order. The columns for h are differenced whole, and the rest node by node."""
    _, levels, rays = below.shape
    size = below.size
    matrix = np.zeros((size + rays, size + rays), precision)
    moved = packed(residuals(nose, *local_values(nose, below, h + STEP * np.eye(rays + 1, rays, -1)[:, None])))
    matrix[size:] = (moved[1:] - moved[0]) / STEP

    values = local_values(nose, below, h[None, None])
    nudges = STEP * np.eye(12, 13, 1).reshape(3, 4, 13, 1, 1)
    moved = residuals(nose, *(field + nudge for field, nudge in zip(values, nudges)), *values[3:])
    # Each is [variable, equation, eta, xi].
    by_value, by_xi, by_eta = ((moved[:, 1:] - moved[:, :1]) / STEP).swapaxes(0, 1).reshape(3, 4, 4, levels + 1, rays)
    d_xi, d_eta = np.array([nose.even, nose.odd, nose.even, nose.odd]), nose.layer.d_eta
    blocks = matrix[:size, :size].reshape(4, levels, rays, 4, levels, rays)
    np.einsum("ajkbji->abjki", blocks)[:] = d_xi[:, None, None] * by_xi[:, :, :-1, None]
    np.einsum("akibji->abkji", blocks)[:] += d_eta.T[:-1, :-1, None] * by_eta[:, :, None, :-1]
    np.einsum("ajibji->abji", blocks)[:] += by_value[:, :, :-1]
    of_shock = matrix[:size, size:].reshape(4, levels, rays, rays)
    np.einsum("akii->aki", of_shock)[:] = d_eta[-1, :-1, None] * by_eta[:, :1, -1]
    return matrix


def newton(nose, below, h, tolerance, precision):
    getrf, getrs = get_lapack_funcs(("getrf", "getrs"), dtype=precision)
    factors, last = None, np.inf
    for _ in range(40):
        residual = packed(residuals(nose, *local_values(nose, below, h[None, None])))[0]
        if factors is None:
            factors, last = getrf(jacobian(nose, below, h, precision).T, overwrite_a=True)[:2], np.inf
        step = getrs(*factors, residual.astype(precision))[0]
        size = max(np.abs(step[: below.size]).max(), np.abs(step[below.size :] / h).max())
        damping = min(1, 0.5 / size)
        below, h = below - damping * step[: below.size].reshape(below.shape), h - damping * step[below.size :]
        if size * (1 if last == np.inf else size / last) < tolerance:
            return below, h
        if size > min(0.2, 0.3 * last):
            factors = None
        last = size
    raise ArithmeticError("Newton's method did not converge")


def interpolation(nodes, points):
    at_points, at_nodes = (np.cos(np.outer(np.arccos(2 * x - 1), range(len(nodes)))) for x in (points, nodes))
    return at_points @ np.linalg.inv(at_nodes)


def interpolate(nose, below, h, xi):
    """The flow from the wall to the shock, and h, on other rays."""
    flow = local_values(nose, below, h[None, None])[0][:, 0]
    axis = flow @ nose.level
    axis[1], axis[3] = 0, axis[3, -1]
    to_rays = interpolation(nose.xi, xi).T
    return np.concatenate([axis[..., None], flow], axis=-1) @ to_rays, np.append(h @ nose.level, h) @ to_rays


def moved_to(finer, nose, below, h):
    flow, h = interpolate(nose, below, h, finer.xi[1:])
    return finer, interpolation(nose.layer.eta[:, 0], finer.layer.eta[:-1, 0]) @ flow, h


def solve(nose_on, grids, tolerance, precision=np.float64):
    """Returns the nose on the last grid, its flow below the shock, and h."""
    nose = nose_on(*grids[0])
    below, h = nose.first_guess()
    for grid in grids[1:]:
        below, h = newton(nose, below, h, 30 * 10 ** (-len(h) / 2), precision)
        nose, below, h = moved_to(nose_on(*grid), nose, below, h)
    return nose, *newton(nose, below, h, tolerance, precision)


def drag_on(grids, tolerance, precision):
    nose, below, _ = solve(Paraboloid, grids, tolerance, precision)
    return nose.drag(below)


def settled_drag(growth, tolerance, precision):
    """Each grid has `growth` times the nodes of the last, in both directions."""
    grid, last = (7, 5), np.inf
    nose = Paraboloid(*grid)
    below, h = nose.first_guess()
    while grid[0] < 40:
        below, h = newton(nose, below, h, max(tolerance, 10 ** (-0.7 * len(h))), precision)
        drag = nose.drag(below)
        if abs(last / drag - 1) <= TARGET:
            return drag
        grid, last = [int(np.ceil(growth * nodes)) for nodes in grid], drag
        nose, below, h = moved_to(Paraboloid(*grid), nose, below, h)
    raise ArithmeticError("no two grids agree")


def seconds_to_target(drag_at):
    """The shortest of many solves, at the loosest tolerance that meets the target."""
    for tolerance in 1e-6, 1e-7, 1e-8, 1e-9, 1e-10:
        with suppress(ArithmeticError):
            if abs(drag_at(tolerance) / DRAG - 1) <= TARGET:
                return min(timeit.repeat(partial(drag_at, tolerance), number=1, repeat=15))
    return None


def times_of(methods):
    times = {
        f"Newton's method {name}, factored in {precision.__name__}": seconds_to_target(partial(drag, precision=precision))
        for name, drag in methods.items()
        for precision in (np.float32, np.float64)
    }
    return {name: seconds for name, seconds in times.items() if seconds}


def main(grid):
    if grid:
        sequences = ([*coarser, grid] for coarser in COARSER_GRIDS)
        methods = {"on " + ", ".join("%d×%d" % each for each in grids): partial(drag_on, grids) for grids in sequences}
    else:
        methods = {f"on grids that grow by {growth}": partial(settled_drag, growth) for growth in GROWTHS}
    print(json.dumps(times_of(methods)))


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(tuple(int(nodes) for nodes in sys.argv[1:]))
