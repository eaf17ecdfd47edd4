"""Marches the Mach 3.5 paraboloid to rest with SciPy. Prints each method's seconds to 1e-9 in drag, as JSON."""

import json
import sys
import time

import numpy as np
from scipy import integrate
from nose import Paraboloid

DRAG, TARGET = 0.742666292865, 1e-9


def seconds_to_rest(method, tolerance, grid, patience):
    """The time until the drag enters the target band, if it then stays there for a unit of τ."""
    start = time.perf_counter()
    body = Paraboloid(*grid)
    below, h = body.first_guess()
    start_state = np.concatenate([below.ravel(), h, 0 * h])
    rates = lambda _, x: body.layer.rates(x, body, body.ahead)
    solver = getattr(integrate, method)(rates, 0, start_state, 1e3, rtol=tolerance, atol=tolerance)
    entered = None
    while solver.status == "running" and (entered or time.perf_counter() - start < patience):
        solver.step()
        if abs(body.drag(body.layer.split(solver.y)[0]) / DRAG - 1) > TARGET:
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
