"""Marches the Mach 3.5 paraboloid to rest with SciPy. Prints each method's seconds to 1e-9 in drag, as JSON."""

import json
import sys
import time

import numpy as np
from scipy import integrate
from shock_layer import GAMMA, ShockLayer, chebyshev

MACH, DRAG, TARGET = 3.5, 0.742666292865, 1e-9
SPEED = MACH * np.sqrt(GAMMA)
AHEAD = (0.0, 0.0, SPEED)


class Paraboloid:
    def __init__(self, along, across):
        xi, d, weights = chebyshev(along)
        r = xi[1:]
        stretch = np.hypot(1, 2 * r)
        self.layer = ShockLayer(r, r * r, stretch, 2 / stretch**2, 1 / stretch, 2 * r / stretch, *chebyshev(across)[:2])
        self.level = -d[0, 1:] / d[0, 0]
        self.odd, self.edge = d[1:, 1:].T, d[1:, 0]
        self.even = self.odd + np.outer(self.level, self.edge)
        self.area = 2 * r * weights[1:]

    def shock(self, h, v):
        return h @ self.even, v @ self.even

    def flow(self, flow):
        """The axis takes the entropy behind the shock, Brooks and Powers (75), which suffices for a steady answer."""
        by_xi = flow @ self.even
        by_xi[1] = flow[1] @ self.odd
        by_xi[3] = flow[3] @ self.odd + (flow[3, -1] @ self.level) * self.edge
        return by_xi

    def first_guess(self):
        layer = self.layer
        h = 0.107 * (1 + 2.2 * layer.r**2)
        behind, _ = layer.jump(h, h @ self.even, 0 * h, AHEAD)
        total_p, total_t = 16.242, 1 + (GAMMA - 1) / 2 * MACH**2
        p = 0.09 + 0.91 * layer.sin**2
        u = np.sqrt(7 * total_t * (1 - p ** (2 / 7)))
        wall = np.array([np.log(p * total_p), u, 0 * u, 0 * u + np.log(total_t / total_p ** (2 / 7))])
        flow = (1 - layer.eta) * wall[:, None] + layer.eta * np.array(behind)[:, None]
        return np.concatenate([flow[:, :-1].ravel(), h, 0 * h])

    def drag(self, x):
        return np.expm1(self.layer.split(x)[0][0, 0]) @ self.area / (SPEED**2 / 2)


def seconds_to_rest(method, tolerance, grid, patience):
    """The time until the drag enters the target band, if it then stays there for a unit of τ."""
    start = time.perf_counter()
    body = Paraboloid(*grid)
    rates = lambda _, x: body.layer.rates(x, body, AHEAD)
    solver = getattr(integrate, method)(rates, 0, body.first_guess(), 1e3, rtol=tolerance, atol=tolerance)
    entered = None
    while solver.status == "running" and (entered or time.perf_counter() - start < patience):
        solver.step()
        if abs(body.drag(solver.y) / DRAG - 1) > TARGET:
            entered = None
        elif entered is None:
            entered = solver.t, time.perf_counter() - start
        elif solver.t > entered[0] + 1:
            return entered[1]
    return None


def main(grid):
    times = {}
    for method in ["RK23", "RK45", "DOP853", "BDF", "Radau", "LSODA"]:
        for tolerance in [1e-7, 1e-9] if method in ("RK23", "RK45", "DOP853") else [1e-3, 1e-6]:
            seconds = seconds_to_rest(method, tolerance, grid, 1.1 * min(times.values(), default=15))
            if seconds:
                times[f"{method} at {tolerance:g}"] = seconds
    print(json.dumps(times))


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main([int(nodes) for nodes in sys.argv[1:]])
